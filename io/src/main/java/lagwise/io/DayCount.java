package lagwise.io;

import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.regex.Pattern;

/** Converts between dates and a model's time, which counts days from an origin. */
public final class DayCount {
  /** The length of every day: dates have no time zone. */
  public static final double SECONDS_PER_DAY = 86_400;

  private static final Pattern DATE =
      Pattern.compile("(?<![\\w\"])\\d{4}-\\d\\d-\\d\\d(T\\d\\d:\\d\\d(:\\d\\d)?)?(?![\\w\"])");

  private DayCount() {}

  /**
   * Replaces each ISO 8601 date in an expression by its time, so that a measure may be written
   * {@code max(I, 2024-03-10..2024-04-01)}.
   *
   * @throws java.time.format.DateTimeParseException if such a date is not in the calendar
   */
  public static String replaceDates(String expression, LocalDateTime origin) {
    return DATE.matcher(expression)
        .replaceAll(
            date -> {
              String iso = date.group(1) == null ? date.group() + "T00:00" : date.group();
              return Double.toString(days(origin, LocalDateTime.parse(iso)));
            });
  }

  /** Returns the days from the origin to a date, counted in whole seconds. */
  public static double days(LocalDateTime origin, LocalDateTime date) {
    return (double) Duration.between(origin, date).toSeconds() / SECONDS_PER_DAY;
  }

  /** Returns the date that lies this number of days after the origin, to the nearest second. */
  public static LocalDateTime date(LocalDateTime origin, double days) {
    return origin.plusSeconds(Math.round(days * SECONDS_PER_DAY));
  }

  /** Returns a date in ISO 8601, without its time of day if that is midnight. */
  public static String format(LocalDateTime date) {
    return date.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? date.toLocalDate().toString()
        : date.toString();
  }
}
