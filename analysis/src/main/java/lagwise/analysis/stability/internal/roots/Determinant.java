package lagwise.analysis.stability.internal.roots;

import java.util.Arrays;
import java.util.Collections;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.ZMatrixRMaj;
import org.hipparchus.complex.Complex;

/**
 * What the argument principle needs of a matrix function's determinant at one point.
 *
 * @param phase its argument, modulo 2 pi
 * @param logDerivative the derivative of its logarithm; not finite if the matrix is singular
 */
record Determinant(double phase, Complex logDerivative) {
  /**
   * Eliminates with partial pivoting, and differentiates the elimination as it goes. A library's LU
   * would need a solve for each column on top, and would not skip the zeros of a sparse network.
   */
  static Determinant of(ZMatrixRMaj matrix, ZMatrixRMaj derivative) {
    Numerics.checkInterrupt();
    double[][] rows = rows(matrix);
    double[][] derivatives = rows(derivative);
    double phase = 0;
    Complex logDerivative = Complex.ZERO;
    for (int k = 0; k < rows.length; k++) {
      int pivot = pivotRow(rows, k);
      Collections.swap(Arrays.asList(rows), k, pivot);
      Collections.swap(Arrays.asList(derivatives), k, pivot);
      Complex inverse = entry(rows[k], k).reciprocal();
      Complex pivotDerivative = entry(derivatives[k], k);
      phase += entry(rows[k], k).getArgument() + (pivot == k ? 0 : Math.PI);
      logDerivative = logDerivative.add(pivotDerivative.multiply(inverse));
      for (int i = k + 1; i < rows.length; i++) {
        if (size(rows[i], k) != 0 || size(derivatives[i], k) != 0) {
          Complex factor = entry(rows[i], k).multiply(inverse);
          Complex factorDerivative =
              entry(derivatives[i], k).subtract(factor.multiply(pivotDerivative)).multiply(inverse);
          subtract(rows[i], factor, rows[k], k + 1);
          subtract(derivatives[i], factor, derivatives[k], k + 1);
          subtract(derivatives[i], factorDerivative, rows[k], k + 1);
        }
      }
    }
    return new Determinant(phase, logDerivative);
  }

  /** Returns the rows, with real and imaginary parts in turn. */
  private static double[][] rows(ZMatrixRMaj matrix) {
    int width = 2 * matrix.numCols;
    double[][] rows = new double[matrix.numRows][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(matrix.data, i * width, (i + 1) * width));
    return rows;
  }

  private static int pivotRow(double[][] rows, int column) {
    int pivot = column;
    for (int i = column + 1; i < rows.length; i++) {
      pivot = size(rows[i], column) > size(rows[pivot], column) ? i : pivot;
    }
    return pivot;
  }

  private static void subtract(double[] row, Complex factor, double[] other, int firstColumn) {
    double re = factor.getReal();
    double im = factor.getImaginary();
    for (int j = 2 * firstColumn; j < row.length; j += 2) {
      row[j] -= re * other[j] - im * other[j + 1];
      row[j + 1] -= re * other[j + 1] + im * other[j];
    }
  }

  private static double size(double[] row, int column) {
    return Math.abs(row[2 * column]) + Math.abs(row[2 * column + 1]);
  }

  private static Complex entry(double[] row, int column) {
    return new Complex(row[2 * column], row[2 * column + 1]);
  }
}
