package lagwise.analysis.stability.internal.roots;

import java.util.OptionalInt;
import org.hipparchus.complex.Complex;

/** Counts a block's roots by the argument principle, independently of any discretisation. */
final class Contour {
  private static final int MAX_POINTS = 60_000;

  /** The argument of the determinant, the derivative of its logarithm, and how fast it may turn. */
  private record Sample(Complex z, double phase, Complex slope, double pace) {}

  private final CoupledStates block;
  private int points;

  private Contour(CoupledStates block) {
    this.block = block;
  }

  /** Returns how many roots lie right of a line, with multiplicity, if they can be counted. */
  static OptionalInt rightOf(CoupledStates block, double line) {
    double width = block.rightBound(line) - line;
    double height = 1.5 * block.heightBound(line);
    if (!((2 * height + width) * block.longestDelay < MAX_POINTS / 2.0)) {
      return OptionalInt.empty();
    }
    double right = line + 1.5 * width;
    // The lower half mirrors the upper.
    return whole(
        new Contour(block)
                .turn(
                    new Complex(right, 0),
                    new Complex(right, height),
                    new Complex(line, height),
                    new Complex(line, 0))
            / Math.PI);
  }

  /** Returns how many roots lie in the square of this half width. */
  static OptionalInt around(CoupledStates block, Complex centre, double half) {
    Complex diagonal = new Complex(half, half);
    return inside(block, centre.subtract(diagonal), centre.add(diagonal));
  }

  /** Returns how many roots lie in the rectangle with this lower left and upper right corner. */
  static OptionalInt inside(CoupledStates block, Complex low, Complex high) {
    Complex upperLeft = new Complex(low.getReal(), high.getImaginary());
    Complex lowerRight = new Complex(high.getReal(), low.getImaginary());
    return whole(new Contour(block).turn(high, upperLeft, low, lowerRight, high) / (2 * Math.PI));
  }

  private static OptionalInt whole(double turns) {
    return Math.abs(turns - Math.rint(turns)) < 0.01
        ? OptionalInt.of((int) Math.rint(turns))
        : OptionalInt.empty();
  }

  private double turn(Complex... corners) {
    Sample last = sample(corners[0]);
    double total = 0;
    for (int i = 1; i < corners.length; i++) {
      Sample next = sample(corners[i]);
      total += turn(last, next, 0);
      last = next;
    }
    return total;
  }

  /** Halves a segment until its turn is small and agrees with the derivatives at both ends. */
  private double turn(Sample from, Sample to, int depth) {
    Complex step = to.z().subtract(from.z());
    double turn = Math.IEEEremainder(to.phase() - from.phase(), 2 * Math.PI);
    double expected = from.slope().add(to.slope()).multiply(step).getImaginary() / 2;
    double pace = Math.max(from.pace(), to.pace());
    if (step.norm() * pace < 1.5 && Math.abs(turn - expected) < 0.1) {
      return turn;
    }
    if (depth > 80 || points > MAX_POINTS || !Double.isFinite(turn + expected)) {
      return Double.NaN;
    }
    Sample middle = sample(from.z().add(step.multiply(0.5)));
    double first = turn(from, middle, depth + 1);
    return Double.isNaN(first) ? first : first + turn(middle, to, depth + 1);
  }

  private Sample sample(Complex z) {
    points++;
    Determinant determinant = block.determinant(z);
    double pace = Math.max(block.pace(z), determinant.slope().norm());
    return new Sample(z, determinant.phase(), determinant.slope(), pace);
  }
}
