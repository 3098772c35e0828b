package lagwise.io.chart;

import static java.time.temporal.ChronoUnit.DAYS;
import static java.time.temporal.ChronoUnit.HOURS;
import static java.time.temporal.ChronoUnit.MINUTES;
import static java.time.temporal.ChronoUnit.MONTHS;
import static java.time.temporal.ChronoUnit.SECONDS;
import static java.time.temporal.ChronoUnit.YEARS;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import lagwise.io.DayCount;
import lagwise.io.chart.TickChooser.Tick;

/** Ticks at whole hours, days, months or years, for an axis that counts days. */
final class DateTicks {

  /** Ticks are counted from this date. It is a Monday, so weekly ticks fall on Mondays. */
  private static final LocalDateTime EPOCH = LocalDateTime.of(2001, 1, 1, 0, 0);

  /**
   * A unit of time, with the date patterns of its labels.
   *
   * @param periodStartPattern for a compact label that starts the axis, or a new day or year
   * @param compactPattern for the other compact labels
   */
  private record Unit(
      ChronoUnit unit,
      String pattern,
      String periodStartPattern,
      String compactPattern,
      List<Integer> steps) {
    String compactLabel(LocalDateTime at, int step, boolean isFirst) {
      // Two long labels side by side would be crowded, so the first tick gets one only if the
      // second does not.
      boolean startsPeriod =
          isFirst ? isSamePeriod(at, at.plus(step, unit)) : !isSamePeriod(at, at.minus(step, unit));
      return format(at, startsPeriod ? periodStartPattern : compactPattern);
    }

    private boolean isSamePeriod(LocalDateTime one, LocalDateTime other) {
      return one.getYear() == other.getYear()
          && (unit.isDateBased() || one.getDayOfYear() == other.getDayOfYear());
    }
  }

  private static final List<Integer> YEAR_STEPS =
      List.of(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000);
  private static final List<Unit> UNITS =
      List.of(
          new Unit(
              SECONDS, "uuuu-MM-dd HH:mm:ss", "d MMM HH:mm:ss", "HH:mm:ss", List.of(1, 5, 15, 30)),
          new Unit(MINUTES, "uuuu-MM-dd HH:mm", "d MMM HH:mm", "HH:mm", List.of(1, 2, 5, 15, 30)),
          new Unit(HOURS, "uuuu-MM-dd HH:mm", "d MMM HH:mm", "HH:mm", List.of(1, 3, 6, 12)),
          new Unit(DAYS, "uuuu-MM-dd", "d MMM uuuu", "d MMM", List.of(1, 2, 3, 4, 7, 14, 21)),
          new Unit(MONTHS, "MMM uuuu", "MMM uuuu", "MMM", List.of(1, 2, 3, 4, 6)),
          new Unit(YEARS, "uuuu", "uuuu", "uuuu", YEAR_STEPS));

  private DateTicks() {}

  /** Returns sets of ticks from dense to sparse, and then the same sets with compact labels. */
  static List<List<Tick>> choices(LocalDateTime origin, AxisRange days) {
    LocalDateTime first =
        origin.plusSeconds((long) Math.ceil(days.min() * DayCount.SECONDS_PER_DAY));
    LocalDateTime last =
        origin.plusSeconds((long) Math.floor(days.max() * DayCount.SECONDS_PER_DAY));
    List<List<Tick>> choices = new ArrayList<>();
    List<List<Tick>> compactChoices = new ArrayList<>();
    for (Unit unit : UNITS) {
      LocalDateTime epoch = unit.unit == YEARS ? EPOCH.minusYears(1) : EPOCH;
      for (int step : unit.steps) {
        long before = (Math.floorDiv(unit.unit.between(epoch, first), step) - 1) * step;
        List<Tick> ticks = new ArrayList<>();
        List<Tick> compact = new ArrayList<>();
        for (LocalDateTime at = epoch.plus(before, unit.unit);
            !at.isAfter(last) && ticks.size() <= TickChooser.MAX_TICKS;
            at = at.plus(step, unit.unit)) {
          if (!at.isBefore(first)) {
            double day = DayCount.days(origin, at);
            ticks.add(new Tick(day, format(at, unit.pattern)));
            compact.add(new Tick(day, unit.compactLabel(at, step, compact.isEmpty())));
          }
        }
        choices.add(ticks);
        compactChoices.add(compact);
      }
    }
    choices.addAll(compactChoices);
    return choices;
  }

  private static String format(LocalDateTime at, String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(at);
  }
}
