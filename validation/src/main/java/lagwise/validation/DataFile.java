package lagwise.validation;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import lagwise.analysis.fit.Series;
import lagwise.io.TableOptions;

/**
 * A request to read a fit's observations from a table.
 *
 * @deprecated Use {@link lagwise.files.DataFile}, which documents each method.
 */
@Deprecated
public final class DataFile {
  /** The series that were read, with the date of t = 0 and the warnings. */
  public record Data(List<Series> series, Optional<LocalDateTime> origin, List<String> warnings) {}

  private final lagwise.files.DataFile request;

  private DataFile(lagwise.files.DataFile request) {
    this.request = request;
  }

  /** Returns a request to read a file whose times are in this column. */
  public static DataFile of(Path file, String timeColumn) {
    return new DataFile(lagwise.files.DataFile.of(file, timeColumn));
  }

  /** Adds a series. */
  public DataFile observe(String expression, String column) {
    return new DataFile(request.observe(expression, column));
  }

  /** Keeps the rows that meet a condition. */
  public DataFile where(String condition) {
    return new DataFile(request.where(condition));
  }

  /** Keeps the rows of these days. */
  public DataFile between(LocalDate firstDay, LocalDate lastDay) {
    return new DataFile(request.between(firstDay, lastDay));
  }

  /** Keeps the rows with times in this range. */
  public DataFile between(double firstTime, double lastTime) {
    return new DataFile(request.between(firstTime, lastTime));
  }

  /** Sets the date of t = 0. */
  public DataFile origin(LocalDateTime date) {
    return new DataFile(request.origin(date));
  }

  /** Takes rows with the same time as replicates. */
  public DataFile replicates() {
    return new DataFile(request.replicates());
  }

  /** Sets the table's format. */
  public DataFile options(TableOptions format) {
    return new DataFile(request.options(format));
  }

  /** Reads the file. */
  public Data read() {
    lagwise.files.DataFile.Data data = request.read();
    return new Data(data.series(), data.origin(), data.warnings());
  }
}
