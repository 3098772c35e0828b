package lagwise.analysis.sensitivity;

import java.util.Arrays;

/**
 * A derivative by Richardson extrapolation of difference quotients. With steps h and 2h and an
 * error of order p, D = D(h) + (D(h) - D(2h)) / (2^p - 1); repeating this gives a tableau, of which
 * the entry with the least estimated error is taken. One-sided differences are extrapolated too:
 * they work at a bound, and their disagreement reveals a kink.
 *
 * @param error an estimate of the absolute error; infinite if there is no value
 */
record RichardsonDerivative(double value, double error, Smoothness smoothness) {
  enum Smoothness {
    SMOOTH,
    KINK,
    JUMP,
    UNKNOWN
  }

  /** The ratio of successive steps. */
  static final double RATIO = 2;

  private static final int MAX_EXTRAPOLATIONS = 6;
  private static final RichardsonDerivative NONE =
      new RichardsonDerivative(Double.NaN, Double.POSITIVE_INFINITY, Smoothness.UNKNOWN);

  /**
   * Extrapolates the one-sided difference quotients for each step, which may be NaN.
   *
   * @param steps rising by {@link #RATIO}
   * @param noise a bound on the error of the values up to each step
   */
  static RichardsonDerivative of(
      double[] steps, double[] forward, double[] backward, double[] noise) {
    double[] central = new double[steps.length];
    Arrays.setAll(central, i -> (forward[i] + backward[i]) / 2);
    if (jumps(forward, steps, noise[0]) || jumps(backward, steps, noise[0])) {
      return new RichardsonDerivative(Double.NaN, Double.POSITIVE_INFINITY, Smoothness.JUMP);
    }
    RichardsonDerivative right = extrapolate(forward, steps, noise, 1);
    RichardsonDerivative left = extrapolate(backward, steps, noise, 1);
    double gap = Math.abs(right.value - left.value);
    if (gap > 10 * (right.error + left.error)) {
      return new RichardsonDerivative((right.value + left.value) / 2, gap / 2, Smoothness.KINK);
    }
    RichardsonDerivative best = extrapolate(central, steps, noise, 2);
    best = right.error < best.error ? right : best;
    return left.error < best.error ? left : best;
  }

  /** Returns whether the change stays the same, far above the noise, as the step shrinks. */
  private static boolean jumps(double[] quotients, double[] steps, double noise) {
    double change = quotients[0] * steps[0];
    return Math.abs(change) > 1000 * noise
        && Math.abs(quotients[1] * steps[1] - change) < Math.abs(change) / 4;
  }

  // Longer steps amplify the noise less, but can skip a feature. So an entry is accepted only
  // if it agrees with the best one from shorter steps.
  private static RichardsonDerivative extrapolate(
      double[] quotients, double[] steps, double[] noise, int sides) {
    double[][] tableau = new double[MAX_EXTRAPOLATIONS + 1][];
    tableau[0] = quotients;
    double factor = 1;
    for (int order = 1; order < tableau.length; order++) {
      double[] lower = tableau[order - 1];
      factor *= sides == 2 ? RATIO * RATIO : RATIO;
      tableau[order] = new double[lower.length - 1];
      for (int i = 0; i < lower.length - 1; i++) {
        tableau[order][i] = lower[i] + (lower[i] - lower[i + 1]) / (factor - 1);
      }
    }
    RichardsonDerivative best = NONE;
    for (int i = 0; i < steps.length; i++) {
      for (int order = 1; order < tableau.length && i < tableau[order].length; order++) {
        double value = tableau[order][i];
        double error =
            Math.abs(value - tableau[order - 1][i + 1]) + 2 * noise[i + order] / (sides * steps[i]);
        if (error < best.error && !(Math.abs(value - best.value) > 2 * (best.error + error))) {
          best = new RichardsonDerivative(value + 0.0, error, Smoothness.SMOOTH);
        }
      }
    }
    return best;
  }
}
