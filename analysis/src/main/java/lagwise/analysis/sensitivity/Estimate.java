package lagwise.analysis.sensitivity;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hipparchus.distribution.continuous.TDistribution;

/** A value from a sample, with its 95% confidence interval. */
public record Estimate(double value, double low, double high) {

  /** From here on the quantile is within 0.002 of its limit, and this one errs on the wide side. */
  private static final long MAX_DEGREES = 2000;

  // Inverting the distribution is slow, and a study asks for the same few quantiles many times.
  private static final Map<Long, Double> T_QUANTILES = new ConcurrentHashMap<>();

  /** Returns a sample's mean, with the interval from Student's t distribution. */
  static Estimate ofMean(double mean, double standardError, long count) {
    double quantile =
        T_QUANTILES.computeIfAbsent(
            Math.min(count - 1, MAX_DEGREES),
            degrees -> new TDistribution((double) degrees).inverseCumulativeProbability(0.975));
    return around(mean, standardError * quantile);
  }

  static Estimate around(double value, double halfWidth) {
    return new Estimate(value, value - halfWidth, value + halfWidth);
  }

  double halfWidth() {
    return (high - low) / 2;
  }

  Estimate widened(double factor) {
    return new Estimate(value, value - factor * (value - low), value + factor * (high - value));
  }
}
