package lagwise.analysis;

import java.util.Iterator;
import java.util.List;
import lagwise.solver.BadInputException;

/**
 * A table of members, one a row, that need not fit in memory. An ensemble reads it at least twice:
 * to check and count the rows, and to run them.
 */
public interface ParameterRows {
  /** One pass over the rows. */
  interface Cursor {
    /** Puts the next row's values into the array, or returns false at the end. */
    boolean next(double[] values);

    /** Says where the last row is, for messages, such as {@code members.csv, line 7}. */
    String place();

    /** Returns the last row's cell in one of the {@link ParameterRows#carried()} columns. */
    default String text(int column) {
      throw new IndexOutOfBoundsException(column);
    }
  }

  /** Returns the parameter or state that each column gives. */
  List<String> names();

  /** Returns the names of further columns, such as an ID, whose text stays with each member. */
  default List<String> carried() {
    return List.of();
  }

  /**
   * Returns whether a row with impossible values, such as a negative delay, only fails its own
   * member, as an impossible draw does. By default it is refused before anything is run.
   */
  default boolean allowsImpossibleRows() {
    return false;
  }

  /** Starts a pass from the first row. An earlier pass is not used again. */
  Cursor open();

  /**
   * Returns every row of this table with every row of another, whose rows change faster.
   *
   * @throws BadInputException if they have a column in common
   */
  default ParameterRows crossedWith(ParameterRows other) {
    return new CrossedRows(this, other);
  }

  /** Returns the table whose rows an iterable gives, such as a list. */
  static ParameterRows of(List<String> names, Iterable<double[]> rows) {
    List<String> columns = List.copyOf(names);
    return new ParameterRows() {
      @Override
      public List<String> names() {
        return columns;
      }

      @Override
      public Cursor open() {
        return cursor(rows.iterator());
      }
    };
  }

  private static Cursor cursor(Iterator<double[]> rows) {
    return new Cursor() {
      private long read;

      @Override
      public boolean next(double[] values) {
        if (!rows.hasNext()) {
          return false;
        }
        double[] row = rows.next();
        read++;
        if (row.length != values.length) {
          throw new BadInputException(
              place() + " has " + row.length + " values for " + values.length + " names");
        }
        System.arraycopy(row, 0, values, 0, row.length);
        return true;
      }

      @Override
      public String place() {
        return "row " + read;
      }
    };
  }
}
