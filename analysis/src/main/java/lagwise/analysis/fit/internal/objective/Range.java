package lagwise.analysis.fit.internal.objective;

/**
 * The bounds of one free input. The searches use a unit coordinate from 0 to 1, which is
 * logarithmic in the value if the bounds are positive and span two decades.
 */
public record Range(String name, double low, double high) {
  private static final double LOG_RATIO = 100;
  private static final double STEP = 1e-4;
  private static final double MIN_STEP = 1e-7;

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
