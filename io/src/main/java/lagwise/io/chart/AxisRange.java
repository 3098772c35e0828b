package lagwise.io.chart;

import java.util.Arrays;
import java.util.List;

/**
 * The range of an axis, which grows to include values until it is fixed. On a log axis the bounds
 * are kept as logarithms.
 */
final class AxisRange {
  // Beyond these, differences and tick steps overflow or vanish.
  private static final double MAX_MAGNITUDE = 1e300;
  private static final double MIN_MAGNITUDE = 1e-290;

  private final boolean log;
  private final double[] levels;
  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;
  private boolean fixed;

  AxisRange(boolean log) {
    this.log = log;
    levels = new double[0];
  }

  /** Creates a discrete axis, which gives each of these increasing values a slot of equal width. */
  AxisRange(List<Double> levels) {
    log = false;
    this.levels = levels.stream().mapToDouble(Double::doubleValue).toArray();
    low = -0.5;
    high = levels.size() - 0.5;
    fixed = true;
  }

  void include(double... values) {
    for (double value : values) {
      double scaled = scale(value);
      if (!fixed && !Double.isNaN(scaled)) {
        low = Math.min(low, scaled);
        high = Math.max(high, scaled);
      }
    }
  }

  /** Includes the baseline of bars: zero, or on a log axis half the lowest value. */
  void includeBaseline(double[] values) {
    include(0);
    if (log) {
      include(Arrays.stream(values).map(value -> value / 2).toArray());
    }
  }

  /** Sets the range, unless it is already fixed. */
  void fix(double from, double to) {
    fixScaled(scale(from), scale(to));
  }

  /** Sets the range to that of cells around these increasing centres. */
  void fixAround(double[] centres) {
    double[] at = Arrays.stream(centres).map(this::scale).filter(Double::isFinite).toArray();
    int last = at.length - 1;
    if (last == 0) {
      fixScaled(at[0] - 0.5, at[0] + 0.5);
    } else if (last > 0) {
      fixScaled(at[0] - (at[1] - at[0]) / 2, at[last] + (at[last] - at[last - 1]) / 2);
    }
  }

  private void fixScaled(double from, double to) {
    if (!fixed && from < to) {
      low = from;
      high = to;
      fixed = true;
    }
  }

  /** Gives the range a positive width, if it covers one value or none. */
  AxisRange widenIfDegenerate() {
    if (low > high) {
      low = 0;
      high = 1;
    }
    if (high - low <= Math.max(MIN_MAGNITUDE, 1e-9 * Math.max(log ? 1 : 0, Math.abs(high)))) {
      double margin = log || Math.abs(high) < MIN_MAGNITUDE ? 1 : 0.1 * Math.abs(high);
      low -= margin;
      high += margin;
    }
    return this;
  }

  /** Adds a fraction of the width at each end. With {@code keepZero}, a lower bound of 0 stays. */
  AxisRange pad(double fraction, boolean keepZero) {
    widenIfDegenerate();
    double margin = fixed ? 0 : Math.min(log ? 5 : MAX_MAGNITUDE, fraction * (high - low));
    low -= keepZero && low == 0 && !log ? 0 : margin;
    high += margin;
    return this;
  }

  boolean isLog() {
    return log;
  }

  /** Returns the values of a discrete axis, or none if it is continuous. */
  double[] levels() {
    return levels.clone();
  }

  boolean hasLevels() {
    return levels.length > 0;
  }

  double min() {
    return log ? Math.pow(10, Math.max(-307, low)) : low;
  }

  double max() {
    return log ? Math.pow(10, Math.min(307, high)) : high;
  }

  /** Returns the value's position, with 0 and 1 at the ends, or NaN if the axis cannot show it. */
  double fraction(double value) {
    return Math.max(-1e3, Math.min(1e3, (scale(value) - low) / (high - low)));
  }

  private double scale(double value) {
    if (!(Math.abs(value) <= MAX_MAGNITUDE) || (log && value < MIN_MAGNITUDE)) {
      return Double.NaN;
    }
    return hasLevels() ? slot(value) : log ? Math.log10(value) : value;
  }

  private double slot(double value) {
    if (levels.length == 1) {
      return Math.signum(value - levels[0]);
    }
    int below = 0;
    while (below < levels.length - 2 && value >= levels[below + 1]) {
      below++;
    }
    return below + (value - levels[below]) / (levels[below + 1] - levels[below]);
  }
}
