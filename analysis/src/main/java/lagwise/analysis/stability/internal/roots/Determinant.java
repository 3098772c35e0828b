package lagwise.analysis.stability.internal.roots;

import lagwise.analysis.stability.internal.numerics.Numerics;
import org.hipparchus.complex.Complex;

/**
 * What the argument principle needs of a matrix function's determinant at one point.
 *
 * @param phase its argument, modulo 2 pi
 * @param logDerivative the derivative of its logarithm; not finite if the matrix is singular
 */
record Determinant(double phase, Complex logDerivative) {
  /**
   * Eliminates with partial pivoting, and differentiates the elimination as it goes, in place. A
   * library's LU would need a solve for each column on top, and would not skip the zeros of a
   * sparse network.
   */
  static Determinant of(BandMatrix matrix, BandMatrix derivative) {
    Numerics.checkInterrupt();
    double phase = 0;
    Complex logDerivative = Complex.ZERO;
    for (int k = 0; k < matrix.size; k++) {
      int end = Math.min(matrix.size, k + matrix.bandwidth + 1);
      int pivot = k;
      for (int i = k + 1; i < end; i++) {
        pivot = matrix.magnitude(i, k) > matrix.magnitude(pivot, k) ? i : pivot;
      }
      matrix.swap(k, pivot);
      derivative.swap(k, pivot);
      Complex inverse = matrix.get(k, k).reciprocal();
      Complex pivotDerivative = derivative.get(k, k);
      phase += matrix.get(k, k).getArgument() + (pivot == k ? 0 : Math.PI);
      logDerivative = logDerivative.add(pivotDerivative.multiply(inverse));
      for (int i = k + 1; i < end; i++) {
        if (matrix.magnitude(i, k) != 0 || derivative.magnitude(i, k) != 0) {
          Complex factor = matrix.get(i, k).multiply(inverse);
          Complex factorDerivative =
              derivative.get(i, k).subtract(factor.multiply(pivotDerivative)).multiply(inverse);
          matrix.subtract(i, factor, matrix, k);
          derivative.subtract(i, factor, derivative, k);
          derivative.subtract(i, factorDerivative, matrix, k);
        }
      }
    }
    return new Determinant(phase, logDerivative);
  }
}
