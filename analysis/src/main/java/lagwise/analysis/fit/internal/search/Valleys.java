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
public final class Valleys {
  private static final int POINTS = 49;

  private Valleys() {}

  /** Returns, for each axis that has one, the lowest local minimum other than the centre's own. */
  public static List<Candidate> around(Objective objective, double[] centre) {
    double[][] points = new double[centre.length * POINTS][];
    for (int i = 0; i < points.length; i++) {
      points[i] = centre.clone();
      points[i][i / POINTS] = place(i % POINTS);
    }
    Candidate[] scored = objective.scoreAll(points);
    List<Candidate> dips = new ArrayList<>();
    for (int input = 0; input < centre.length; input++) {
      Candidate[] line = Arrays.copyOfRange(scored, input * POINTS, (input + 1) * POINTS);
      double own = centre[input];
      IntStream.range(0, POINTS)
          .filter(i -> Math.abs(place(i) - own) > place(1) && isDip(line, i))
          .mapToObj(i -> line[i])
          .min(Candidate.BEST_FIRST)
          .ifPresent(dips::add);
    }
    return dips;
  }

  private static double place(int index) {
    return index / (POINTS - 1.0);
  }

  private static boolean isDip(Candidate[] line, int i) {
    return (i == 0 || line[i].score() < line[i - 1].score())
        && (i == line.length - 1 || line[i].score() < line[i + 1].score());
  }
}
