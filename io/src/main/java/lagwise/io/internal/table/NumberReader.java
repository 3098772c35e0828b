package lagwise.io.internal.table;

import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.UserText;
import lagwise.io.Numbers;
import lagwise.io.TableOptions.Decimal;
import lagwise.io.spi.NumberText;
import org.jspecify.annotations.Nullable;

/** Reads a file's numbers under one decimal mark, which it learns from the cells that show it. */
public final class NumberReader {
  private static final int CONFIRMING_ROWS = 1000;
  private static final Remedy POINT = Setting.DECIMAL.to(Decimal.POINT);
  private static final Remedy COMMA = Setting.DECIMAL.to(Decimal.COMMA);

  private final char delimiter;
  private final Supplier<Stream<List<String>>> allRows;
  private final Consumer<Diagnostic> warn;
  private @Nullable Decimal decimal;

  /** What settled the decimal mark, as the end of "the mark that ...". */
  private Message evidence = Message.of("{} says", Setting.DECIMAL);

  public NumberReader(
      @Nullable Decimal given,
      char delimiter,
      Supplier<Stream<List<String>>> allRows,
      Consumer<Diagnostic> warn) {
    this.delimiter = delimiter;
    this.allRows = allRows;
    this.decimal = given;
    this.warn = warn;
  }

  /** Returns the cell's finite number, or NaN for a missing value. */
  public double read(String cell, long line) throws CellException {
    double value = decimal == null ? readUndecided(cell, line) : NumberText.parse(cell, decimal);
    if (Double.isInfinite(value)) {
      throw new CellException(cell, "is too large a number");
    }
    if (Double.isNaN(value) && NumberText.isNumber(cell)) {
      throw new CellException(
          cell,
          "is not a number with the decimal {} that {}; use one mark throughout, or check {} or {}",
          decimal == Decimal.POINT ? "point" : "comma",
          evidence,
          POINT,
          COMMA);
    }
    if (Double.isNaN(value) && !NumberText.isMissing(cell)) {
      throw new CellException(cell, "is not a number");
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
      evidence = Message.of("line {} has", line);
    } else {
      decimal = searchFile(cell, point, comma);
      evidence = Message.text("the rest of the file has");
    }
    return decimal == Decimal.POINT ? point : comma;
  }

  private Decimal searchFile(String cell, double point, double comma) throws CellException {
    Set<Decimal> implied = EnumSet.noneOf(Decimal.class);
    Iterator<List<String>> rows = allRows.get().iterator();
    for (long count = 0; (implied.isEmpty() || count++ < CONFIRMING_ROWS) && rows.hasNext(); ) {
      for (String other : rows.next()) {
        boolean asPoint = !Double.isNaN(NumberText.parse(other, Decimal.POINT));
        if (asPoint == Double.isNaN(NumberText.parse(other, Decimal.COMMA))) {
          implied.add(asPoint ? Decimal.POINT : Decimal.COMMA);
        }
      }
    }
    if (implied.size() == 1) {
      return implied.iterator().next();
    }
    if (implied.isEmpty() && cell.contains(".") && delimiter != ';') {
      if (delimiter == '\t') {
        warn.accept(
            Code.AMBIGUOUS_DECIMAL_POINT.of(
                "'{cell}' was read with a decimal point; if the point groups thousands, give {}",
                UserText.printable(cell),
                COMMA));
      }
      return Decimal.POINT;
    }
    throw new CellException(
        cell,
        "could be {} or {}; give {} for the first or {} for the second",
        Numbers.format(point),
        Numbers.format(comma),
        POINT,
        COMMA);
  }
}
