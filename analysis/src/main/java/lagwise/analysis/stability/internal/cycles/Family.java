package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import lagwise.analysis.stability.internal.equilibria.Newton;

/**
 * The equations along the range of a parameter. A single model is a family in which none varies.
 */
final class Family {
  /** The longest delay, in periods, whose past is worth holding. */
  private static final int MAX_PERIODS = 100;

  final double from;
  final double to;
  private final DoubleFunction<Newton> models;
  private final double[] units;
  private double lastValue;
  private Newton last;

  Family(DoubleFunction<Newton> models, double from, double to) {
    this.models = models;
    this.from = from;
    this.to = to;
    lastValue = (from + to) / 2;
    last = models.apply(lastValue);
    units = last.field.units;
  }

  Newton at(double value) {
    if (value != lastValue) {
      last = models.apply(value);
      lastValue = value;
    }
    return last;
  }

  double width() {
    return to - from;
  }

  double[] units() {
    return units;
  }

  boolean contains(double value) {
    return value >= from && value <= to;
  }

  /** Returns a value close by, on the side of the middle. */
  double nudged(double value) {
    double nudge = 1e-7 * Math.max(Math.abs(value), 1e-3 * width());
    return value + (value < (from + to) / 2 ? nudge : -nudge);
  }

  /** Returns whether a curve's period is positive, and not vanishing beside the delays. */
  boolean fits(Circuit curve) {
    return Arrays.stream(at(curve.parameter).field.delays)
        .allMatch(delay -> delay < MAX_PERIODS * curve.period);
  }
}
