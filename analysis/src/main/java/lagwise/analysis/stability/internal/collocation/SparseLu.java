package lagwise.analysis.stability.internal.collocation;

import java.util.stream.IntStream;

/**
 * LU factorisation with partial pivoting that skips zeros. With the nodes in time order, fill-in is
 * mostly confined to the delayed states' columns, so a dense library routine would spend nearly all
 * its work on zeros.
 */
public final class SparseLu {
  private final int[] permutation;
  private final SparseRow[] lower;
  private final SparseRow[] upper;
  private final double[] pivots;

  /** Factorises the matrix, overwriting it. If it is singular, solutions are not finite. */
  public SparseLu(double[][] rows) {
    int n = rows.length;
    permutation = IntStream.range(0, n).toArray();
    lower = new SparseRow[n];
    upper = new SparseRow[n];
    pivots = new double[n];
    int[] nonzeroRows = new int[n];
    for (int k = 0; k < n; k++) {
      int count = 0;
      int best = k;
      for (int i = k; i < n; i++) {
        double entry = rows[permutation[i]][k];
        if (entry != 0) {
          nonzeroRows[count++] = permutation[i];
          best = Math.abs(entry) > Math.abs(rows[permutation[best]][k]) ? i : best;
        }
      }
      int pivotRow = permutation[best];
      permutation[best] = permutation[k];
      permutation[k] = pivotRow;
      pivots[k] = rows[pivotRow][k];
      lower[k] = SparseRow.of(rows[pivotRow], 0, k);
      upper[k] = SparseRow.of(rows[pivotRow], k + 1, n);
      for (int i = 0; i < count; i++) {
        if (nonzeroRows[i] != pivotRow) {
          double[] row = rows[nonzeroRows[i]];
          row[k] /= pivots[k];
          upper[k].addTo(row, -row[k]);
        }
      }
    }
  }

  /** Returns how many entries the factors have. */
  long entries() {
    return IntStream.range(0, pivots.length)
        .mapToLong(k -> lower[k].count + upper[k].count + 1)
        .sum();
  }

  public double[] solve(double[] rhs) {
    double[] x = new double[rhs.length];
    for (int k = 0; k < x.length; k++) {
      x[k] = rhs[permutation[k]] - lower[k].dot(x);
    }
    for (int k = x.length - 1; k >= 0; k--) {
      x[k] = (x[k] - upper[k].dot(x)) / pivots[k];
    }
    return x;
  }
}
