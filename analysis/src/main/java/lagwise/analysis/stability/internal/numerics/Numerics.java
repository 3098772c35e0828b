package lagwise.analysis.stability.internal.numerics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.complex.Complex;

/** Helpers for vectors and matrices. */
public final class Numerics {
  private Numerics() {}

  /** Throws {@link CancellationException} if this thread is interrupted. Long searches call it. */
  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the analysis was interrupted");
    }
  }

  /** Returns the largest absolute value, or 1 if all are zero. */
  public static double maxAbsOrOne(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest > 0 ? largest : 1;
  }

  public static double[] vector(int size, IntToDoubleFunction entry) {
    double[] vector = new double[size];
    Arrays.setAll(vector, entry);
    return vector;
  }

  public static double[] appended(double[] values, double... more) {
    double[] longer = Arrays.copyOf(values, values.length + more.length);
    System.arraycopy(more, 0, longer, values.length, more.length);
    return longer;
  }

  /** Returns the first index with the largest value. */
  public static int argMax(int size, IntToDoubleFunction value) {
    return IntStream.range(0, size)
        .boxed()
        .max(Comparator.comparingDouble(value::applyAsDouble))
        .orElseThrow();
  }

  public static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** Tests for a nonsingular M-matrix by elimination in place. Zeros survive an overflow. */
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

  /** Returns a matrix's eigenvalues, or none if the QR iteration fails. */
  public static List<Complex> eigenvalues(DMatrixRMaj matrix) {
    checkInterrupt();
    var decomposition = DecompositionFactory_DDRM.eig(matrix.numRows, false, false);
    if (!isFinite(matrix.data) || !decomposition.decompose(matrix.copy())) {
      return List.of();
    }
    return IntStream.range(0, matrix.numRows)
        .mapToObj(decomposition::getEigenvalue)
        .map(value -> new Complex(value.real, value.imaginary))
        .toList();
  }

  public static Complex entry(ZMatrixRMaj matrix, int row, int column) {
    return new Complex(matrix.getReal(row, column), matrix.getImag(row, column));
  }
}
