package lagwise.solver;

import static lagwise.solver.BadInputException.require;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;

/**
 * A time span and the output times within it. Outputs come from the method's dense output, so they
 * never change the steps taken.
 *
 * <pre>{@code
 * Times daily = Times.every(0, 365, 1);
 * Times twoDays = Times.at(0, 365, 30, 60);
 * }</pre>
 */
public final class Times {
  /** The most output times that one request may have. */
  public static final int LIMIT = 10_000_000;

  private static final int ROUND_COUNT = 200;
  private static final String TOO_MANY =
      "there would be more than 10,000,000 output times; ask for them less often";

  private final double from;
  private final double until;
  private final double[] outputs;

  private Times(double from, double until, double[] outputs) {
    this.from = from;
    this.until = until;
    this.outputs = outputs;
  }

  /**
   * Returns the span with about 200 round output times, both ends included.
   *
   * @throws BadInputException if the span is not finite, or ends before it starts
   */
  public static Times span(double from, double until) {
    checkSpan(from, until);
    if (from == until) {
      return new Times(from, until, new double[] {from});
    }
    double rough = (until - from) / ROUND_COUNT;
    int decade = (int) Math.floor(StrictMath.log10(rough));
    double leading = rough / StrictMath.pow(10, decade);
    int digit = leading < 1.5 ? 1 : leading < 3.2 ? 2 : leading < 7.1 ? 5 : 10;
    BigDecimal step = BigDecimal.valueOf(digit).scaleByPowerOfTen(decade);
    BigDecimal origin = BigDecimal.valueOf(from).divide(step, 0, RoundingMode.FLOOR).multiply(step);
    return grid(from, until, origin, step);
  }

  /**
   * Returns the span with an output every {@code interval}, both ends included.
   *
   * @throws BadInputException if the span or the interval is invalid, or gives over {@link #LIMIT}
   *     times
   */
  public static Times every(double from, double until, double interval) {
    checkSpan(from, until);
    if (!(interval > 0 && Double.isFinite(interval))) {
      throw new BadInputException("the output interval must be positive, but is " + interval);
    }
    require((until - from) / interval < LIMIT, TOO_MANY);
    return grid(from, until, BigDecimal.valueOf(from), BigDecimal.valueOf(interval));
  }

  /**
   * Returns the span with exactly these output times, sorted and without repeats.
   *
   * @throws BadInputException if the span is invalid, or a time lies outside it
   */
  public static Times at(double from, double until, double... outputs) {
    checkSpan(from, until);
    require(outputs.length <= LIMIT, TOO_MANY);
    for (double time : outputs) {
      if (!(time >= from && time <= until)) {
        throw new BadInputException(
            "the output time " + time + " is outside the span from " + from + " to " + until);
      }
    }
    return new Times(from, until, ascending(outputs.clone()));
  }

  /** Returns the start of the span. */
  public double from() {
    return from;
  }

  /** Returns the end of the span. */
  public double until() {
    return until;
  }

  /** Returns the number of output times. */
  public int count() {
    return outputs.length;
  }

  /** Returns one output time. */
  public double get(int index) {
    return outputs[index];
  }

  /** Returns the output times, ascending. */
  public double[] toArray() {
    return outputs.clone();
  }

  // Decimal arithmetic, so that three steps of 0.1 print as 0.3.
  private static Times grid(double from, double until, BigDecimal origin, BigDecimal step) {
    double last = until - Math.min(step.doubleValue(), until - from) * 1e-9;
    double[] times = new double[(int) ((until - from) / step.doubleValue()) + 4];
    int count = 0;
    times[count++] = from;
    for (BigDecimal time = origin.add(step); count < times.length - 1; time = time.add(step)) {
      double value = time.doubleValue();
      if (value >= last) {
        break;
      }
      times[count++] = value;
    }
    times[count++] = until;
    return new Times(from, until, ascending(Arrays.copyOf(times, count)));
  }

  private static double[] ascending(double[] times) {
    Arrays.sort(times);
    int kept = 0;
    for (double time : times) {
      if (kept == 0 || time != times[kept - 1]) {
        times[kept++] = time;
      }
    }
    return Arrays.copyOf(times, kept);
  }

  private static void checkSpan(double from, double until) {
    if (!Double.isFinite(until - from)) {
      throw new BadInputException("the span from " + from + " to " + until + " is not finite");
    }
    if (until < from) {
      throw new BadInputException("the span ends at " + until + ", before its start at " + from);
    }
  }
}
