package lagwise.io.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Finds the few values, and the ends of diverging curves, that would flatten the rest of a plot.
 */
public final class Outliers {
  /** Values look flat if the axis is this many times longer than their own range. */
  private static final double MIN_RATIO = 20;

  private static final int MIN_VALUES = 4;
  private static final int MIN_CURVE_LENGTH = 10;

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
  private static boolean hasDiverged(double distance, double size) {
    return size > 0 && distance > 1 && distance > MIN_RATIO * size;
  }

  /** A curve's finite values, and whether it ends before its axis does, as a failed run's does. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Curve(double[] values, boolean endsEarly) {
    static Curve of(double[] all) {
      double[] finite = Arrays.stream(all).filter(Double::isFinite).toArray();
      return new Curve(finite, finite.length > 0 && !Double.isFinite(all[all.length - 1]));
    }

    /**
     * Returns whether its excursion from the first value more than triples in the last fifth. That
     * is false for a passing peak.
     */
    boolean diverges() {
      return values.length >= MIN_CURVE_LENGTH && maxExcursion(1) > 3 * maxExcursion(0.8);
    }

    DoubleStream first(double fraction) {
      return Arrays.stream(values, 0, (int) (fraction * values.length));
    }

    private double maxExcursion(double fraction) {
      return first(fraction).map(value -> Math.abs(value - values[0])).max().orElse(0);
    }
  }

  /** Returns the lowest and the highest value to show, or nothing if all values fit. */
  static double[] axisLimits(List<double[]> points, List<double[]> lines) {
    List<Curve> curves = lines.stream().map(Curve::of).filter(c -> c.values.length > 0).toList();
    List<Curve> diverging = curves.stream().filter(Curve::diverges).toList();
    long bounded = curves.stream().filter(c -> !c.endsEarly && !c.diverges()).count();
    List<DoubleStream> candidates = new ArrayList<>();
    points.forEach(values -> candidates.add(Arrays.stream(values)));
    for (Curve curve : curves) {
      // If most curves diverge, their growth is what the chart shows, so only their ends are cut.
      double fraction = bounded > diverging.size() ? 0 : curve.endsEarly ? 0.8 : 0.98;
      candidates.add(curve.first(curve.diverges() ? fraction : 1));
    }
    double[] kept = without(candidates.stream().flatMapToDouble(values -> values));
    DoubleSummaryStatistics bulk = Arrays.stream(kept).summaryStatistics();
    curves.forEach(curve -> bulk.accept(curve.values[0]));

    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    points.forEach(values -> Arrays.stream(values).filter(Double::isFinite).forEach(all));
    curves.forEach(curve -> Arrays.stream(curve.values).forEach(all));
    double width = bulk.getMax() - bulk.getMin();
    double size = Math.max(width, Math.abs(bulk.getAverage()));
    double beyond = Math.max(all.getMax() - bulk.getMax(), bulk.getMin() - all.getMin());
    if (bulk.getCount() == 0 || !hasDiverged(beyond, size)) {
      return new double[0];
    }
    double margin = (width > 0 ? width : size) / 4;
    double low = Math.max(all.getMin(), bulk.getMin() - margin);
    return new double[] {low, Math.min(all.getMax(), bulk.getMax() + margin)};
  }
}
