package lagwise.models.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.models.InputTables.Row;
import lagwise.models.internal.xpp.Numerals;
import lagwise.solver.BadInputException;

/**
 * Reads the file of an XPPAUT {@code table}: the number of points, the two ends and the values, one
 * to a line. It has no header, so a model asks for its columns by the names that are defined here.
 */
public final class XppautTable {
  public static final String POINTS = "xppaut x";
  public static final String VALUES = "xppaut y";

  /** All 1 if each value is held until the next, else all 0. */
  public static final String STEPS = "xppaut steps";

  private static final int HEAD = 3;
  private static final int MAX_POINTS = 1_000_000;

  private final String name;
  private final List<String> lines;

  private XppautTable(String name, String text) {
    this.name = name;
    this.lines = text.stripTrailing().lines().map(String::strip).toList();
  }

  public static boolean hasColumns(String timeColumn, String valueColumn) {
    return timeColumn.equals(POINTS) && Set.of(VALUES, STEPS).contains(valueColumn);
  }

  /** Returns the points of a table, with one of its columns. */
  public static List<Row> rows(
      String name, String text, String column, Consumer<Diagnostic> warnings) {
    XppautTable file = new XppautTable(name, text);
    int points = file.points();
    double low = file.number(1, 0);
    double high = file.number(2, 0);
    double step = (high - low) / (points - 1);
    if (!(step > 0 && Double.isFinite(step))) {
      throw file.error(2, "the upper end must be above the lower one");
    }
    int given = file.lines.size() - HEAD;
    if (given < points && column.equals(VALUES)) {
      String form = "{file}:{line}: only {given} of {points} values follow; the last is repeated";
      warnings.accept(Code.XPPAUT_READING.of(form, name, 1, given, points));
    }
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < points; i++) {
      int line = HEAD + Math.min(i, given - 1);
      double value = column.equals(VALUES) ? file.number(line, 0) : file.markLength();
      rows.add(new Row(i == points - 1 ? high : low + i * step, value));
    }
    return rows;
  }

  private int points() {
    if (lines.size() <= HEAD) {
      throw error(0, "expected the number of points, the two ends and the values, one to a line");
    }
    if (lines.get(0).matches("s *+\\d.*")) {
      throw error(0, "cubic splines are not supported; without the 's', lines join the points");
    }
    double points = number(0, markLength());
    if (points < 2 || points > MAX_POINTS) {
      throw error(0, "a table has from 2 to 1,000,000 points");
    }
    return (int) points;
  }

  /** An {@code i} before the number of points marks a table of steps. */
  private int markLength() {
    return lines.get(0).startsWith("i") ? 1 : 0;
  }

  /** A remark may follow a number, but no second number, which XPPAUT would drop. */
  private double number(int line, int from) {
    String[] words = lines.get(line).substring(from).split("#", 2)[0].strip().split("[\\s,;]++", 3);
    boolean isOne =
        Numerals.isNumber(words[0]) && (words.length == 1 || !Numerals.isNumber(words[1]));
    if (!isOne || Double.isInfinite(Double.parseDouble(words[0]))) {
      throw error(line, "expected one number, but found " + UserText.quote(lines.get(line)));
    }
    return Double.parseDouble(words[0]);
  }

  private BadInputException error(int line, String message) {
    return new BadInputException(Message.of("{file}:{line}: {}", name, line + 1, message));
  }
}
