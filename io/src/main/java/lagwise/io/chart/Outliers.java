package lagwise.io.chart;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Finds the few values that would flatten all others in a plot. */
public final class Outliers {
  /** Values look flat if the axis is this many times longer than their own range. */
  private static final double MIN_RATIO = 20;

  private static final int MIN_VALUES = 4;

  private Outliers() {}

  /**
   * Returns the finite values, sorted, without those that have diverged: at most a tenth, beyond a
   * wide gap. Several that lie close together are a second kind of outcome, and stay.
   */
  public static double[] without(DoubleStream values) {
    double[] sorted = values.filter(Double::isFinite).sorted().toArray();
    int count = sorted.length;
    if (count < MIN_VALUES) {
      return sorted;
    }
    double median = sorted[count / 2];
    double farthest = Math.max(median - sorted[0], sorted[count - 1] - median);
    int first = 0;
    int last = count - 1;
    int[] kept = {first, last};
    for (int removed = 1; removed <= Math.max(1, count / 10); removed++) {
      double value =
          median - sorted[first] > sorted[last] - median ? sorted[first++] : sorted[last--];
      double distance = Math.abs(value - median);
      double size = Math.max(sorted[last] - sorted[first], Math.abs(median));
      boolean isScattered = removed <= 3 || farthest > 10 * distance;
      if (isScattered && hasDiverged(distance, size)) {
        kept = new int[] {first, last};
      }
    }
    return Arrays.copyOfRange(sorted, kept[0], kept[1] + 1);
  }

  /**
   * Returns whether a value at this distance would flatten values of this size. A distance of 1 or
   * less never counts, so that proportions are not taken for outliers.
   */
  static boolean hasDiverged(double distance, double size) {
    return size > 0 && distance > 1 && distance > MIN_RATIO * size;
  }
}
