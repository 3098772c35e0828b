package lagwise.analysis.sensitivity;

/** A value from a sample, with its 95% confidence interval. */
public record Estimate(double value, double low, double high) {
  /** Takes Student's quantile for a mean of so many values. */
  static Estimate around(double value, double standardError, long count) {
    double margin = standardError * Student.quantile975(count - 1);
    return new Estimate(value, value - margin, value + margin);
  }

  Estimate widened(double factor) {
    return new Estimate(value, value - factor * (value - low), value + factor * (high - value));
  }
}
