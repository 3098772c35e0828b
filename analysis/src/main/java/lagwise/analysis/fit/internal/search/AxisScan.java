package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;

/**
 * Scans each axis through a point, for its lowest other local minimum. An oscillating model often
 * has a narrow one that the global search misses, where another initial value or delay gives the
 * same phase.
 */
public final class AxisScan {
  private static final int SCAN_POINTS = 49;

  private AxisScan() {}

  public static List<Candidate> otherMinima(Objective objective, double[] centre) {
    double[][] points = new double[centre.length * SCAN_POINTS][];
    for (int i = 0; i < points.length; i++) {
      points[i] = centre.clone();
      points[i][i / SCAN_POINTS] = coordinate(i % SCAN_POINTS);
    }
    Candidate[] evaluated = objective.evaluateAll(points);
    List<Candidate> minima = new ArrayList<>();
    for (int input = 0; input < centre.length; input++) {
      Candidate[] line =
          Arrays.copyOfRange(evaluated, input * SCAN_POINTS, (input + 1) * SCAN_POINTS);
      double own = centre[input];
      IntStream.range(0, SCAN_POINTS)
          .filter(i -> Math.abs(coordinate(i) - own) > coordinate(1) && isLocalMinimum(line, i))
          .mapToObj(i -> line[i])
          .min(Candidate.BEST_FIRST)
          .ifPresent(minima::add);
    }
    return minima;
  }

  private static double coordinate(int index) {
    return index / (SCAN_POINTS - 1.0);
  }

  private static boolean isLocalMinimum(Candidate[] line, int i) {
    return (i == 0 || line[i].deviance() < line[i - 1].deviance())
        && (i == line.length - 1 || line[i].deviance() < line[i + 1].deviance());
  }
}
