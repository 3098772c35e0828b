package lagwise.io.internal.table;

import java.util.List;
import lagwise.io.internal.text.TextSource;

/**
 * Where a file's table is, and what separates its cells.
 *
 * @param headerLine without a header, the line above the first row
 * @param header the names of all the cells of a row, empty for one that has none
 * @param sample the first rows after the header that have content
 * @param hasTitle whether a line above the header is neither blank nor a comment
 */
public record Layout(
    char delimiter, long headerLine, List<String> header, List<Row> sample, boolean hasTitle) {
  /** A pass over the rows after the header. */
  public RowReader body(TextSource source) {
    RowReader rows = new RowReader(source, delimiter);
    Row row = headerLine == 0 ? null : rows.next();
    while (row != null && row.line() < headerLine) {
      row = rows.next();
    }
    return rows;
  }

  public boolean hasHeader() {
    return !String.join("", header).isEmpty();
  }

  /** Returns where the dates of a wide header start, if it ends in two or more; else its size. */
  static int firstDateColumn(List<String> names) {
    int first = names.size();
    while (first > 0 && DateText.isDate(names.get(first - 1))) {
      first--;
    }
    return names.size() - first >= 2 ? first : names.size();
  }
}
