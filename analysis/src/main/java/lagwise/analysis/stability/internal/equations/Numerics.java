package lagwise.analysis.stability.internal.equations;

import org.ejml.data.DMatrixRMaj;

/** Small questions about vectors and matrices. */
public final class Numerics {
  private Numerics() {}

  /** Returns the largest size among the values, or 1 if they are all zero. */
  public static double maxAbsOrOne(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest > 0 ? largest : 1;
  }

  public static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** Eliminates in place, without exchanging rows. Zeros stay exact, even beside an overflow. */
  public static boolean hasPositivePivots(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    double[] a = matrix.data;
    for (int k = 0; k < n; k++) {
      if (!(a[k * n + k] > 0)) {
        return false;
      }
      for (int i = k + 1; i < n; i++) {
        double factor = a[i * n + k] / a[k * n + k];
        for (int j = k + 1; j < n && factor != 0; j++) {
          a[i * n + j] -= a[k * n + j] == 0 ? 0 : factor * a[k * n + j];
        }
      }
    }
    return true;
  }
}
