package lagwise.io.internal.table;

import java.time.LocalDateTime;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.io.TableOptions.DateOrder;
import org.jspecify.annotations.Nullable;

/** Reads one column's dates under one order of day and month, learnt from the whole column. */
public final class DateReader {
  private static final Message EITHER_ORDER =
      Message.of("{} or {}", Setting.DATES.to(DateOrder.DMY), Setting.DATES.to(DateOrder.MDY));

  private static final Pattern YEAR_FIRST_OR_LAST =
      Pattern.compile("\\d\\d-\\d\\d-\\d\\d(?!\\d).*");
  private static final Pattern DOTTED = Pattern.compile("\\d\\d?\\. ?\\d\\d?\\..*");

  private final boolean given;
  private final Supplier<Stream<String>> column;
  private @Nullable DateOrder order;

  public DateReader(@Nullable DateOrder given, Supplier<Stream<String>> column) {
    this.given = given != null;
    this.order = given;
    this.column = column;
  }

  public LocalDateTime read(String cell) throws CellException {
    LocalDateTime dayFirst = DateText.parse(cell, DateOrder.DMY);
    LocalDateTime monthFirst = DateText.parse(cell, DateOrder.MDY);
    if (!Objects.equals(dayFirst, monthFirst) && order == null) {
      order = searchColumn(cell);
    }
    if (!given && YEAR_FIRST_OR_LAST.matcher(cell).matches()) {
      throw new CellException(
          cell, "could have its year first or last; write years in full, or give {}", EITHER_ORDER);
    }
    LocalDateTime date = order == DateOrder.MDY ? monthFirst : dayFirst;
    if (date != null) {
      return date;
    }
    if (dayFirst == null && monthFirst == null) {
      throw new CellException(cell, "is not a date such as 2020-03-14");
    }
    throw new CellException(
        cell,
        "is not a date with the {} first, as {}",
        order == DateOrder.MDY ? "month" : "day",
        given ? Message.of("{} says", Setting.DATES) : "others in its column have it");
  }

  /** Scans the whole column for its order, so that a conflict is found before any row is used. */
  private DateOrder searchColumn(String cell) throws CellException {
    var orders = column.get().map(DateText::impliedOrder).filter(Objects::nonNull);
    var implied = orders.distinct().limit(2).toList();
    if (implied.size() == 2) {
      throw new CellException(
          cell,
          "is in a column that mixes day-first and month-first dates; give {} to find the odd ones",
          EITHER_ORDER);
    }
    if (implied.size() == 1) {
      return Objects.requireNonNull(implied.get(0));
    }
    if (DOTTED.matcher(cell).matches()) {
      return DateOrder.DMY;
    }
    throw new CellException(
        cell,
        "could have the day or the month first, and no other date tells; give {}",
        EITHER_ORDER);
  }
}
