package lagwise.io.chart;

/** The range of an axis, gathered from what it must show. */
final class Extent {
  // Beyond these, differences and tick steps overflow or vanish.
  private static final double LARGEST = 1e300;
  private static final double SMALLEST = 1e-290;

  private final boolean log;
  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;
  private boolean fixed;

  Extent(boolean log) {
    this.log = log;
  }

  void include(double... values) {
    for (double value : values) {
      if (!fixed && !Double.isNaN(scale(value))) {
        low = Math.min(low, scale(value));
        high = Math.max(high, scale(value));
      }
    }
  }

  /** Sets the range, unless it is already fixed. */
  void fix(double from, double to) {
    if (!fixed && scale(from) < scale(to)) {
      low = scale(from);
      high = scale(to);
      fixed = true;
    }
  }

  /** Makes the range usable, even if it covers one value or none. */
  Extent tight() {
    if (low > high) {
      low = 0;
      high = 1;
    }
    if (high - low <= Math.max(SMALLEST, 1e-9 * Math.abs(high))) {
      double room = log || Math.abs(high) < SMALLEST ? 1 : 0.1 * Math.abs(high);
      low -= room;
      high += room;
    }
    return this;
  }

  /** Adds a margin, but none below a zero baseline if that is to be kept. */
  Extent padded(double share, boolean keepZero) {
    tight();
    double margin = fixed ? 0 : Math.min(log ? 5 : LARGEST, share * (high - low));
    low -= keepZero && low == 0 && !log ? 0 : margin;
    high += margin;
    return this;
  }

  boolean isLog() {
    return log;
  }

  double min() {
    return log ? Math.pow(10, low) : low;
  }

  double max() {
    return log ? Math.pow(10, high) : high;
  }

  /** The value's place from 0 to 1, or NaN if the axis cannot show it. */
  double fraction(double value) {
    return Math.max(-1e3, Math.min(1e3, (scale(value) - low) / (high - low)));
  }

  private double scale(double value) {
    boolean drawable = Math.abs(value) <= LARGEST && (!log || value >= SMALLEST);
    return !drawable ? Double.NaN : log ? Math.log10(value) : value;
  }
}
