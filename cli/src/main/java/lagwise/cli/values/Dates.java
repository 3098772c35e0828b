package lagwise.cli.values;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import lagwise.io.DayCount;
import lagwise.models.Model;
import lagwise.solver.BadInputException;

/** Dates in flags and results. They are written year first, which cannot be misread. */
public final class Dates {

  private Dates() {}

  /** Returns whether a text has the shape of a date, and so is not read as a subtraction. */
  public static boolean looksLikeDate(String text) {
    return text.strip().matches("\\d+([-/.])\\w+\\1\\d+([ T].*)?");
  }

  public static LocalDateTime parse(String text) {
    String iso = text.strip().replace(' ', 'T');
    try {
      return iso.contains("T") ? LocalDateTime.parse(iso) : LocalDate.parse(iso).atStartOfDay();
    } catch (DateTimeParseException e) {
      throw new BadInputException("expected a date such as 2020-03-14");
    }
  }

  /** Reads a time that is a number, or a date if there is an origin. */
  public static double time(String text, Optional<LocalDateTime> origin) {
    if (!looksLikeDate(text)) {
      return Model.constant(text);
    }
    require(origin.isPresent(), "t = 0 has no date: give a number, or --origin DATE");
    return DayCount.days(origin.orElseThrow(), parse(text));
  }

  /** Replaces the dates in an expression by times. Without an origin, the model refuses them. */
  public static String replace(String expression, Optional<LocalDateTime> origin) {
    try {
      return origin.map(zero -> DayCount.replaceDates(expression, zero)).orElse(expression);
    } catch (DateTimeParseException e) {
      throw new BadInputException("a date in it is not in the calendar");
    }
  }

  public static String format(LocalDateTime origin, double days) {
    return DayCount.format(DayCount.date(origin, days));
  }
}
