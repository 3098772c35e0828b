package lagwise.files;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.DoubleSummaryStatistics;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.io.DayCount;
import lagwise.io.Numbers;
import lagwise.io.TableReader;
import org.jspecify.annotations.Nullable;

/** A table's times: plain numbers, written dates, or the serial dates of a spreadsheet. */
final class TimeColumn {
  /** Spreadsheets count days from the end of 1899. */
  private static final double SERIAL_OF_1970 = 25_569;

  private static final double SERIAL_OF_2050 = 54_789;
  private static final double MIN_SERIAL = 1_000;
  private static final double MAX_SERIAL = 110_000;

  private final TableReader table;
  private final int column;
  private final boolean isWritten;
  final boolean isSerial;

  /**
   * Finds out what a column holds, and rewinds the table.
   *
   * @param isUsed whether the table's current row counts
   */
  TimeColumn(
      String file,
      TableReader table,
      int column,
      @Nullable LocalDateTime origin,
      BooleanSupplier isUsed,
      Consumer<Diagnostic> diagnostics) {
    this.table = table;
    this.column = column;
    isWritten = table.holdsDates(column);
    isSerial = !isWritten && holdsSerialDates(file, origin, isUsed, diagnostics);
    table.rewind();
  }

  boolean isDated() {
    return isWritten || isSerial;
  }

  /** Returns the current row's number, or for a date its seconds since 1970. */
  double read() {
    if (isWritten) {
      return seconds(table.date(column));
    }
    return isSerial ? secondsOfSerial(table.number(column)) : table.number(column);
  }

  static double seconds(LocalDateTime date) {
    return (double) date.toEpochSecond(ZoneOffset.UTC);
  }

  static double secondsOfSerial(double serial) {
    return Math.rint((serial - SERIAL_OF_1970) * DayCount.SECONDS_PER_DAY);
  }

  static LocalDateTime date(double seconds) {
    return LocalDateTime.ofEpochSecond((long) seconds, 0, ZoneOffset.UTC);
  }

  /**
   * Numbers are taken as serial dates if, read so, they lie ten times nearer to the origin than as
   * days counted from it.
   */
  private boolean holdsSerialDates(
      String file,
      @Nullable LocalDateTime origin,
      BooleanSupplier isUsed,
      Consumer<Diagnostic> diagnostics) {
    DoubleSummaryStatistics times = new DoubleSummaryStatistics();
    while (table.next()) {
      if (isUsed.getAsBoolean()) {
        times.accept(table.number(column));
        if (times.getMin() < MIN_SERIAL || times.getMax() > MAX_SERIAL) {
          return false;
        }
      }
    }
    if (times.getCount() == 0) {
      return false;
    }
    double first = times.getMin();
    double last = times.getMax();
    String date = DayCount.format(date(secondsOfSerial(first)));
    Message serialDates =
        Message.of("spreadsheet serial dates ({} is {date})", Numbers.format(first), date);
    if (origin != null) {
      double zero = SERIAL_OF_1970 + seconds(origin) / DayCount.SECONDS_PER_DAY;
      if (Math.max(first - zero, zero - last) < first / 10) {
        String template =
            "{file}: the times were read as {}; if they are plain numbers, leave out {}";
        diagnostics.accept(Code.SERIAL_DATES.of(template, file, serialDates, Setting.ORIGIN));
        return true;
      }
    }
    if (first >= SERIAL_OF_1970 && last <= SERIAL_OF_2050) {
      String template =
          "{file}: the times were read as plain numbers, but look like {}; if they are, save them as"
              + " dates, or set {} to a date near them";
      diagnostics.accept(Code.SERIAL_DATES.of(template, file, serialDates, Setting.ORIGIN));
    }
    return false;
  }
}
