package lagwise.validation;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.models.InputTables;
import lagwise.solver.BadInputException;

/** Reads a model's input tables from beside its file. Dates count in days from the earliest. */
record InputFiles(Path modelFile, TableOptions options, Consumer<String> warnings)
    implements InputTables {
  private static final int MOST_ROWS = 1_000_000;

  @Override
  public List<Row> read(String file, String timeColumn, String valueColumn) {
    try (TableReader table = TableReader.open(modelFile.resolveSibling(file), options)) {
      List<Row> rows = rows(table, table.column(timeColumn), table.column(valueColumn));
      table.warnings().forEach(warnings);
      return rows;
    } catch (InputFileException | InvalidPathException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }

  private static List<Row> rows(TableReader table, int time, int value) {
    boolean dated = table.holdsDates(time);
    List<Row> rows = new ArrayList<>();
    while (table.next()) {
      if (rows.size() == MOST_ROWS) {
        throw table.error(time, "an input table has at most 1,000,000 rows");
      }
      double when =
          dated ? (double) table.date(time).toEpochSecond(ZoneOffset.UTC) : table.number(time);
      rows.add(new Row(when, table.numberOrNaN(value)));
    }
    return dated ? inDays(rows) : rows;
  }

  private static List<Row> inDays(List<Row> inSeconds) {
    double origin = inSeconds.stream().mapToDouble(Row::time).min().orElse(0);
    return inSeconds.stream()
        .map(row -> new Row((row.time() - origin) / 86_400, row.value()))
        .toList();
  }
}
