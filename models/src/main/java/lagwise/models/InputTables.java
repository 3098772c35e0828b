package lagwise.models;

import java.util.List;
import lagwise.solver.BadInputException;

/** Supplies the data of a model's {@code input} statements. */
@FunctionalInterface
public interface InputTables {
  /**
   * One row of a table.
   *
   * @param value NaN if the row has none, in which case it is left out with a warning
   */
  record Row(double time, double value) {}

  /**
   * Returns two columns of a file, with the rows in any order.
   *
   * @param file as the model spells it; a relative path starts at the model's folder
   * @throws BadInputException if the file or a column cannot be read
   */
  List<Row> read(String file, String timeColumn, String valueColumn);

  /** Returns a supplier that has no tables. */
  static InputTables none() {
    return (file, timeColumn, valueColumn) -> {
      throw new BadInputException("this model reads a table, so parse it with InputTables");
    };
  }
}
