package lagwise.files;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import lagwise.analysis.fit.Series;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.solver.BadInputException;

/**
 * A request to read the observations for a {@link lagwise.analysis.fit.Fit} from a table.
 * Immutable: each setting returns a changed copy.
 *
 * <pre>{@code
 * DataFile.Data data =
 *     DataFile.of(Path.of("cases.csv"), "Date")
 *         .where("State=Telangana")
 *         .observe("I", "Confirmed - Recovered")
 *         .read();
 * Series infected = data.series().get(0);
 * }</pre>
 */
public final class DataFile {
  /**
   * The series that were read, in the order of the calls of {@link DataFile#observe}.
   *
   * @param origin the date of t = 0, if the times are dates or an origin was given
   * @param diagnostics what was assumed or skipped
   */
  public record Data(
      List<Series> series, Optional<LocalDateTime> origin, List<Diagnostic> diagnostics) {
    /** Returns the texts of the diagnostics. */
    public List<String> warnings() {
      return Diagnostic.texts(diagnostics);
    }
  }

  private final DataReader.Request request;

  private DataFile(DataReader.Request request) {
    this.request = request;
  }

  /** Returns a request to read a file whose times, as numbers or dates, are in this column. */
  public static DataFile of(Path file, String timeColumn) {
    return new DataFile(new DataReader.Request(file, timeColumn));
  }

  /**
   * Adds a series.
   *
   * @param expression the model's side, as for {@link Series}
   * @param column a name, or a sum such as {@code Confirmed - Recovered}; {@code change(...)}
   *     around it takes the increase since the previous row; {@code where COLUMN=VALUE} after it
   *     picks rows
   */
  public DataFile observe(String expression, String column) {
    return changed(copy -> copy.observed.add(new DataReader.Observed(expression, column)));
  }

  /** Keeps the rows that meet a condition such as {@code State=Goa}, in any letter case. */
  public DataFile where(String condition) {
    return changed(copy -> copy.conditions.add(condition));
  }

  /**
   * Keeps the rows of these days, both included.
   *
   * @throws BadInputException if the last is before the first
   */
  public DataFile between(LocalDate firstDay, LocalDate lastDay) {
    double first = TimeColumn.seconds(firstDay.atStartOfDay());
    double last = TimeColumn.seconds(lastDay.atTime(LocalTime.MAX));
    return changed(copy -> copy.range = new DataReader.TimeRange(first, last, true));
  }

  /**
   * Keeps the rows with numeric times in this range, both ends included.
   *
   * @throws BadInputException if the last is before the first
   */
  public DataFile between(double firstTime, double lastTime) {
    return changed(copy -> copy.range = new DataReader.TimeRange(firstTime, lastTime, false));
  }

  /**
   * Sets the date from which days are counted: by default the earliest that is kept. Times that are
   * a spreadsheet's serial dates near it are then read as dates.
   */
  public DataFile origin(LocalDateTime date) {
    return changed(copy -> copy.origin = date);
  }

  /**
   * Takes rows with the same time as replicates. They are otherwise refused, since they often mean
   * that the file mixes several regions.
   */
  public DataFile replicates() {
    return changed(copy -> copy.allowsReplicates = true);
  }

  /** Sets the encoding, delimiter and other formats, which are otherwise detected. */
  public DataFile options(TableOptions format) {
    return changed(copy -> copy.options = format);
  }

  /**
   * Reads the file.
   *
   * @throws BadInputException if it cannot be read, or a series has no rows
   */
  public Data read() {
    try (TableReader table = TableReader.open(request.file, request.options)) {
      return new DataReader(request, table).read();
    } catch (InputFileException e) {
      throw new BadInputException(Message.from(e));
    }
  }

  private DataFile changed(Consumer<DataReader.Request> change) {
    DataReader.Request copy = request.copy();
    change.accept(copy);
    return new DataFile(copy);
  }
}
