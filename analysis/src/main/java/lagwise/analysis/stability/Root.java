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

  Root joined(Root other) {
    int both = multiplicity + other.multiplicity;
    double share = (double) other.multiplicity / both;
    return new Root(
        re + share * (other.re - re),
        im == 0 || other.im == 0 ? 0 : im + share * (other.im - im),
        both,
        Math.max(distance(other), Math.max(error, other.error)));
  }
}
