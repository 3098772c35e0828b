package lagwise.io.internal.table;

import java.util.ArrayList;
import java.util.List;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.io.internal.cells.DateText;
import lagwise.io.spi.NumberText;

/**
 * Maps the columns that a reader shows to the cells of the file. A wide table, which has one column
 * for each date, is shown in long form.
 */
public final class Columns {
  private final Layout layout;
  private final List<String> names = new ArrayList<>();
  private final List<Integer> positions = new ArrayList<>();
  private final List<Integer> unnamed = new ArrayList<>();
  private final int firstDate;

  private Columns(Layout layout, int firstDate) {
    this.layout = layout;
    this.firstDate = firstDate;
  }

  /** Shows every cell, named or not. */
  public static Columns asWritten(Layout layout) {
    Columns columns = new Columns(layout, layout.header().size());
    layout.header().forEach(name -> columns.add(name, columns.names.size()));
    return columns;
  }

  public Columns(Layout layout) {
    this(layout, Layout.firstDateColumn(layout.header()));
    for (int position = 0; position < firstDate; position++) {
      String name = layout.header().get(position);
      if (position == 0 && (name.isEmpty() || name.equals("Unnamed: 0"))) {
        keepRowNamesIfUseful();
      } else if (name.isEmpty()) {
        unnamed.add(position);
      } else {
        add(name, position);
      }
    }
    if (isWide()) {
      add("date", firstDate);
      add("value", firstDate);
    }
  }

  /** Keeps the row names if they label the series of a wide table, or are the table's dates. */
  private void keepRowNamesIfUseful() {
    if (isWide()) {
      add("name", 0);
    } else if (sampleHoldsDates(0) && new NameMatcher(layout.header()).matches("date").isEmpty()) {
      add("date", 0);
    }
  }

  private void add(String name, int position) {
    names.add(name);
    positions.add(position);
  }

  public List<String> names() {
    return List.copyOf(names);
  }

  /** The positions of cells that have no name and so must be empty. */
  public List<Integer> unnamed() {
    return unnamed;
  }

  boolean isWide() {
    return firstDate < layout.header().size();
  }

  /** How many rows each of the file's rows becomes. */
  public int rowsPerRecord() {
    return isWide() ? layout.header().size() - firstDate : 1;
  }

  /** Whether the column is a wide table's dates, which stand in the header. */
  public boolean isInHeader(int column) {
    return isWide() && column == names.size() - 2;
  }

  public int position(int column, int dateIndex) {
    int position = positions.get(column);
    return position == firstDate ? position + dateIndex : position;
  }

  public boolean holdsDates(int column) {
    return isInHeader(column) || sampleHoldsDates(position(column, 0));
  }

  /** One date is enough, except for 20200314 and its like, which are numbers too. */
  private boolean sampleHoldsDates(int position) {
    List<String> cells =
        layout.sample().stream()
            .filter(row -> position < row.cells().size())
            .map(row -> row.cells().get(position))
            .filter(cell -> !NumberText.isMissing(cell))
            .toList();
    return (!cells.isEmpty() && cells.stream().allMatch(DateText::isDate))
        || cells.stream().anyMatch(cell -> !NumberText.isNumber(cell) && DateText.isDate(cell));
  }
}
