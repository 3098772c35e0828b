package lagwise.io.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** Chooses the range of a linear axis so that diverging values do not flatten the rest. */
final class Divergence {
  private static final int MIN_CURVE_LENGTH = 10;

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

  private Divergence() {}

  /** Returns the lowest and the highest value to show, or nothing if all values fit. */
  static double[] limits(List<double[]> points, List<double[]> lines) {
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
    DoubleSummaryStatistics bulk =
        Arrays.stream(Outliers.without(candidates.stream().flatMapToDouble(values -> values)))
            .summaryStatistics();
    curves.forEach(curve -> bulk.accept(curve.values[0]));

    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    points.forEach(values -> Arrays.stream(values).filter(Double::isFinite).forEach(all));
    curves.forEach(curve -> Arrays.stream(curve.values).forEach(all));
    double width = bulk.getMax() - bulk.getMin();
    double size = Math.max(width, Math.abs(bulk.getAverage()));
    double beyond = Math.max(all.getMax() - bulk.getMax(), bulk.getMin() - all.getMin());
    if (bulk.getCount() == 0 || !Outliers.hasDiverged(beyond, size)) {
      return new double[0];
    }
    double margin = (width > 0 ? width : size) / 4;
    return new double[] {
      Math.max(all.getMin(), bulk.getMin() - margin), Math.min(all.getMax(), bulk.getMax() + margin)
    };
  }
}
