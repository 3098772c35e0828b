package lagwise.io;

import java.util.EnumSet;
import java.util.Set;
import java.util.function.Consumer;
import lagwise.io.TableOptions.Decimal;
import lagwise.io.internal.Names;
import lagwise.io.internal.Numbers;
import org.jspecify.annotations.Nullable;

/** Reads a file's numbers under one decimal mark, which it learns from the cells that show it. */
final class NumberReader {
  private static final int ENOUGH_ROWS = 1000;

  private final TextSource source;
  private final Layout layout;
  private final Consumer<String> warn;
  private @Nullable Decimal decimal;
  private String because = "--decimal says";

  NumberReader(TextSource source, Layout layout, @Nullable Decimal given, Consumer<String> warn) {
    this.source = source;
    this.layout = layout;
    this.decimal = given;
    this.warn = warn;
  }

  double read(String cell, long line) throws CellException {
    double value = decimal == null ? readUndecided(cell, line) : NumberText.parse(cell, decimal);
    if (Double.isInfinite(value)) {
      throw new CellException(cell, "is too large a number");
    }
    if (Double.isNaN(value) && NumberText.isNumber(cell)) {
      throw new CellException(
          cell,
          "is not a number with the decimal "
              + (decimal == Decimal.POINT ? "point" : "comma")
              + " that "
              + because
              + "; use one mark throughout, or check --decimal point|comma");
    }
    return value;
  }

  private double readUndecided(String cell, long line) throws CellException {
    double point = NumberText.parse(cell, Decimal.POINT);
    double comma = NumberText.parse(cell, Decimal.COMMA);
    if (Double.compare(point, comma) == 0) {
      return point;
    }
    if (Double.isNaN(point) || Double.isNaN(comma)) {
      decimal = Double.isNaN(comma) ? Decimal.POINT : Decimal.COMMA;
      because = "line " + line + " has";
    } else {
      decimal = searchFile(cell, point, comma);
      because = "the rest of the file has";
    }
    return decimal == Decimal.POINT ? point : comma;
  }

  private Decimal searchFile(String cell, double point, double comma) throws CellException {
    Set<Decimal> shown = EnumSet.noneOf(Decimal.class);
    Rows rows = layout.body(source);
    long count = 0;
    for (Row row; (shown.isEmpty() || count++ < ENOUGH_ROWS) && (row = rows.next()) != null; ) {
      for (String other : row.cells()) {
        boolean asPoint = !Double.isNaN(NumberText.parse(other, Decimal.POINT));
        if (!row.comment() && asPoint == Double.isNaN(NumberText.parse(other, Decimal.COMMA))) {
          shown.add(asPoint ? Decimal.POINT : Decimal.COMMA);
        }
      }
    }
    if (shown.size() == 1) {
      return shown.iterator().next();
    }
    if (shown.isEmpty() && cell.contains(".") && layout.delimiter() != ';') {
      if (layout.delimiter() == '\t') {
        warn.accept(
            Names.quote(cell)
                + " was read with a decimal point; if the point groups thousands, give --decimal comma");
      }
      return Decimal.POINT;
    }
    throw new CellException(
        cell,
        "could be "
            + Numbers.format(point)
            + " or "
            + Numbers.format(comma)
            + "; give --decimal point for the first or --decimal comma for the second");
  }
}
