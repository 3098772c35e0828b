package lagwise.analysis.internal.statistics;

import java.util.Arrays;

/**
 * The standard error of an estimate that pools independent replicates, such as scramblings of a
 * Sobol sequence (Owen 2025, "Error estimation for quasi-Monte Carlo"). It is updated after each
 * round of a run that stops once the error is small.
 *
 * <p>Such a run tends to stop where the replicates happen to lie close together. With their plain
 * spread, 95% intervals cover 75 to 85% of the time for a step function or a heavy tail. The three
 * corrections here restore that, and leave a smooth problem's error as it is.
 */
public final class ReplicateError {
  public static final int REPLICATES = 32;

  /** The half width of a 95% interval in standard errors: Student's, with 31 degrees of freedom. */
  public static final double CRITICAL_VALUE = 2.0395;

  /** Doubling the points divides a scrambled net's error by 2^1.5 at best, in the long run. */
  private static final double MAX_FALL = 4;

  /**
   * A skewed sample that lacks its tail has both a low mean and a low spread. The factor 1 + c γ²
   * has the form of the Edgeworth term (Hall 1992), and c is set by simulation of lognormal and
   * Pareto tails, since 32 values understate their skewness γ.
   */
  private static final double SKEWNESS_COEFFICIENT = 0.3;

  /** Replicates agree if they differ by this fraction of what one member can change. */
  private static final double AGREEMENT = 1e-3;

  private double value;
  private double skewnessSum;
  private int rounds;

  /**
   * Takes a round's results, and returns the standard error.
   *
   * @param deviations what each replicate adds to the estimate's error; they sum to 0
   * @param jump how much the estimate would change if one member fell on the other side of a step
   * @param mayHaveTail false if the values are known to be bounded, as those of an event are
   */
  public double update(double[] deviations, double jump, boolean mayHaveTail) {
    Moments moments = Moments.of(deviations);
    return update(deviations, jump, mayHaveTail, moments.sd() * Math.sqrt(REPLICATES));
  }

  /** Does the same with a better estimate of the uncorrected error than the replicates' spread. */
  double update(double[] deviations, double jump, boolean mayHaveTail, double spread) {
    boolean agree = mostAgree(deviations, AGREEMENT * jump);
    skewnessSum += agree || !mayHaveTail ? 0 : skewness(deviations);
    rounds++;
    double error = agree ? StrictMath.hypot(spread, ofUnseen(jump)) : spread;
    error *= 1 + (mayHaveTail ? SKEWNESS_COEFFICIENT * skewness() * skewness() : 0);
    value = value / MAX_FALL > error ? value / MAX_FALL : error;
    return value;
  }

  public double value() {
    return value;
  }

  /** Returns the replicates' skewness, averaged over the rounds. */
  double skewness() {
    return skewnessSum / rounds;
  }

  /** Returns the error whose interval allows for three members on the unseen side of a step. */
  static double ofUnseen(double jump) {
    return Math.sqrt(2) * jump;
  }

  private static boolean mostAgree(double[] deviations, double tolerance) {
    double[] sorted = deviations.clone();
    Arrays.sort(sorted);
    double median = sorted[REPLICATES / 2];
    long near = Arrays.stream(sorted).filter(one -> Math.abs(one - median) <= tolerance).count();
    return near >= REPLICATES * 3 / 4;
  }

  private static double skewness(double[] deviations) {
    Moments moments = Moments.of(deviations);
    double scale = moments.sd() * Math.sqrt(1 - 1.0 / REPLICATES);
    double cubes = 0;
    for (double deviation : deviations) {
      double z = (deviation - moments.mean()) / scale;
      cubes += z * z * z;
    }
    return Double.isFinite(cubes) ? cubes / REPLICATES : 0;
  }
}
