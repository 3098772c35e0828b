package lagwise.files;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.ParameterRows;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/**
 * An ensemble's members from a table file: one a row, under a header that names parameters or
 * states. Further columns are {@link #carried()}, unless they look like a mistake. A fit's table of
 * estimates is one member. Give it to {@link lagwise.analysis.Ensemble#rows}, and close it after
 * the run. A fault in the table raises {@link lagwise.io.InputFileException}, which names its line
 * and column.
 *
 * <pre>{@code
 * try (ParameterFile rows = ParameterFile.open(Path.of("members.csv"), TableOptions.DETECT, model)) {
 *   Ensemble ensemble = Ensemble.of(model).rows(rows);
 *   // Run it here, while the file is open.
 * }
 * }</pre>
 */
public final class ParameterFile implements ParameterRows, AutoCloseable {
  /** Columns of a table of results that say nothing of a member's inputs. */
  private static final List<String> IGNORED = List.of("member", "status");

  private static final List<String> ESTIMATES = List.of("parameter", "estimate");

  /** The only member, if the file is a fit's table, which has a row for each input. */
  private final List<Double> estimates = new ArrayList<>();

  private final Path file;
  private final TableReader table;
  private final List<String> names = new ArrayList<>();
  private final int[] columns;
  private final List<String> carried = new ArrayList<>();
  private final List<Integer> carriedColumns = new ArrayList<>();
  private final List<Diagnostic> headerDiagnostics = new ArrayList<>();

  private ParameterFile(
      Path file, TableOptions options, TableReader table, Model model, List<String> labels) {
    this.file = file;
    this.table = table;
    if (Collections.indexOfSubList(table.columns(), ESTIMATES) == 0) {
      columns = new int[0];
      readEstimates(model);
      return;
    }
    Definition definition = Definition.of(model);
    List<String> known = new ArrayList<>(model.parameters());
    known.addAll(model.states());
    model.states().forEach(state -> known.add(model.inputName(state)));
    require(
        !table.columns().contains("t"),
        "{}: it has a column 't', so it looks like a time series, whose results would be read as"
            + " initial values; if its rows are members, remove or rename that column",
        file.toString());
    boolean holdsResults = table.columns().containsAll(IGNORED);
    ExtraColumns extra =
        new ExtraColumns(
            model, List.copyOf(known), holdsResults, ExtraColumns.labels(table, labels));
    known.addAll(IGNORED);
    List<String> distinct = known.stream().distinct().toList();
    List<String> matched =
        table.matchColumns(distinct, "a parameter or state of the model", extra::whyRefused);
    IntStream.Builder ofInputs = IntStream.builder();
    for (int column = 0; column < matched.size(); column++) {
      String name = matched.get(column);
      if (definition.findInput(name).isPresent()) {
        ofInputs.add(column);
        names.add(model.inputName(name));
      } else if (!IGNORED.contains(name)) {
        carriedColumns.add(column);
        carried.add(name);
      }
    }
    columns = ofInputs.build().toArray();
    String template = "{}: no column names a parameter or state; the header has {}";
    require(!names.isEmpty(), template, file.toString(), UserText.list(table.columns()));
    if (carriedColumns.equals(List.of(1))) {
      AmbiguousCommas.of(file, options, table)
          .ifPresent(commas -> headerDiagnostics.add(commas.warning(file.toString())));
    }
  }

  private void readEstimates(Model model) {
    while (table.next()) {
      String name;
      try {
        name = model.inputName(table.text(0));
      } catch (BadInputException e) {
        throw table.error(0, Message.from(e));
      }
      if (names.contains(name)) {
        throw table.error(0, Message.of("'{name}' has a second estimate", name));
      }
      names.add(name);
      estimates.add(table.number(1));
    }
    require(!names.isEmpty(), "{file} has no estimates", file.toString());
  }

  /**
   * Opens a file, and matches its columns to the model's names.
   *
   * @throws BadInputException if no column names a parameter or state, or one is named {@code t}
   * @throws lagwise.io.InputFileException if the file cannot be read, or a column looks misspelt
   */
  public static ParameterFile open(Path file, TableOptions options, Model model) {
    return open(file, options, model, List.of());
  }

  /**
   * Opens a file some of whose columns are known to be labels, such as those to group by. They are
   * carried even if they hold numbers and their names are close to a parameter's. It throws as
   * {@link #open(Path, TableOptions, Model)} does.
   */
  public static ParameterFile open(
      Path file, TableOptions options, Model model, List<String> labels) {
    TableReader table = TableReader.open(file, options);
    try {
      return new ParameterFile(file, options, table, model, labels);
    } catch (RuntimeException e) {
      table.close();
      throw e;
    }
  }

  @Override
  public List<String> names() {
    return List.copyOf(names);
  }

  @Override
  public List<String> carried() {
    return List.copyOf(carried);
  }

  @Override
  public Cursor open() {
    table.rewind();
    return new Cursor() {
      private boolean isFirst = true;

      @Override
      public boolean next(double[] values) {
        if (!estimates.isEmpty()) {
          Arrays.setAll(values, estimates::get);
          boolean hasRow = isFirst;
          isFirst = false;
          return hasRow;
        }
        if (!table.next()) {
          return false;
        }
        for (int i = 0; i < columns.length; i++) {
          values[i] = table.number(columns[i]);
        }
        return true;
      }

      @Override
      public String text(int column) {
        return table.text(carriedColumns.get(column));
      }

      @Override
      public String place() {
        return estimates.isEmpty() ? file + ", line " + table.line() : file.toString();
      }
    };
  }

  /** Returns the warnings about the header and the rows that have been read so far. */
  public List<Diagnostic> diagnostics() {
    return Stream.concat(headerDiagnostics.stream(), table.diagnostics().stream()).toList();
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  @Override
  public void close() {
    table.close();
  }
}
