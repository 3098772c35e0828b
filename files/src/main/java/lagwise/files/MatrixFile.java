package lagwise.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.diagnostics.text.UserText;
import lagwise.files.MatrixLabels.Places;
import lagwise.io.TableReader;
import lagwise.io.spi.NumberText;
import lagwise.models.InputTables.Entry;
import lagwise.solver.BadInputException;

/** Reads a matrix or a vector, with or without labels above it and to its left. */
final class MatrixFile {
  private final String file;
  private final TableReader table;
  private final List<String> rows;
  private final List<String> columns;
  private final MatrixLabels labels;

  /** The empty columns at the left, as in a sheet whose table starts at B2. */
  private final int margin;

  private final int width;
  private final List<String> left = new ArrayList<>();
  private List<String> top;
  private int height;
  private boolean startsWithLabels;

  /** Finds the file's shape. For a vector, there are no columns. */
  MatrixFile(
      String file,
      TableReader table,
      List<String> rows,
      List<String> columns,
      MatrixLabels labels) {
    this.file = file;
    this.table = table;
    this.rows = rows;
    this.columns = columns;
    this.labels = labels;
    margin = margin(table);
    top = table.columns().stream().skip(margin).toList();
    width = top.size();
    List<String> firstRow = List.of();
    for (; table.next(); height++) {
      if (height == 0) {
        firstRow =
            IntStream.range(0, width).mapToObj(column -> table.text(margin + column)).toList();
      }
      if (height <= rows.size()) {
        left.add(table.text(margin));
      }
    }
    if (!hasTop() && height > 1 && holdsLabels(firstRow)) {
      startsWithLabels = true;
      top = firstRow;
      left.remove(0);
      height--;
    }
  }

  /** Returns whether it is a vector that runs down the file. */
  boolean hasRowForEachElement() {
    return columns.isEmpty() && height == rows.size();
  }

  /** Returns the entries that are not 0, at the places of the indices' values. */
  List<Entry> entries() {
    int skipped = hasLeft() ? 1 : 0;
    int across = width - skipped;
    boolean lies = columns.isEmpty() && height == 1 && rows.size() > 1;
    checkShape(across, lies);
    List<String> above = hasTop() ? top.subList(skipped, width) : List.of();
    List<String> beside = skipped == 1 ? left : List.of();
    Places places = places(beside, above, lies);
    table.rewind();
    if (startsWithLabels) {
      table.next();
    }
    List<Entry> entries = new ArrayList<>();
    for (int row = 0; row < height && table.next(); row++) {
      for (int column = 0; column < across; column++) {
        int cell = margin + skipped + column;
        double value = table.text(cell).equals("0") ? 0 : table.number(cell);
        if (value != 0) {
          entries.add(
              lies
                  ? new Entry(places.columns[column], 0, value)
                  : new Entry(places.rows[row], places.columns[column], value));
        }
      }
    }
    return entries;
  }

  private Places places(List<String> beside, List<String> above, boolean lies) {
    if (lies) {
      return new Places(new int[1], labels.places(file, "column", above, rows));
    }
    if (rows.equals(columns)) {
      return labels.ofSquare(file, beside, above, rows);
    }
    return new Places(
        labels.places(file, "row", beside, rows),
        columns.isEmpty() ? new int[1] : labels.places(file, "column", above, columns));
  }

  private static int margin(TableReader table) {
    int margin = (int) table.columns().stream().takeWhile(String::isEmpty).count();
    while (margin > 0 && table.next()) {
      margin =
          (int)
              IntStream.range(0, margin).takeWhile(column -> table.text(column).isEmpty()).count();
    }
    table.rewind();
    return margin;
  }

  private void checkShape(int across, boolean lies) {
    int wanted = lies ? rows.size() : Math.max(1, columns.size());
    if (across == wanted && (lies || height == rows.size())) {
      return;
    }
    String need =
        columns.isEmpty()
            ? "its index needs one row or one column of " + rows.size()
            : "its indices need " + rows.size() + " x " + columns.size();
    String hint = "";
    if (hasTop()) {
      hint = "; the row " + UserText.list(top) + " was read as labels";
    } else if (height == rows.size() + 1 || across == wanted + 1) {
      hint = "; labels that are numbers need a first row that starts with an empty cell or a word";
    }
    throw new BadInputException(
        "%s has %d x %d numbers (rows x columns), but %s%s"
            .formatted(file, height, across, need, hint));
  }

  private boolean hasTop() {
    return top.stream().anyMatch(label -> !label.isEmpty());
  }

  /** Numbers are labels beside a corner that is not one, or if they spell an index's labels. */
  private boolean holdsLabels(List<String> firstRow) {
    boolean isExtra =
        height == rows.size() + 1 || (columns.isEmpty() && height == 2 && width > rows.size());
    String corner = firstRow.get(0);
    if (width > 1 && (corner.isEmpty() || (isText(corner) && (isExtra || !isText(left.get(1)))))) {
      return true;
    }
    List<String> across = columns.isEmpty() ? rows : columns;
    return !MatrixLabels.isNumbering(across) && Set.copyOf(firstRow).equals(Set.copyOf(across));
  }

  private boolean hasLeft() {
    if (width == 1) {
      return false;
    }
    if (2 * left.stream().filter(MatrixFile::isText).count() > left.size()) {
      return true;
    }
    int wanted = columns.isEmpty() ? (height == 1 ? rows.size() : 1) : columns.size();
    boolean namesRows = MatrixLabels.isNumbering(left) || Set.copyOf(left).equals(Set.copyOf(rows));
    return hasTop()
        && (top.get(0).isEmpty()
            || (startsWithLabels && width > wanted)
            || (width == wanted + 1 && height > 1 && namesRows));
  }

  private static boolean isText(String cell) {
    return !NumberText.isNumber(cell) && !NumberText.isMissing(cell);
  }
}
