package lagwise.analysis.stability.internal.roots;

import org.ejml.data.DMatrixRMaj;
import org.hipparchus.complex.Complex;

/**
 * A complex square matrix whose entries lie near the diagonal, with room for the fill-in of partial
 * pivoting. Each row holds real and imaginary parts in turn.
 */
final class BandMatrix {
  final int size;
  final int bandwidth;
  private final double[][] rows;

  BandMatrix(int size, int bandwidth) {
    this.size = size;
    this.bandwidth = bandwidth;
    rows = new double[size][2 * Math.min(size, 3 * bandwidth + 1)];
  }

  /** Adds a complex multiple of a real matrix with no wider a band. */
  void add(Complex factor, DMatrixRMaj matrix) {
    double re = factor.getReal();
    double im = factor.getImaginary();
    for (int i = 0; i < size; i++) {
      int first = Math.max(0, i - bandwidth);
      for (int j = first; j < Math.min(size, i + bandwidth + 1); j++) {
        rows[i][2 * (j - first)] += re * matrix.data[i * size + j];
        rows[i][2 * (j - first) + 1] += im * matrix.data[i * size + j];
      }
    }
  }

  void setDiagonal(Complex value) {
    for (int i = 0; i < size; i++) {
      rows[i][index(i, i)] = value.getReal();
      rows[i][index(i, i) + 1] = value.getImaginary();
    }
  }

  Complex get(int row, int column) {
    return new Complex(rows[row][index(row, column)], rows[row][index(row, column) + 1]);
  }

  /** Returns the sum of an entry's absolute real and imaginary parts. */
  double magnitude(int row, int column) {
    return Math.abs(rows[row][index(row, column)]) + Math.abs(rows[row][index(row, column) + 1]);
  }

  /** Swaps row k with a later one, from column k on. */
  void swap(int k, int row) {
    for (int j = 0; j < length(k) && row != k; j++) {
      double value = rows[k][index(k, k) + j];
      rows[k][index(k, k) + j] = rows[row][index(row, k) + j];
      rows[row][index(row, k) + j] = value;
    }
  }

  /** Subtracts a multiple of a matrix's row k from a later row of this one, right of column k. */
  void subtract(int row, Complex factor, BandMatrix other, int k) {
    double re = factor.getReal();
    double im = factor.getImaginary();
    double[] target = rows[row];
    double[] source = other.rows[k];
    int shift = index(row, k) - index(k, k);
    for (int j = index(k, k) + 2, end = index(k, k) + length(k); j < end; j += 2) {
      target[j + shift] -= re * source[j] - im * source[j + 1];
      target[j + shift + 1] -= re * source[j + 1] + im * source[j];
    }
  }

  private int length(int k) {
    return 2 * Math.min(size - k, 2 * bandwidth + 1);
  }

  private int index(int row, int column) {
    return 2 * (column - Math.max(0, row - bandwidth));
  }
}
