package lagwise.analysis;

/**
 * The distribution of one quantity over the members. What cannot be known from so few is NaN.
 * Quantiles interpolate linearly between ranks, as R and NumPy do by default.
 *
 * @param members how many members gave a value
 * @param undefined how many more got that far but had no finite value, such as the time of a
 *     crossing that never happened
 * @param sd the sample standard deviation
 */
public record Statistics(
    long members,
    long undefined,
    double mean,
    double sd,
    double min,
    double q05,
    double q25,
    double q50,
    double q75,
    double q95,
    double max) {

  /**
   * Returns the Monte-Carlo standard error of the mean, {@code sd / sqrt(members)}. It supposes
   * independent draws; for Latin hypercube and Sobol designs the true error is usually smaller.
   */
  public double standardError() {
    return sd / Math.sqrt((double) members);
  }
}
