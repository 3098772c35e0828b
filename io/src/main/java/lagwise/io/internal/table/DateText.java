package lagwise.io.internal.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.io.TableOptions.DateOrder;
import org.jspecify.annotations.Nullable;

/** The spellings of dates, with or without a time of day. */
final class DateText {
  private static final int MAX_LENGTH = 60;
  private static final String WEEKDAY = "(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\\.?,? +)?";
  private static final String PART = "(\\d{1,4}|[A-Z]{3,9})(?:ST|ND|RD|TH)?";
  private static final String GAP = "([-/.]|[.,]? +)";
  private static final String TIME =
      "(?:(?:T|,? +)(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?([AP]M)? ?(?:Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final Pattern SPELLING =
      Pattern.compile(WEEKDAY + PART + GAP + PART + GAP + "(\\d{1,4})" + TIME);
  private static final Pattern COMPACT = Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)");
  private static final Pattern SAS = Pattern.compile("(\\d\\d?)([A-Z]{3})(\\d{4})");

  private DateText() {}

  static boolean isDate(String cell) {
    return parse(cell, DateOrder.DMY) != null || parse(cell, DateOrder.MDY) != null;
  }

  /** Returns the only order in which this cell is a date, or null if there are two or none. */
  static @Nullable DateOrder impliedOrder(String cell) {
    boolean dayFirst = parse(cell, DateOrder.DMY) != null;
    boolean monthFirst = parse(cell, DateOrder.MDY) != null;
    return dayFirst == monthFirst ? null : dayFirst ? DateOrder.DMY : DateOrder.MDY;
  }

  /** Returns the date, or null. The order matters only where the spelling leaves it open. */
  static @Nullable LocalDateTime parse(String cell, DateOrder order) {
    if (cell.length() < 6 || cell.length() > MAX_LENGTH) {
      return null;
    }
    String text =
        cell.toUpperCase(Locale.ROOT).replace((char) 0xA0, ' ').replace((char) 0x202F, ' ');
    Matcher match = SPELLING.matcher(text);
    try {
      if (match.matches()) {
        return date(match.group(1), match.group(3), match.group(5), order).atTime(time(match));
      }
      if (match.usePattern(COMPACT).matches() || match.usePattern(SAS).matches()) {
        return date(match.group(1), match.group(2), match.group(3), order).atStartOfDay();
      }
      return null;
    } catch (DateTimeException | NumberFormatException e) {
      return null;
    }
  }

  private static LocalDate date(String first, String second, String third, DateOrder order) {
    if (!isWord(first) && first.length() == 4) {
      return LocalDate.of(year(first), month(second), Integer.parseInt(third));
    }
    boolean monthFirst = isWord(first) || (!isWord(second) && order == DateOrder.MDY);
    String day = monthFirst ? second : first;
    return LocalDate.of(year(third), month(monthFirst ? first : second), Integer.parseInt(day));
  }

  private static int year(String digits) {
    int year = Integer.parseInt(digits);
    return switch (digits.length()) {
      case 4 -> year;
      case 2 -> year + (year < 69 ? 2000 : 1900);
      default -> throw new DateTimeException("not a year");
    };
  }

  private static int month(String text) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(text)) {
        return month.getValue();
      }
    }
    return Integer.parseInt(text);
  }

  private static LocalTime time(Matcher match) {
    if (match.group(6) == null) {
      return LocalTime.MIDNIGHT;
    }
    int hour = Integer.parseInt(match.group(6));
    if (match.group(10) != null && hour <= 12) {
      hour = hour % 12 + (match.group(10).equals("PM") ? 12 : 0);
    }
    int second = Integer.parseInt(Objects.toString(match.group(8), "0"));
    int nano =
        Integer.parseInt((Objects.toString(match.group(9), "0") + "00000000").substring(0, 9));
    return LocalTime.of(hour, Integer.parseInt(match.group(7)), second, nano);
  }

  private static boolean isWord(String part) {
    return part.charAt(0) > '9';
  }
}
