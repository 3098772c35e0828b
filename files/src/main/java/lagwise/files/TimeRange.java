package lagwise.files;

import java.time.LocalDate;
import java.time.LocalTime;
import lagwise.solver.BadInputException;

/** The times to keep, both ends included: numbers, or for dates the seconds since 1970. */
record TimeRange(double first, double last, boolean isOfDates) {
  TimeRange {
    if (!(first <= last)) {
      throw new BadInputException("the range ends before it starts");
    }
  }

  static TimeRange ofDays(LocalDate first, LocalDate last) {
    return new TimeRange(
        TimeColumn.seconds(first.atStartOfDay()),
        TimeColumn.seconds(last.atTime(LocalTime.MAX)),
        true);
  }
}
