package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongToDoubleFunction;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.solver.BadInputException;

/** Values that are each tried in turn: a list or a grid. */
public final class Levels implements Variation {
  private static final double TOLERANCE = 1e-9;

  private final long count;
  private final LongToDoubleFunction values;
  private final double low;
  private final double high;

  private Levels(long count, LongToDoubleFunction values, double low, double high) {
    this.count = count;
    this.values = values;
    this.low = low;
    this.high = high;
  }

  /**
   * Returns these values, in this order.
   *
   * @throws BadInputException if there are none, or one is not finite
   */
  public static Levels of(double... values) {
    double[] copy = values.clone();
    require(
        copy.length > 0 && Arrays.stream(copy).allMatch(Double::isFinite),
        "a list needs one or more finite values");
    var range = Arrays.stream(copy).summaryStatistics();
    return new Levels(copy.length, index -> copy[(int) index], range.getMin(), range.getMax());
  }

  /**
   * Returns {@code first}, {@code first + step} and so on, up to and including {@code last} if a
   * step lands on it. The sums are decimal, so three steps of 0.1 are 0.3.
   *
   * @throws BadInputException if the range is reversed, or the step is not positive or is longer
   *     than it
   */
  public static Levels grid(double first, double last, double step) {
    String form = "; a grid is FIRST:LAST:STEP";
    boolean isFinite = Double.isFinite(last - first) && Double.isFinite(step);
    require(isFinite && step > 0, "the ends must be finite and the step positive" + form);
    require(first <= last, "the range from " + first + " to " + last + " is reversed" + form);
    boolean fits = last == first || step <= (last - first) * (1 + TOLERANCE);
    require(fits, "the step " + step + " is longer than the range" + form);
    double steps = (last - first) / step;
    double tolerance = TOLERANCE + 2 * Math.ulp(Math.max(Math.abs(first), Math.abs(last))) / step;
    long count = Sampler.checkedCount(Math.floor(steps + tolerance) + 1);
    LongToDoubleFunction sums = sums(first, last, step);
    double end = steps - (double) (count - 1) < tolerance ? last : sums.applyAsDouble(count - 1);
    return new Levels(count, i -> i == count - 1 ? end : sums.applyAsDouble(i), first, end);
  }

  /**
   * Reads {@code 0:0.5:0.01} (a grid), {@code 1,2,5} (a list), or {@code 0..20}, a range that is
   * cut into this many equal steps.
   *
   * @throws BadInputException if the text has none of these forms
   */
  public static Levels parse(String text, int steps) {
    return VariationParser.levels(text, steps);
  }

  /** Returns how many values there are. */
  public long count() {
    return count;
  }

  /** Returns one value, counting from 0. */
  public double get(long index) {
    return values.applyAsDouble(Objects.checkIndex(index, count));
  }

  @Override
  public double low() {
    return low;
  }

  @Override
  public double high() {
    return high;
  }

  // Whole numbers below 2^53 and powers of ten up to 1e22 are exact, so their quotient is the
  // double nearest to the decimal sum.
  private static LongToDoubleFunction sums(double first, double last, double step) {
    BigDecimal start = BigDecimal.valueOf(first).stripTrailingZeros();
    BigDecimal stride = BigDecimal.valueOf(step).stripTrailingZeros();
    int digits = Math.max(0, Math.max(start.scale(), stride.scale()));
    double unit = BigDecimal.ONE.scaleByPowerOfTen(digits).doubleValue();
    if (digits > 22 || (Math.abs(first) + Math.abs(last)) * unit >= 0x1p53) {
      return index -> first + (double) index * step;
    }
    double wholeStart = start.scaleByPowerOfTen(digits).doubleValue();
    double wholeStride = stride.scaleByPowerOfTen(digits).doubleValue();
    return index -> (wholeStart + (double) index * wholeStride) / unit;
  }
}
