package lagwise.cli.plots;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/**
 * Samples a solution at enough times to draw it. The values come from dense output, so the steps
 * and the solution do not depend on those times.
 */
final class DenseSolution {
  static final int DEFAULT_POINTS = 4000;

  private static final int POINTS_PER_STEP = 4;
  private static final int MAX_VALUES = 2_000_000;
  private static final double INVERSE_GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

  /** An extremum counts once the curve has moved back by this fraction of its range. */
  private static final double MIN_SWING_FRACTION = 0.02;

  private DenseSolution() {}

  /** Returns these columns from a start on, with several points in each of the solver's steps. */
  static Solution of(
      Model model, Times span, double start, SolverSettings settings, List<String> columns) {
    Solution coarse = model.solve(times(span, start, DEFAULT_POINTS), settings, false, columns);
    long wanted =
        Math.min(POINTS_PER_STEP * coarse.outcome().steps(), MAX_VALUES / (columns.size() + 1));
    return wanted <= DEFAULT_POINTS
        ? coarse
        : model.solve(times(span, start, (int) wanted), settings, false, columns);
  }

  /** Returns how often a curve turns from rising to falling, or back. */
  static int countExtrema(double[] curve) {
    double[] values = Arrays.stream(curve).filter(Double::isFinite).toArray();
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    double minSwing = MIN_SWING_FRACTION * (range.getMax() - range.getMin());
    int extrema = 0;
    int direction = 1;
    double extreme = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (direction * (value - extreme) > 0) {
        extreme = value;
      } else if (direction * (extreme - value) > minSwing) {
        extrema++;
        direction = -direction;
        extreme = value;
      }
    }
    return extrema;
  }

  /** Returns times jittered by the golden-ratio sequence, so that no oscillation aliases. */
  static Times times(Times span, double start, int points) {
    double length = span.until() - start;
    double[] times =
        IntStream.rangeClosed(0, points)
            .mapToDouble(i -> start + length * (i + i * INVERSE_GOLDEN_RATIO % 1) / points)
            .map(time -> Math.min(span.until(), time))
            .distinct()
            .toArray();
    return Times.at(span.from(), span.until(), times);
  }
}
