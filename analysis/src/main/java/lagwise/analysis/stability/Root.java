package lagwise.analysis.stability;

/**
 * A characteristic root. A conjugate pair is given once, with a positive imaginary part.
 *
 * @param error an estimate of its absolute error, which is large only at a multiple root
 */
public record Root(double re, double im, int multiplicity, double error) {
  double size() {
    return Math.hypot(re, im);
  }

  double distance(Root other) {
    return Math.hypot(re - other.re, im - other.im);
  }

  /** Returns how many roots it stands for: a pair that falls on the real axis brings both. */
  int withConjugates() {
    return im > 0 ? 2 * multiplicity : multiplicity;
  }

  Root joined(Root other) {
    boolean isReal = im == 0 || other.im == 0;
    int both = withConjugates() + other.withConjugates();
    double share = (double) other.withConjugates() / both;
    return new Root(
        re + share * (other.re - re),
        isReal ? 0 : im + share * (other.im - im),
        isReal ? both : both / 2,
        Math.max(distance(other), Math.max(error, other.error)));
  }
}
