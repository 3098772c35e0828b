package lagwise.analysis.stability;

/**
 * A characteristic root. A conjugate pair is given once, with a positive imaginary part.
 *
 * @param error an estimate of its absolute error, which is large only at a multiple root
 */
public record Root(double re, double im, int multiplicity, double error) {
  /** Stands for the leading root where a distributed delay's long tail leaves none. */
  public static final Root NONE = new Root(Double.NaN, Double.NaN, 0, Double.NaN);

  /** Returns {@code exp(root * period)}: the Floquet multiplier, if this is a Floquet exponent. */
  public Cycle.Multiplier multiplier(double period) {
    double modulus = StrictMath.exp(re * period);
    double sine = Math.abs(StrictMath.sin(im * period));
    return new Cycle.Multiplier(
        modulus * StrictMath.cos(im * period), sine < 1e-14 ? 0 : modulus * sine);
  }

  /** Returns false for {@link #NONE}. */
  public boolean exists() {
    return multiplicity > 0;
  }
}
