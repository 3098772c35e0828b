package lagwise.kernel.spi.expr;

import java.util.Arrays;

/**
 * A piecewise constant or linear function, which is constant outside its knots.
 *
 * <p>The knots cut the line into pieces, numbered from 0 (before the first knot). {@link #at}
 * expresses the function with two kinds of operator: a search for the piece, and look-ups of that
 * piece's coefficients. So the solver can lock the piece during a step, as it does with {@code
 * floor}.
 */
public final class TableOperator implements Operator {
  private final double[] numbers;
  private final boolean isSearch;
  private final long identity;

  private TableOperator(double[] numbers, boolean isSearch) {
    this.numbers = numbers;
    this.isSearch = isSearch;
    long hash = isSearch ? 1 : 2;
    for (double number : numbers) {
      hash = Apply.mix(hash + Double.doubleToLongBits(number)) + 1;
    }
    this.identity = hash;
  }

  /** Returns the table's value at {@code x}; knots must ascend strictly. */
  public static Expr at(Expr x, double[] knots, double[] values, boolean interpolated) {
    int pieces = knots.length + 1;
    double[] start = new double[pieces];
    double[] level = new double[pieces];
    double[] slope = new double[pieces];
    for (int piece = 0; piece < pieces; piece++) {
      int left = Math.max(piece - 1, 0);
      start[piece] = knots[left];
      level[piece] = values[left];
      if (piece > 0 && piece < knots.length) {
        slope[piece] = (values[piece] - values[left]) / (knots[piece] - knots[left]);
      }
    }
    Expr piece = Expr.apply(new TableOperator(knots.clone(), true), x);
    Expr stepwise = entry(level, piece);
    return interpolated
        ? entry(slope, piece).times(x.minus(entry(start, piece))).plus(stepwise)
        : stepwise;
  }

  /** Returns the number at a position, which counts from 0. The array must not change. */
  public static Expr entry(double[] numbers, Expr piece) {
    return Expr.apply(new TableOperator(numbers, false), piece);
  }

  /** Returns whether this searches for the piece, as opposed to looking up a coefficient. */
  public boolean isSearch() {
    return isSearch;
  }

  /** Returns where a piece begins. Only a search has pieces. */
  public double startOf(int piece) {
    if (piece <= 0) {
      return Double.NEGATIVE_INFINITY;
    }
    return piece > numbers.length ? Double.POSITIVE_INFINITY : numbers[piece - 1];
  }

  double min() {
    return isSearch ? 0 : Arrays.stream(numbers).min().orElseThrow();
  }

  double max() {
    return isSearch ? numbers.length : Arrays.stream(numbers).max().orElseThrow();
  }

  @Override
  public double evaluate(double a, double b, double c) {
    if (Double.isNaN(a)) {
      return a;
    }
    if (!isSearch) {
      return numbers[Math.max(0, Math.min((int) a, numbers.length - 1))];
    }
    int found = Arrays.binarySearch(numbers, a + 0.0);
    return found >= 0 ? found + 1 : -found - 1;
  }

  @Override
  public boolean isPointwise() {
    return true;
  }

  @Override
  public long identity() {
    return identity;
  }
}
