package lagwise.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import lagwise.io.Numbers;

/**
 * A table as it travels: a block of doubles for each column, with NaN for an empty cell.
 *
 * @param values one block for each column
 */
record Table(int rows, List<Column> columns, List<double[]> values) {
  private static final String KEY = "$table";

  /**
   * What a column's doubles mean.
   *
   * @param type {@code number}, or {@code text} for indices into the levels; in a reply also {@code
   *     integer}, or {@code date} for seconds since 1970 without a time zone
   */
  record Column(String name, String type, List<String> levels) {}

  static boolean isTable(JsonElement value) {
    return value.isJsonObject() && value.getAsJsonObject().has(KEY);
  }

  /** Reads a request's value, whose columns lie among that request's numbers. */
  static Table of(JsonElement value, double[] numbers) {
    JsonObject header = value.getAsJsonObject().getAsJsonObject(KEY);
    int rows = header.get("rows").getAsInt();
    int start = header.get("offset").getAsInt();
    List<Column> columns = new ArrayList<>();
    List<double[]> values = new ArrayList<>();
    for (JsonElement element : header.getAsJsonArray("columns")) {
      JsonObject column = element.getAsJsonObject();
      List<String> levels = new ArrayList<>();
      if (column.has("levels")) {
        column.getAsJsonArray("levels").forEach(level -> levels.add(level.getAsString()));
      }
      columns.add(
          new Column(column.get("name").getAsString(), column.get("type").getAsString(), levels));
      values.add(Arrays.copyOfRange(numbers, start, start + rows));
      start += rows;
    }
    return new Table(rows, columns, values);
  }

  List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  /**
   * Returns CSV whose numbers read back to the same bits. A {@code TableWriter} would alter the
   * text that a spreadsheet takes for a formula.
   */
  byte[] csv() {
    StringJoiner header = new StringJoiner(",", "", "\n");
    names().forEach(name -> header.add(quoted(name)));
    StringBuilder text = new StringBuilder(header.toString());
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns.size(); column++) {
        text.append(column > 0 ? "," : "").append(cell(column, values.get(column)[row]));
      }
      text.append('\n');
    }
    return text.toString().getBytes(UTF_8);
  }

  private String cell(int column, double value) {
    if (Double.isNaN(value)) {
      // Readers skip a blank line.
      return columns.size() == 1 ? "NA" : "";
    }
    Column kind = columns.get(column);
    return kind.type().equals("text")
        ? quoted(kind.levels().get((int) value))
        : Numbers.format(value);
  }

  private static String quoted(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }
}
