package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;

/**
 * The local search: Marquardt's method (1963, SIAM J. Appl. Math. 11, 431-441), with steps d from
 * (I + damping diag(I)) d = g, for the Fisher information I and the gradient g of log L. Unlike the
 * libraries' versions, it keeps to bounds, serves any likelihood, and raises the damping when a
 * solve fails.
 */
public final class LocalSearch {
  private static final int MAX_STEPS = 100;
  private static final double MIN_DAMPING = 1e-10;
  private static final double MAX_DAMPING = 1e6;
  private static final int SCAN_POINTS = 49;

  private LocalSearch() {}

  /**
   * Descends from a point until two steps in a row lower the deviance by less than the tolerance.
   *
   * @param held an input that stays as it is, or -1
   */
  public static Candidate minimise(
      Objective objective, double[] start, int held, double tolerance) {
    Candidate best = objective.evaluate(start);
    double damping = 1e-4;
    int smallGains = 0;
    for (int step = 0; step < MAX_STEPS && smallGains < 2 && !best.failed(); step++) {
      GaussNewtonModel model = new GaussNewtonModel(objective, best.point(), held);
      Candidate trial = best;
      for (; !(trial.deviance() < best.deviance()); damping *= 10) {
        double[] next = model.step(best.point(), damping);
        if (damping > MAX_DAMPING || Arrays.equals(next, best.point())) {
          return best;
        }
        trial = objective.evaluate(next);
        if (smallGains > 0
            && trial.deviance() >= best.deviance()
            && trial.deviance() < best.deviance() + tolerance) {
          return best;
        }
      }
      damping = Math.max(MIN_DAMPING, damping / 100);
      smallGains = best.deviance() - trial.deviance() < tolerance ? smallGains + 1 : 0;
      best = trial;
    }
    return best;
  }

  /**
   * Scans each axis through a point, and returns its lowest other local minimum, if it has one. An
   * oscillating model often has a narrow one that the global search misses, where another initial
   * value or delay gives the same phase.
   */
  public static List<Candidate> scanAxes(Objective objective, double[] centre) {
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
