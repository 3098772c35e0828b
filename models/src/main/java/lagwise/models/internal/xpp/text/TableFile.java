package lagwise.models.internal.xpp.text;

import java.util.List;
import java.util.function.Consumer;
import lagwise.models.InputTables.Row;
import lagwise.models.spi.XppautTable;

/** Forwards to {@link XppautTable}. */
public final class TableFile {
  private TableFile() {}

  public static boolean hasColumns(String timeColumn, String valueColumn) {
    return XppautTable.hasColumns(timeColumn, valueColumn);
  }

  public static List<Row> rows(String name, String text, String column, Consumer<String> warnings) {
    return XppautTable.rows(name, text, column, warning -> warnings.accept(warning.text()));
  }
}
