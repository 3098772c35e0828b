package lagwise.models;

import java.util.List;
import lagwise.solver.BadInputException;

/** Supplies the data of a model's {@code input} statements, matrices and schedules. */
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

  /** One number of a matrix. Rows and columns count from 0. */
  record Entry(int row, int column, double value) {}

  /**
   * Returns the entries of {@code matrix(file)}, in any order. Those that are left out are 0.
   *
   * @param rows the values of the first index, as its elements are named: 1, 2, ... or labels
   * @param columns those of the second index; for a vector it is empty, and every column is 0
   * @throws BadInputException if the file cannot be read, or has another shape or other labels
   */
  default List<Entry> matrix(String file, List<String> rows, List<String> columns) {
    throw new BadInputException("this model reads a matrix, so parse it with InputTables.matrix");
  }

  /** Returns the header of a schedule, which a model names as {@code rows(file, ...)}. */
  default List<String> columns(String file) {
    throw new BadInputException(
        "this model reads a schedule, so parse it with InputTables.columns and schedule");
  }

  /**
   * Returns the rows of {@code rows(file, timeColumn)}, in the file's order. Each has its time, and
   * then its values in these columns, with NaN for an empty cell.
   */
  default List<double[]> schedule(String file, String timeColumn, List<String> valueColumns) {
    throw new BadInputException(
        "this model reads a schedule, so parse it with InputTables.columns and schedule");
  }

  /**
   * Returns the text of a file that holds an external model of SBML.
   *
   * @param file a relative path starts at the model's folder
   * @throws BadInputException if it cannot be read
   */
  default String text(String file) {
    throw new BadInputException("this model reads another file, so parse it with InputTables.text");
  }

  /** Says where a row of a {@link #schedule} is, for messages. Rows count from 0. */
  default String place(String file, int row) {
    return file + ", row " + (row + 1);
  }

  /** Returns a supplier that has no tables. */
  static InputTables none() {
    return (file, timeColumn, valueColumn) -> {
      throw new BadInputException("this model reads a table, so parse it with InputTables");
    };
  }
}
