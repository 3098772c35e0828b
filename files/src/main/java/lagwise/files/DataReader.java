package lagwise.files;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.fit.Series;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.io.DayCount;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads the series that a {@link DataFile} asks for, in one pass over the table for each. */
final class DataReader {
  /** An expression of the model, and the column that observes it. */
  record Observed(String expression, String column) {}

  /** The times to keep, both ends included: numbers, or for dates the seconds since 1970. */
  record TimeRange(double first, double last, boolean isOfDates) {
    TimeRange {
      require(first <= last, "the range ends before it starts");
    }
  }

  /** The settings of a {@link DataFile}, which changes only a fresh copy. */
  static final class Request implements Cloneable {
    final Path file;
    final String timeColumn;
    List<Observed> observed = List.of();
    List<String> conditions = List.of();
    TableOptions options = TableOptions.DETECT;
    @Nullable LocalDateTime origin;
    @Nullable TimeRange range;
    boolean allowsReplicates;

    Request(Path file, String timeColumn) {
      this.file = file;
      this.timeColumn = timeColumn;
    }

    Request copy() {
      try {
        Request copy = (Request) clone();
        copy.observed = new ArrayList<>(observed);
        copy.conditions = new ArrayList<>(conditions);
        return copy;
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }

  /** For dates, the time is in seconds since 1970. */
  private record Point(double time, double value, long line) {}

  private final Request request;
  private final String file;
  private final TableReader table;
  private final int time;
  private final List<DataColumn> columns;
  private final TimeColumn times;
  private final double first;
  private final double last;
  private final Set<Diagnostic> diagnostics = new LinkedHashSet<>();

  DataReader(Request request, TableReader table) {
    this.request = request;
    this.table = table;
    time = table.column(request.timeColumn);
    columns =
        request.observed.stream()
            .map(one -> DataColumn.parse(table, one.column(), request.conditions))
            .toList();
    BooleanSupplier isUsed = () -> columns.stream().anyMatch(DataColumn::keepsRow);
    file = request.file.toString();
    times = new TimeColumn(file, table, time, request.origin, isUsed, diagnostics::add);
    TimeRange all =
        new TimeRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, times.isDated());
    TimeRange range = request.range == null ? all : request.range;
    boolean kindsDiffer = range.isOfDates() != times.isDated();
    if (kindsDiffer && !times.isSerial) {
      String kind = times.isDated() ? "dates" : "numbers";
      throw error(
          "the column '{column}' holds {}, so the range needs them too", request.timeColumn, kind);
    }
    first = kindsDiffer ? TimeColumn.secondsOfSerial(range.first()) : range.first();
    last = kindsDiffer ? TimeColumn.secondsOfSerial(range.last()) : range.last();
  }

  DataFile.Data read() {
    boolean isDated = times.isDated();
    List<List<Point>> all = IntStream.range(0, columns.size()).mapToObj(this::points).toList();
    Optional<LocalDateTime> origin = Optional.ofNullable(request.origin);
    if (isDated && origin.isEmpty()) {
      DoubleStream seconds = all.stream().flatMap(List::stream).mapToDouble(Point::time);
      origin = Optional.of(TimeColumn.date(seconds.filter(t -> t >= first).min().orElse(0)));
    }
    double zero = isDated ? TimeColumn.seconds(origin.orElseThrow()) : 0;
    double unit = isDated ? DayCount.SECONDS_PER_DAY : 1;
    List<Series> series = new ArrayList<>();
    for (List<Point> points : all) {
      double[] at = points.stream().mapToDouble(p -> (p.time - zero) / unit).toArray();
      double[] values = points.stream().mapToDouble(Point::value).toArray();
      series.add(Series.of(request.observed.get(series.size()).expression(), at, values));
    }
    diagnostics.addAll(table.diagnostics());
    return new DataFile.Data(List.copyOf(series), origin, List.copyOf(diagnostics));
  }

  private List<Point> points(int series) {
    DataColumn column = columns.get(series);
    String text = request.observed.get(series).column();
    List<Point> points = new ArrayList<>();
    Point before = null;
    for (table.rewind(); table.next(); ) {
      if (!column.keepsRow()) {
        continue;
      }
      double when = times.read();
      if (when >= first && when <= last) {
        if (points.size() == Series.LIMIT) {
          throw table.error(time, "a series has at most 1,000,000 rows");
        }
        points.add(new Point(when, column.value(table), table.line()));
      } else if (column.isChange() && when < first && (before == null || when > before.time)) {
        before = new Point(when, column.value(table), table.line());
      }
    }
    if (points.isEmpty()) {
      Stream<String> reasons = column.filters().stream().flatMap(one -> one.whyNoMatch().stream());
      String otherwise = "no row is left for '" + text + "'; check the filters and the range";
      throw error("{}", reasons.findFirst().orElse(otherwise));
    }
    for (RowFilter filter : column.filters()) {
      filter.nearMatch(file).ifPresent(diagnostics::add);
    }
    points.sort(Comparator.comparingDouble(Point::time));
    if (!request.allowsReplicates || column.isChange()) {
      refuseRepeatedTimes(points, column);
    }
    return column.isChange() ? changes(points, before) : points;
  }

  /** Returns first differences. The first is taken from the last row before the range, if any. */
  private static List<Point> changes(List<Point> totals, @Nullable Point before) {
    List<Point> changes = new ArrayList<>();
    if (before != null) {
      // A missing value, which marks where the first interval begins.
      changes.add(new Point(before.time, Double.NaN, before.line));
    }
    double previous = before == null ? Double.NaN : before.value;
    for (Point total : totals) {
      changes.add(new Point(total.time, total.value - previous, total.line));
      previous = total.value;
    }
    return changes;
  }

  private void refuseRepeatedTimes(List<Point> points, DataColumn column) {
    for (int i = 1; i < points.size(); i++) {
      if (points.get(i).time == points.get(i - 1).time) {
        long one = points.get(i - 1).line;
        long other = points.get(i).line;
        String template = "lines {line} and {otherLine} have the same time; pick rows with {}{}";
        Remedy filter = Setting.WHERE.to(distinguishingFilter(one, other, column));
        Message advice = Message.of(", or give {} if both count", Setting.REPLICATES);
        throw error(template, one, other, filter, column.isChange() ? Message.EMPTY : advice);
      }
    }
  }

  /** Returns {@code COLUMN=VALUE} for the first unobserved column in which two rows differ. */
  private String distinguishingFilter(long oneLine, long otherLine, DataColumn observed) {
    List<String> one = cells(oneLine);
    List<String> other = cells(otherLine);
    return IntStream.range(0, one.size())
        .filter(column -> observed.terms().stream().noneMatch(term -> term.column() == column))
        .filter(column -> !one.get(column).equals(other.get(column)))
        .mapToObj(column -> table.columns().get(column) + "=" + one.get(column))
        .findFirst()
        .orElse("COLUMN=VALUE");
  }

  private List<String> cells(long line) {
    table.rewind();
    boolean hasRow = table.next();
    while (hasRow && table.line() < line) {
      hasRow = table.next();
    }
    return IntStream.range(0, table.columns().size()).mapToObj(table::text).toList();
  }

  private BadInputException error(String template, Object... arguments) {
    return new BadInputException(Message.of("{file}: {}", file, Message.of(template, arguments)));
  }
}
