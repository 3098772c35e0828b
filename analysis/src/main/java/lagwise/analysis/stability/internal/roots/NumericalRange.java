package lagwise.analysis.stability.internal.roots;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.stability.internal.lags.Lag;

/**
 * Bounds on the roots from the numerical range of the characteristic matrix (Bendixson's theorem),
 * by the row sums of its symmetric and skew parts. Symmetric coupling, however strong, adds nothing
 * to the bound on the imaginary parts.
 */
final class NumericalRange {
  private final List<Lag> lags;
  private final double[] symmetric;
  private final double[] skew;

  /** For each delayed lag, the row sums of the symmetric part of its absolute values. */
  private final double[][] delayed;

  NumericalRange(CharacteristicMatrix matrix) {
    lags = matrix.lags();
    int size = matrix.jacobians().get(0).numRows;
    symmetric = new double[size];
    skew = new double[size];
    delayed = new double[lags.size()][size];
    for (int k = 0; k < lags.size(); k++) {
      double[] a = matrix.jacobians().get(k).data;
      for (int i = 0; i < size; i++) {
        for (int j = Math.max(0, i - matrix.bandwidth());
            j < Math.min(size, i + matrix.bandwidth() + 1);
            j++) {
          double entry = a[i * size + j];
          double mirrored = a[j * size + i];
          if (k > 0) {
            delayed[k][i] += (Math.abs(entry) + Math.abs(mirrored)) / 2;
          } else {
            symmetric[i] += i == j ? entry : Math.abs(entry + mirrored) / 2;
            skew[i] += Math.abs(entry - mirrored) / 2;
          }
        }
      }
    }
  }

  /** Bounds the real parts of the roots to the right of a line. */
  double realPart(double line) {
    return largestRow(symmetric, line);
  }

  /** Bounds their imaginary parts. */
  double imaginaryPart(double line) {
    return largestRow(skew, line);
  }

  private double largestRow(double[] present, double line) {
    double[] sums = present.clone();
    for (int k = 1; k < lags.size(); k++) {
      double weight = lags.get(k).bound(line, 0);
      for (int i = 0; i < sums.length; i++) {
        sums[i] += delayed[k][i] == 0 ? 0 : weight * delayed[k][i];
      }
    }
    return Arrays.stream(sums).max().orElseThrow();
  }
}
