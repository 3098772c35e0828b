package lagwise.analysis.internal.members;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.ParameterRows;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table in bounded memory: row by row, or the nth rows of all its groups together. For the
 * latter it holds a window of each group's rows, and starts the table again whenever it has read
 * past the beginning of the next window.
 */
final class RowWindow {
  private static final long MAX_BYTES = 1 << 26;

  /** A row of the table. It is reused once the window has moved on. */
  static final class Row {
    final double[] values;
    List<String> carried = List.of();
    long number;
    int group;
    long numberInGroup;

    Row(int width) {
      values = new double[width];
    }
  }

  private final @Nullable ParameterRows table;
  private final RowGroups groups;
  private final int carriedColumns;
  private final long length;
  private final List<List<Row>> windows = new ArrayList<>();

  /** How many rows of each group this pass has read. */
  private final long[] counts;

  private ParameterRows.@Nullable Cursor cursor;
  private Row latest;
  private long read;
  private long start;
  private long end;

  RowWindow(@Nullable ParameterRows table, RowGroups groups) {
    this(table, groups, Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / 8));
  }

  RowWindow(@Nullable ParameterRows table, RowGroups groups, long bytes) {
    this.table = table;
    this.groups = groups;
    latest = new Row(table == null ? 0 : table.names().size());
    carriedColumns = table == null ? 0 : table.carried().size();
    counts = new long[groups.groups()];
    long rowBytes = 80 + 8L * latest.values.length + 80L * carriedColumns;
    length = counts.length == 1 ? 1 : Math.max(1, bytes / rowBytes / counts.length);
  }

  /** Returns a row by its number in the table, which must not decrease between calls. */
  Row row(long number) {
    while (table != null && read <= number) {
      readNext(table);
    }
    return latest;
  }

  /** Returns a row by its number in a group, which must not decrease between calls. */
  Row row(int group, long numberInGroup) {
    if (table == null || counts.length == 1) {
      return row(numberInGroup);
    }
    if (numberInGroup >= end) {
      moveTo(numberInGroup, table);
    }
    return windows.get(group).get((int) (numberInGroup - start));
  }

  private void moveTo(long first, ParameterRows rows) {
    start = first;
    end = first + length;
    if (Arrays.stream(counts).anyMatch(count -> count > first)) {
      cursor = null;
      read = 0;
      Arrays.fill(counts, 0);
    }
    long missing = 0;
    for (int group = 0; group < counts.length; group++) {
      missing += Math.max(0, Math.min(end, groups.rows(group)) - start);
      if (group == windows.size()) {
        windows.add(new ArrayList<>());
      }
    }
    while (missing > 0) {
      readNext(rows);
      if (latest.numberInGroup >= start && latest.numberInGroup < end) {
        hold();
        missing--;
      }
    }
  }

  private void hold() {
    List<Row> window = windows.get(latest.group);
    int index = (int) (latest.numberInGroup - start);
    if (index == window.size()) {
      window.add(new Row(latest.values.length));
    }
    latest = window.set(index, latest);
  }

  private void readNext(ParameterRows rows) {
    ParameterRows.Cursor pass = cursor != null ? cursor : rows.open();
    cursor = pass;
    if (!pass.next(latest.values)) {
      throw new BadInputException("the table of members got shorter while it was being read");
    }
    latest.number = read++;
    latest.group = groups.groupOf(pass, latest.values);
    latest.numberInGroup = counts[latest.group]++;
    if (carriedColumns > 0) {
      latest.carried = IntStream.range(0, carriedColumns).mapToObj(pass::text).toList();
    }
  }
}
