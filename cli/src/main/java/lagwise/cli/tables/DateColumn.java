package lagwise.cli.tables;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.cli.values.Dates;
import lagwise.io.TableWriter;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;

/** The last column of a table, which gives its times as dates. Absent without an origin. */
public record DateColumn(@Nullable LocalDateTime origin) {
  public static final String HELP = "With --origin: add a last column, date.";

  private static final double MAX_DAYS = 3e6;

  /** Returns the column if it is wanted, after checking that these times have dates. */
  public static DateColumn of(boolean isWanted, Optional<LocalDateTime> origin, Times times) {
    if (!isWanted) {
      return new DateColumn(null);
    }
    require(origin.isPresent(), "--date-column needs --origin DATE, the date of t = 0");
    require(
        Math.max(-times.from(), times.until()) <= MAX_DAYS,
        "--date-column: times count as days, and the limit is 3,000,000 from the origin");
    return new DateColumn(origin.orElseThrow());
  }

  public List<String> addTo(List<String> header) {
    if (origin == null) {
      return header;
    }
    require(!header.contains("date"), "--date-column: the result already has a column 'date'");
    return Stream.concat(header.stream(), Stream.of("date")).toList();
  }

  /** Adds the date of a time, and ends the row. */
  public void endRow(TableWriter writer, double time) {
    write(writer, time);
    writer.endRow();
  }

  /** Adds the date of a time, or an empty cell for NaN. */
  void write(TableWriter writer, double time) {
    if (origin != null) {
      writer.text(Double.isNaN(time) ? "" : Dates.format(origin, time));
    }
  }

  /** Returns the cell of each output time, or an empty list without the column. */
  List<String> cells(Times times) {
    LocalDateTime start = origin;
    return start == null
        ? List.of()
        : Arrays.stream(times.toArray()).mapToObj(time -> Dates.format(start, time)).toList();
  }
}
