package lagwise.analysis.internal.members;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.ParameterRows;
import lagwise.solver.BadInputException;

/** Sorts a table's rows into groups by some of its columns, numbered as they first appear. */
public final class RowGroups {
  final List<String> names = new ArrayList<>();

  /** The grouped columns' indices among the table's inputs followed by its carried columns. */
  private final int[] columns;

  private final Map<List<Object>, Integer> numbers = new HashMap<>();
  private final List<List<Object>> values = new ArrayList<>();
  private long[] sizes = new long[1];
  private long rows;
  private int latest;
  private boolean interleaved;

  /**
   * Starts with no rows.
   *
   * @param header the table's inputs, and then its carried columns
   * @param grouped the names that make groups, which need not be the table's
   */
  public RowGroups(List<String> header, List<String> grouped) {
    grouped.stream().filter(header::contains).forEach(names::add);
    columns = names.stream().mapToInt(header::indexOf).toArray();
    if (columns.length == 0) {
      values.add(List.of());
    }
  }

  /** Counts the row that a cursor has just read. */
  public void count(ParameterRows.Cursor cursor, double[] row) {
    int group = columns.length == 0 ? 0 : numbers.computeIfAbsent(key(cursor, row), this::newGroup);
    interleaved |= group < latest;
    latest = group;
    sizes[group]++;
    rows++;
  }

  int groupOf(ParameterRows.Cursor cursor, double[] row) {
    int group = columns.length == 0 ? 0 : numbers.getOrDefault(key(cursor, row), -1);
    if (group < 0) {
      throw new BadInputException(cursor.place() + ": the table changed while it was being read");
    }
    return group;
  }

  int groups() {
    return values.size();
  }

  List<Object> values(int group) {
    return values.get(group);
  }

  /** Returns how many rows there are. No table counts as one empty row. */
  long rows() {
    return Math.max(1, rows);
  }

  long rows(int group) {
    return Math.max(1, sizes[group]);
  }

  /** Returns whether some group's rows are not consecutive. */
  boolean areInterleaved() {
    return interleaved;
  }

  private List<Object> key(ParameterRows.Cursor cursor, double[] row) {
    List<Object> key = new ArrayList<>(columns.length);
    for (int column : columns) {
      // Adding 0 turns -0.0 into 0.0.
      key.add(
          column < row.length ? (Object) (row[column] + 0.0) : cursor.text(column - row.length));
    }
    return key;
  }

  private int newGroup(List<Object> key) {
    int group = Grouping.checkedCount(values.size() + 1) - 1;
    values.add(key);
    if (group == sizes.length) {
      sizes = Arrays.copyOf(sizes, 2 * group);
    }
    return group;
  }
}
