package lagwise.analysis.stability.internal.collocation;

import java.util.Arrays;

/** The nonzero entries of a matrix row. Entries with the same column add up. */
public final class SparseRow {
  public int[] columns = new int[32];
  public double[] values = new double[32];
  public int count;

  static SparseRow of(double[] dense, int from, int to) {
    SparseRow row = new SparseRow();
    for (int column = from; column < to; column++) {
      if (dense[column] != 0) {
        row.add(column, dense[column]);
      }
    }
    return row;
  }

  void add(int column, double value) {
    if (count == columns.length) {
      columns = Arrays.copyOf(columns, 2 * count);
      values = Arrays.copyOf(values, 2 * count);
    }
    columns[count] = column;
    values[count++] = value;
  }

  double dot(double[] x) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += values[i] * x[columns[i]];
    }
    return sum;
  }

  void addTo(double[] dense, double factor) {
    for (int i = 0; i < count; i++) {
      dense[columns[i]] += factor * values[i];
    }
  }
}
