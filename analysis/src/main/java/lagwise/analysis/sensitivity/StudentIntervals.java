package lagwise.analysis.sensitivity;

import java.util.HashMap;
import java.util.Map;
import org.hipparchus.distribution.continuous.TDistribution;

/** Makes 95% confidence intervals of means, from Student's t distribution. Not thread-safe. */
final class StudentIntervals {
  /** From here on the quantile is within 0.002 of its limit, and this one errs on the wide side. */
  private static final long MAX_DEGREES = 2000;

  // Inverting the distribution is slow, and a study asks for the same few quantiles many times.
  private final Map<Long, Double> quantiles = new HashMap<>();

  Estimate around(double mean, double standardError, long count) {
    double quantile =
        quantiles.computeIfAbsent(
            Math.min(count - 1, MAX_DEGREES),
            degrees -> new TDistribution((double) degrees).inverseCumulativeProbability(0.975));
    return new Estimate(mean, mean - standardError * quantile, mean + standardError * quantile);
  }
}
