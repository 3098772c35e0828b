package lagwise.analysis.sensitivity;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hipparchus.distribution.continuous.TDistribution;

/** Student's t distribution. */
final class Student {
  // Inverting the distribution is slow, and a study asks for the same few quantiles many times.
  private static final Map<Long, Double> QUANTILES = new ConcurrentHashMap<>();

  /** From here on the quantile is within 0.002 of its limit, and this one errs on the wide side. */
  private static final long MAX_DEGREES = 2000;

  private Student() {}

  static double quantile975(long degrees) {
    return QUANTILES.computeIfAbsent(
        Math.min(degrees, MAX_DEGREES),
        key -> new TDistribution((double) key).inverseCumulativeProbability(0.975));
  }

  /** Returns the chance of a statistic at least this far from 0, on either side. */
  static double twoSided(double statistic, long degrees) {
    return Double.isInfinite(statistic)
        ? 0
        : 2 * new TDistribution((double) degrees).cumulativeProbability(-Math.abs(statistic));
  }
}
