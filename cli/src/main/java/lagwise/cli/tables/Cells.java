package lagwise.cli.tables;

import lagwise.analysis.stability.Equilibrium;
import lagwise.io.TableWriter;

/** Values as table cells. */
public final class Cells {
  private Cells() {}

  /** Writes numbers, with an empty cell for each NaN. */
  public static TableWriter write(TableWriter table, double... values) {
    for (double value : values) {
      if (Double.isNaN(value)) {
        table.empty();
      } else {
        table.number(value);
      }
    }
    return table;
  }

  /** Writes the verdict and the leading root, whose cells are empty if there is none. */
  public static TableWriter write(TableWriter table, Equilibrium one) {
    return write(table.text(one.verdict().label()), one.leadingRoot().re(), one.leadingRoot().im());
  }
}
