package lagwise.analysis.sensitivity;

/** A value from a sample, with its 95% confidence interval. */
public record Estimate(double value, double low, double high) {

  Estimate widened(double factor) {
    return new Estimate(value, value - factor * (value - low), value + factor * (high - value));
  }
}
