package lagwise.io.internal.screen;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * Fits a block of rows to a window, and leaves nothing out. If wrapping the longest text is not
 * enough, the columns are split into parts, one below the other, that each begin with the labels.
 */
final class ScreenLayout {
  private static final int GAP = 2;

  /** Text is not wrapped to less than this width; the table is split instead. */
  private static final int MIN_TEXT_WIDTH = 24;

  private record Slot(ScreenColumn column, int width) {}

  private final int maxWidth;
  private final int rows;
  private final List<List<Slot>> parts = new ArrayList<>();

  /** Lays out the rows that the columns hold, given how many were shown before them. */
  ScreenLayout(List<ScreenColumn> columns, int maxWidth, long earlierRows, int rows) {
    this.maxWidth = maxWidth;
    this.rows = rows;
    List<Slot> whole = withLongestTextWrapped(columns);
    if (width(whole) <= maxWidth) {
      parts.add(whole);
    } else {
      split(columns, labels(columns, earlierRows));
    }
  }

  /** Returns the widths of each part's columns. */
  List<List<Integer>> shape() {
    return parts.stream().map(part -> part.stream().map(Slot::width).toList()).toList();
  }

  String text(boolean withHeader) {
    StringBuilder text = new StringBuilder();
    for (List<Slot> part : parts) {
      text.append(text.isEmpty() ? "" : "\n");
      if (withHeader) {
        append(part, column -> column.name, text);
      }
      for (int row = 0; row < rows; row++) {
        int at = row;
        append(part, column -> column.shown.get(at), text);
      }
    }
    return text.toString();
  }

  private List<Slot> withLongestTextWrapped(List<ScreenColumn> columns) {
    List<Slot> slots = new ArrayList<>(unwrapped(columns));
    int excess = width(slots) - maxWidth;
    columns.stream()
        .filter(column -> !column.isNumeric)
        .max(Comparator.comparingInt(column -> column.width))
        .filter(text -> excess > 0 && text.width - excess >= MIN_TEXT_WIDTH)
        .ifPresent(text -> slots.set(columns.indexOf(text), new Slot(text, text.width - excess)));
    return slots;
  }

  /** Returns the first columns of each part: the labels, or row numbers if those are too wide. */
  private List<Slot> labels(List<ScreenColumn> columns, long earlierRows) {
    List<Slot> labels = unwrapped(columns.stream().filter(column -> column.isLabel).toList());
    int longestNumber = columns.stream().mapToInt(column -> column.numberWidth).max().orElse(0);
    boolean leavesRoom = width(labels) <= Math.min(maxWidth / 2, maxWidth - GAP - longestNumber);
    if (labels.isEmpty() || (leavesRoom && labels.size() < columns.size())) {
      return labels;
    }
    ScreenColumn numbers = new ScreenColumn("row");
    for (int row = 1; row <= rows; row++) {
      numbers.raw.add(Long.toString(earlierRows + row));
    }
    numbers.prepare(false);
    return unwrapped(List.of(numbers));
  }

  private void split(List<ScreenColumn> columns, List<Slot> labels) {
    int room = Math.max(1, maxWidth - width(labels) - GAP);
    List<Slot> part = new ArrayList<>(labels);
    for (ScreenColumn column : columns) {
      Slot slot = new Slot(column, Math.max(column.numberWidth, Math.min(column.width, room)));
      if (labels.stream().anyMatch(label -> label.column.equals(column))) {
        continue;
      }
      if (part.size() > labels.size() && width(part) + GAP + slot.width > maxWidth) {
        parts.add(part);
        part = new ArrayList<>(labels);
      }
      part.add(slot);
    }
    parts.add(part);
  }

  /** Appends one row: text to the left and numbers to the right, on as many lines as it needs. */
  private static void append(
      List<Slot> part, Function<ScreenColumn, String> cellOf, StringBuilder text) {
    List<List<String>> cells =
        part.stream().map(slot -> ScreenText.wrap(cellOf.apply(slot.column), slot.width)).toList();
    int height = cells.stream().mapToInt(List::size).max().orElse(1);
    for (int level = 0; level < height; level++) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < part.size(); i++) {
        String piece = level < cells.get(i).size() ? cells.get(i).get(level) : "";
        String padding = " ".repeat(Math.max(0, part.get(i).width - ScreenText.width(piece)));
        line.append(part.get(i).column.isNumeric ? padding + piece : piece + padding);
        line.append(" ".repeat(GAP));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
  }

  private static List<Slot> unwrapped(List<ScreenColumn> columns) {
    return columns.stream().map(column -> new Slot(column, column.width)).toList();
  }

  private static int width(List<Slot> slots) {
    return slots.stream().mapToInt(slot -> slot.width + GAP).sum() - GAP;
  }
}
