package lagwise.analysis.chaos;

/**
 * One Lyapunov exponent. Both numbers are NaN if it could not be found.
 *
 * @param value the mean rate of growth, in natural logarithms per unit of time
 * @param standardError from the variation of that rate among blocks of the span (batch means)
 */
public record Exponent(double value, double standardError) {
  static final Exponent UNKNOWN = new Exponent(Double.NaN, Double.NaN);

  /** Returns the value, or 0 if it is within two standard errors of that. */
  public double valueOrZero() {
    return Math.abs(value) <= 2 * standardError ? 0 : value;
  }
}
