package lagwise.io.internal.cells;

import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.diagnostics.text.UserText;
import lagwise.io.TableOptions.Decimal;
import lagwise.io.internal.Numbers;
import lagwise.io.spi.NumberText;
import org.jspecify.annotations.Nullable;

/** Reads a file's numbers under one decimal mark, which it learns from the cells that show it. */
public final class NumberReader {
  private static final int ENOUGH_ROWS = 1000;

  private final char delimiter;
  private final Supplier<Stream<List<String>>> allRows;
  private final Consumer<String> warn;
  private @Nullable Decimal decimal;
  private String because = "TableOptions.withDecimal says";

  public NumberReader(
      @Nullable Decimal given,
      char delimiter,
      Supplier<Stream<List<String>>> allRows,
      Consumer<String> warn) {
    this.delimiter = delimiter;
    this.allRows = allRows;
    this.decimal = given;
    this.warn = warn;
  }

  public double read(String cell, long line) throws CellException {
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
              + "; use one mark throughout, or check TableOptions.withDecimal(POINT or COMMA)");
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
    Iterator<List<String>> rows = allRows.get().iterator();
    for (long count = 0; (shown.isEmpty() || count++ < ENOUGH_ROWS) && rows.hasNext(); ) {
      for (String other : rows.next()) {
        boolean asPoint = !Double.isNaN(NumberText.parse(other, Decimal.POINT));
        if (asPoint == Double.isNaN(NumberText.parse(other, Decimal.COMMA))) {
          shown.add(asPoint ? Decimal.POINT : Decimal.COMMA);
        }
      }
    }
    if (shown.size() == 1) {
      return shown.iterator().next();
    }
    if (shown.isEmpty() && cell.contains(".") && delimiter != ';') {
      if (delimiter == '\t') {
        warn.accept(
            UserText.quote(cell)
                + " was read with a decimal point; if the point groups thousands, give TableOptions.withDecimal(COMMA)");
      }
      return Decimal.POINT;
    }
    throw new CellException(
        cell,
        "could be "
            + Numbers.format(point)
            + " or "
            + Numbers.format(comma)
            + "; give TableOptions.withDecimal(POINT) for the first or TableOptions.withDecimal(COMMA) for the second");
  }
}
