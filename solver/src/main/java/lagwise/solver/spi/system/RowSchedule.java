package lagwise.solver.spi.system;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;

/**
 * Triggers an event once for each of a member's own rows of a table, in order of time.
 *
 * @param time a row's time, in terms of parameters and {@link #ROW}, which the assignments use too
 * @param keys choose a member's rows. The rows are sorted by them, so a member finds its own by
 *     bisection
 */
public record RowSchedule(int size, Expr time, List<Key> keys) implements Event.Trigger {
  /** The number of the row, from 0. */
  public static final Variable ROW = Variable.local(Integer.MAX_VALUE);

  /**
   * A column that must equal an expression of parameters.
   *
   * @param isWhole whether all cells are whole numbers. Any other value is then a mistake
   */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and compared by identity.
  public record Key(String column, double[] cells, boolean isWhole, Expr value) {
    public boolean allows(double wanted) {
      return isWhole ? wanted == Math.rint(wanted) : !Double.isNaN(wanted);
    }
  }

  /** Returns the first row whose keys have these values, if any row's have. */
  public int firstRow(double[] wanted) {
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(middle, wanted) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns whether there is such a row, and its keys have these values. */
  public boolean matches(int row, double[] wanted) {
    return row < size && compare(row, wanted) == 0;
  }

  private int compare(int row, double[] wanted) {
    int order = 0;
    for (int key = 0; order == 0 && key < wanted.length; key++) {
      order = Double.compare(keys.get(key).cells[row] + 0.0, wanted[key] + 0.0);
    }
    return order;
  }
}
