package lagwise.analysis.fit.internal.objective;

import java.util.Optional;
import lagwise.analysis.Distribution;

/**
 * The bounds and the prior of one free input. The searches use a unit coordinate from 0 to 1, which
 * is logarithmic in the value if the bounds are positive and span two decades.
 */
public record Range(String name, double low, double high, Optional<Distribution> prior) {
  private static final double LOG_RATIO = 100;
  private static final double STEP = 1e-4;
  private static final double MIN_STEP = 1e-7;

  /** The probability that is cut off a prior's tail: that beyond 7 standard deviations. */
  private static final double TAIL = 1e-12;

  /** Limits a log scale, since a vague gamma prior has quantiles that underflow. */
  private static final double MIN_RATIO = 1e-30;

  /** Returns the range of a prior. An end with no finite, positive density moves into the tail. */
  public static Range of(String name, Distribution prior) {
    double low = prior.low();
    double high = prior.high();
    if (!Double.isFinite(high + prior.logDensity(high))) {
      high = Math.min(prior.quantile(1 - TAIL), Math.nextDown(high));
    }
    if (!Double.isFinite(low + prior.logDensity(low))) {
      low = Math.max(prior.quantile(TAIL), low == 0 ? MIN_RATIO * high : Math.nextUp(low));
    }
    return new Range(name, low, high, Optional.of(prior));
  }

  /** Returns the prior's term in the deviance: -2 log density of the value, up to a constant. */
  public double penalty(double unit) {
    return prior.isPresent() ? -2 * prior.get().logDensity(value(unit)) : 0;
  }

  /** Moves a uniform coordinate so that it follows the prior, if one was given. */
  public double spread(double uniform) {
    return prior.isPresent() ? unit(prior.get().quantile(uniform)) : uniform;
  }

  public double value(double unit) {
    if (unit <= 0 || unit >= 1) {
      return unit <= 0 ? low : high;
    }
    double value =
        isLogarithmic()
            ? StrictMath.exp(StrictMath.log(low) + unit * logWidth())
            : low + unit * (high - low);
    return Math.max(low, Math.min(high, value));
  }

  /** Returns the unit coordinate of a value, clamped to the bounds. */
  public double unit(double value) {
    if (!(value > low && value < high)) {
      return value >= high ? 1 : 0;
    }
    return isLogarithmic()
        ? (StrictMath.log(value) - StrictMath.log(low)) / logWidth()
        : (value - low) / (high - low);
  }

  /** Returns a finite-difference step, small relative to both the range and the value. */
  public double step(double unit) {
    double relative = isLogarithmic() ? 1 / logWidth() : Math.abs(value(unit)) / (high - low);
    return Math.max(MIN_STEP, STEP * Math.min(1, relative));
  }

  /** Returns log(d value / d unit), up to a constant. */
  public double logJacobian(double unit) {
    return isLogarithmic() ? unit * logWidth() : 0;
  }

  public static double clamp(double unit) {
    return Math.max(0, Math.min(1, unit));
  }

  private boolean isLogarithmic() {
    return low > 0 && high >= LOG_RATIO * low;
  }

  private double logWidth() {
    return StrictMath.log(high) - StrictMath.log(low);
  }
}
