package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;

/**
 * Scans each axis through the best point for other local minima. An oscillating model often has a
 * narrow one that the global search misses, where another initial value or delay gives the same
 * phase.
 */
public final class AxisScan {
  private static final int POINTS = 49;

  private AxisScan() {}

  /** Returns, for each axis that has one, the lowest local minimum other than the centre's own. */
  public static List<Candidate> localMinima(Objective objective, double[] centre) {
    double[][] points = new double[centre.length * POINTS][];
    for (int i = 0; i < points.length; i++) {
      points[i] = centre.clone();
      points[i][i / POINTS] = coordinate(i % POINTS);
    }
    Candidate[] evaluated = objective.evaluateAll(points);
    List<Candidate> minima = new ArrayList<>();
    for (int input = 0; input < centre.length; input++) {
      Candidate[] line = Arrays.copyOfRange(evaluated, input * POINTS, (input + 1) * POINTS);
      double own = centre[input];
      IntStream.range(0, POINTS)
          .filter(i -> Math.abs(coordinate(i) - own) > coordinate(1) && isLocalMinimum(line, i))
          .mapToObj(i -> line[i])
          .min(Candidate.BEST_FIRST)
          .ifPresent(minima::add);
    }
    return minima;
  }

  private static double coordinate(int index) {
    return index / (POINTS - 1.0);
  }

  private static boolean isLocalMinimum(Candidate[] line, int i) {
    return (i == 0 || line[i].deviance() < line[i - 1].deviance())
        && (i == line.length - 1 || line[i].deviance() < line[i + 1].deviance());
  }
}
