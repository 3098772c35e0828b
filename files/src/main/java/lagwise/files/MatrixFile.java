package lagwise.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.diagnostics.text.UserText;
import lagwise.files.MatrixLabels.Indices;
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
  private final List<String> firstColumn = new ArrayList<>();
  private List<String> header;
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
    header = table.columns().stream().skip(margin).toList();
    width = header.size();
    List<String> firstRow = List.of();
    for (; table.next(); height++) {
      if (height == 0) {
        firstRow = IntStream.range(margin, margin + width).mapToObj(table::text).toList();
      }
      if (height <= rows.size()) {
        firstColumn.add(table.text(margin));
      }
    }
    if (!hasColumnLabels() && height > 1 && holdsLabels(firstRow)) {
      startsWithLabels = true;
      header = firstRow;
      firstColumn.remove(0);
      height--;
    }
  }

  /** Returns whether it is a vector that runs down the file. */
  boolean hasRowForEachElement() {
    return columns.isEmpty() && height == rows.size();
  }

  /** Returns the nonzero entries, with rows and columns in the order of the model's indices. */
  List<Entry> entries() {
    int skipped = hasRowLabels() ? 1 : 0;
    int valueColumns = width - skipped;
    boolean isRowVector = columns.isEmpty() && height == 1 && rows.size() > 1;
    checkShape(valueColumns, isRowVector);
    List<String> columnLabels = hasColumnLabels() ? header.subList(skipped, width) : List.of();
    List<String> rowLabels = skipped == 1 ? firstColumn : List.of();
    Indices indices = indices(rowLabels, columnLabels, isRowVector);
    table.rewind();
    if (startsWithLabels) {
      table.next();
    }
    List<Entry> entries = new ArrayList<>();
    for (int row = 0; row < height && table.next(); row++) {
      for (int column = 0; column < valueColumns; column++) {
        int cell = margin + skipped + column;
        double value = table.text(cell).equals("0") ? 0 : table.number(cell);
        if (value != 0) {
          int index = indices.columns()[column];
          entries.add(
              isRowVector
                  ? new Entry(index, 0, value)
                  : new Entry(indices.rows()[row], index, value));
        }
      }
    }
    return entries;
  }

  private Indices indices(List<String> rowLabels, List<String> columnLabels, boolean isRowVector) {
    if (isRowVector) {
      return new Indices(new int[1], labels.indices(file, "column", columnLabels, rows));
    }
    if (rows.equals(columns)) {
      return labels.ofSquare(file, rowLabels, columnLabels, rows);
    }
    return new Indices(
        labels.indices(file, "row", rowLabels, rows),
        columns.isEmpty() ? new int[1] : labels.indices(file, "column", columnLabels, columns));
  }

  private static int margin(TableReader table) {
    int margin = (int) table.columns().stream().takeWhile(String::isEmpty).count();
    while (margin > 0 && table.next()) {
      margin =
          IntStream.range(0, margin).filter(i -> !table.text(i).isEmpty()).min().orElse(margin);
    }
    table.rewind();
    return margin;
  }

  private void checkShape(int valueColumns, boolean isRowVector) {
    int expectedColumns = isRowVector ? rows.size() : Math.max(1, columns.size());
    if (valueColumns == expectedColumns && (isRowVector || height == rows.size())) {
      return;
    }
    String need =
        columns.isEmpty()
            ? "its index needs one row or one column of " + rows.size()
            : "its indices need " + rows.size() + " x " + columns.size();
    String hint = "";
    if (hasColumnLabels()) {
      hint = "; the row " + UserText.list(header) + " was read as labels";
    } else if (height == rows.size() + 1 || valueColumns == expectedColumns + 1) {
      hint = "; labels that are numbers need a first row that starts with an empty cell or a word";
    }
    throw new BadInputException(
        "%s has %d x %d numbers (rows x columns), but %s%s"
            .formatted(file, height, valueColumns, need, hint));
  }

  private boolean hasColumnLabels() {
    return header.stream().anyMatch(label -> !label.isEmpty());
  }

  /**
   * Returns whether a first row of numbers is a row of labels: its first cell is empty or text, or
   * it has just the labels of the model's index.
   */
  private boolean holdsLabels(List<String> firstRow) {
    boolean isExtra =
        height == rows.size() + 1 || (columns.isEmpty() && height == 2 && width > rows.size());
    String corner = firstRow.get(0);
    if (width > 1
        && (corner.isEmpty() || (isText(corner) && (isExtra || !isText(firstColumn.get(1)))))) {
      return true;
    }
    List<String> expected = columns.isEmpty() ? rows : columns;
    return !MatrixLabels.isNumbering(expected) && Set.copyOf(firstRow).equals(Set.copyOf(expected));
  }

  private boolean hasRowLabels() {
    if (width == 1) {
      return false;
    }
    if (2 * firstColumn.stream().filter(MatrixFile::isText).count() > firstColumn.size()) {
      return true;
    }
    int expectedColumns = columns.isEmpty() ? (height == 1 ? rows.size() : 1) : columns.size();
    boolean namesRows =
        MatrixLabels.isNumbering(firstColumn) || Set.copyOf(firstColumn).equals(Set.copyOf(rows));
    return hasColumnLabels()
        && (header.get(0).isEmpty()
            || (startsWithLabels && width > expectedColumns)
            || (width == expectedColumns + 1 && height > 1 && namesRows));
  }

  private static boolean isText(String cell) {
    return !NumberText.isNumber(cell) && !NumberText.isMissing(cell);
  }
}
