package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.SolverSettings;

/** The local extrema of an evenly sampled curve, refined by parabolic interpolation. */
public final class Extrema {
  private static final int MIN_SAMPLES_PER_TURN = 10;

  private final double[] curve;
  private final double range;
  private final double tolerance;

  public Extrema(double[] curve, SolverSettings settings) {
    this.curve = curve;
    DoubleSummaryStatistics all = Arrays.stream(curve).summaryStatistics();
    range = all.getMax() - all.getMin();
    tolerance = 30 * (settings.rtol() * Numerics.maxAbsOrOne(curve) + settings.atol());
  }

  /** Returns whether the two halves of the curve cover clearly different values. */
  public boolean isDrifting() {
    DoubleSummaryStatistics early = Arrays.stream(curve, 0, curve.length / 2).summaryStatistics();
    DoubleSummaryStatistics late =
        Arrays.stream(curve, curve.length / 2, curve.length).summaryStatistics();
    double drift =
        Math.abs(early.getMax() - late.getMax()) + Math.abs(early.getMin() - late.getMin());
    return drift > 0.1 * range + tolerance;
  }

  public boolean isUndersampled() {
    return range > tolerance && 2 * peaks(1).count() * MIN_SAMPLES_PER_TURN > curve.length;
  }

  /** Returns the distinct maxima, or for a sign of -1 the minima. */
  public List<Double> distinct(int sign) {
    List<Double> values = new ArrayList<>();
    for (double peak : range > tolerance ? peaks(sign).sorted().toArray() : new double[0]) {
      if (values.isEmpty() || peak - values.get(values.size() - 1) > 1e-4 * range + tolerance) {
        values.add(peak);
      }
    }
    return values.isEmpty() ? List.of(curve[curve.length - 1]) : List.copyOf(values);
  }

  private DoubleStream peaks(int sign) {
    return IntStream.range(1, curve.length - 1)
        .filter(
            i -> sign * curve[i] > sign * curve[i - 1] && sign * curve[i] >= sign * curve[i + 1])
        .mapToDouble(this::vertex);
  }

  private double vertex(int i) {
    double firstDifference = (curve[i + 1] - curve[i - 1]) / 2;
    double secondDifference = (curve[i + 1] - curve[i]) + (curve[i - 1] - curve[i]);
    return curve[i + 1] == curve[i]
        ? curve[i]
        : curve[i] - firstDifference * firstDifference / (2 * secondDifference);
  }
}
