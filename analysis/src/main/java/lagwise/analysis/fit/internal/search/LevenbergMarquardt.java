package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;

/**
 * The Levenberg-Marquardt method (Marquardt 1963, SIAM J. Appl. Math. 11, 431-441), with steps d
 * from (I + damping diag(I)) d = g, for the Fisher information I and the gradient g of log L.
 * Unlike the libraries' versions, it keeps to bounds, serves any likelihood, and raises the damping
 * when a solve fails.
 */
public final class LevenbergMarquardt {
  private static final int MAX_STEPS = 100;
  private static final double MIN_DAMPING = 1e-10;
  private static final double MAX_DAMPING = 1e6;

  private LevenbergMarquardt() {}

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
}
