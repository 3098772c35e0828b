package lagwise.files;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.io.DayCount;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.TextFile;
import lagwise.models.InputTables;
import lagwise.models.InputTables.Entry;
import lagwise.models.spi.XppautTable;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a model's input tables, matrices and schedules, by paths relative to the model's file. All
 * dates count from one origin.
 */
final class InputFiles implements InputTables {
  private static final int MAX_ROWS = 1_000_000;

  private final Path modelFile;
  private final TableOptions options;
  private final Consumer<Diagnostic> diagnostics;
  private final MatrixLabels labels;

  /** If none is given, the first dated table sets it for all. */
  private @Nullable LocalDateTime origin;

  InputFiles(
      Path modelFile,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<Diagnostic> diagnostics) {
    this.modelFile = modelFile;
    this.options = options;
    this.origin = origin;
    this.diagnostics = diagnostics;
    this.labels = new MatrixLabels(diagnostics);
  }

  @Override
  public List<Row> read(String file, String timeColumn, String valueColumn) {
    if (XppautTable.hasColumns(timeColumn, valueColumn)) {
      String text = withPath(file, path -> TextFile.read(path, options).text());
      return XppautTable.rows(file, text, valueColumn, diagnostics);
    }
    List<String> columns = List.of(valueColumn);
    return withTable(file, table -> rows(file, table, timeColumn, columns)).stream()
        .map(row -> new Row(row[0], row[1]))
        .toList();
  }

  @Override
  public List<Entry> matrix(String file, List<String> rows, List<String> columns) {
    return withPath(file, path -> matrix(file, path, options, rows, columns));
  }

  private List<Entry> matrix(
      String file, Path path, TableOptions format, List<String> rows, List<String> columns) {
    try (TableReader table =
        TableReader.openMatrix(path, format, columns.isEmpty() ? rows : columns)) {
      MatrixFile matrix = new MatrixFile(file, table, rows, columns, labels);
      AmbiguousCommas commas =
          matrix.hasRowForEachElement()
              ? AmbiguousCommas.of(path, format, table).orElse(null)
              : null;
      if (commas != null && commas.isPhrase()) {
        boolean hasDecimalComma = format.decimal() == TableOptions.Decimal.COMMA;
        require(hasDecimalComma, "{file} is ambiguous: {}", file, commas.describe());
        return matrix(file, path, AmbiguousCommas.asOneColumn(format), rows, columns);
      }
      List<Entry> entries = matrix.entries();
      if (commas != null) {
        diagnostics.accept(commas.warning(file));
      }
      table.diagnostics().forEach(diagnostics);
      return entries;
    }
  }

  @Override
  public String text(String file) {
    return withPath(
        file,
        path -> {
          // Reading a pipe or a device might never end.
          if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new BadInputException(Message.of("{file} is not a regular file", file));
          }
          TextFile text = TextFile.read(path, options);
          text.diagnostics().forEach(diagnostics);
          return text.text();
        });
  }

  @Override
  public List<String> columns(String file) {
    return withTable(file, TableReader::columns);
  }

  @Override
  public List<double[]> schedule(String file, String timeColumn, List<String> valueColumns) {
    return withTable(file, table -> rows(file, table, timeColumn, valueColumns));
  }

  @Override
  public String place(String file, int row) {
    return withTable(
        file,
        table -> {
          for (int read = 0; read <= row; read++) {
            table.next();
          }
          return file + ", line " + table.line();
        });
  }

  /** Reads a file, and turns a failure into one that the model can locate. */
  private <T> T withPath(String file, Function<Path, T> reader) {
    try {
      return reader.apply(modelFile.resolveSibling(file));
    } catch (InputFileException | InvalidPathException e) {
      throw new BadInputException(Message.from(e));
    }
  }

  private <T> T withTable(String file, Function<TableReader, T> reader) {
    try (TableReader table = TableReader.open(modelFile.resolveSibling(file), options)) {
      return reader.apply(table);
    } catch (InputFileException | InvalidPathException e) {
      throw new BadInputException(Message.from(e));
    }
  }

  /** Returns each row's time, and then its values in these columns. */
  private List<double[]> rows(String file, TableReader table, String time, List<String> values) {
    int timeColumn = table.column(time);
    int[] columns = values.stream().mapToInt(table::column).toArray();
    TimeColumn times = new TimeColumn(file, table, timeColumn, origin, () -> true, diagnostics);
    List<double[]> rows = new ArrayList<>();
    while (table.next()) {
      if (rows.size() == MAX_ROWS) {
        throw table.error(timeColumn, "an input table has at most 1,000,000 rows");
      }
      double[] row = new double[1 + columns.length];
      Arrays.setAll(row, i -> i == 0 ? times.read() : table.numberOrNaN(columns[i - 1]));
      rows.add(row);
    }
    if (times.isDated()) {
      convertToDays(file, rows);
    }
    table.diagnostics().forEach(diagnostics);
    return rows;
  }

  private void convertToDays(String file, List<double[]> inSeconds) {
    if (origin == null) {
      double first = inSeconds.stream().mapToDouble(row -> row[0]).min().orElse(0);
      origin = TimeColumn.date(first);
      String template = "t = 0 is taken to be {origin}, the earliest date in {file}; {} sets it";
      diagnostics.accept(
          Code.GUESSED_ORIGIN.of(template, DayCount.format(origin), file, Setting.ORIGIN));
    }
    double zero = TimeColumn.seconds(origin);
    for (double[] row : inSeconds) {
      row[0] = (row[0] - zero) / DayCount.SECONDS_PER_DAY;
    }
  }
}
