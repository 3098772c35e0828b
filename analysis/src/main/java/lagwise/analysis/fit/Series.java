package lagwise.analysis.fit;

import static lagwise.solver.BadInputException.require;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import lagwise.solver.BadInputException;

/**
 * Observations of one expression of a model. Immutable.
 *
 * <p>Two forms describe what is counted per interval: {@code integral(X)} is the rate X summed over
 * the interval that ends at the observation, and {@code change(X)} is how much X grew in it. An
 * interval starts at the previous time, and the first is as long as the second, unless {@link
 * #withInterval} says otherwise.
 */
public final class Series {
  /** The maximum number of observations in one series. */
  public static final int LIMIT = 1_000_000;

  private final String expression;
  private final double[] times;
  private final double[] values;
  private final OptionalDouble interval;
  private final Optional<Loss> loss;

  private Series(
      String expression,
      double[] times,
      double[] values,
      OptionalDouble interval,
      Optional<Loss> loss) {
    this.loss = loss;
    this.expression = expression;
    this.times = times;
    this.values = values;
    this.interval = interval;
  }

  /**
   * Creates a series from times and the values observed at them.
   *
   * @param times in any order; a time that repeats gives independent replicates
   * @param values NaN for a gap
   * @throws BadInputException if the lengths differ, a time is not finite or a value is infinite
   */
  public static Series of(String expression, double[] times, double[] values) {
    String whose = "the series of '" + expression + "' has ";
    require(
        times.length == values.length,
        whose + times.length + " times but " + values.length + " values");
    require(times.length <= LIMIT, whose + "more than 1,000,000 observations");
    for (int i = 0; i < times.length; i++) {
      if (!Double.isFinite(times[i]) || Double.isInfinite(values[i])) {
        throw new BadInputException(whose + "the value " + values[i] + " at the time " + times[i]);
      }
    }
    Comparator<Integer> byTime = Comparator.comparingDouble(i -> times[i]);
    List<Integer> order = IntStream.range(0, times.length).boxed().sorted(byTime).toList();
    return new Series(
        expression.strip(),
        order.stream().mapToDouble(i -> times[i] + 0.0).toArray(),
        order.stream().mapToDouble(i -> values[i]).toArray(),
        OptionalDouble.empty(),
        Optional.empty());
  }

  /** Sets the length of every interval of an {@code integral(X)} or {@code change(X)}. */
  public Series withInterval(double length) {
    require(
        length > 0 && Double.isFinite(length), "the interval must be positive, but is " + length);
    return new Series(expression, times, values, OptionalDouble.of(length), loss);
  }

  /** Gives this series its own loss, in place of the {@link Fit#loss} of the others. */
  public Series withLoss(Loss own) {
    return new Series(expression, times, values, interval, Optional.of(own));
  }

  /** Returns what was observed. */
  public String expression() {
    return expression;
  }

  /** Returns the times, ascending. */
  public double[] times() {
    return times.clone();
  }

  /** Returns the values in the order of the times. */
  public double[] values() {
    return values.clone();
  }

  Optional<Loss> loss() {
    return loss;
  }

  OptionalDouble interval() {
    return interval;
  }
}
