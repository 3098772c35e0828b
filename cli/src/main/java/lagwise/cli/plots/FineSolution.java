package lagwise.cli.plots;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Solves a model at enough times to draw it. Output times never change a solution. */
final class FineSolution {
  static final int USUAL_POINTS = 4000;

  private static final int POINTS_PER_STEP = 4;
  private static final int MAX_NUMBERS = 2_000_000;
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /** A swing counts if it is this share of the curve's range. */
  private static final double MIN_SWING = 0.02;

  private FineSolution() {}

  /** Returns these columns from a start on, with several points in each of the solver's steps. */
  static Solution of(
      Model model, Times span, double start, SolverSettings settings, List<String> columns) {
    Solution usual = model.solve(times(span, start, USUAL_POINTS), settings, false, columns);
    long wanted =
        Math.min(POINTS_PER_STEP * usual.outcome().steps(), MAX_NUMBERS / (columns.size() + 1));
    return wanted <= USUAL_POINTS
        ? usual
        : model.solve(times(span, start, (int) wanted), settings, false, columns);
  }

  /** Returns how often a curve turns from rising to falling, or back. */
  static int turns(double[] curve) {
    double[] values = Arrays.stream(curve).filter(Double::isFinite).toArray();
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    double least = MIN_SWING * (range.getMax() - range.getMin());
    int turns = 0;
    int direction = 1;
    double extreme = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (direction * (value - extreme) > 0) {
        extreme = value;
      } else if (direction * (extreme - value) > least) {
        turns++;
        direction = -direction;
        extreme = value;
      }
    }
    return turns;
  }

  /** The times are uneven, so that they cannot keep time with an oscillation. */
  static Times times(Times span, double start, int points) {
    double length = span.until() - start;
    double[] times =
        IntStream.rangeClosed(0, points)
            .mapToDouble(
                i -> Math.min(span.until(), start + length * (i + i * GOLDEN % 1) / points))
            .distinct()
            .toArray();
    return Times.at(span.from(), span.until(), times);
  }
}
