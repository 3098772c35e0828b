package lagwise.bench.internal;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.spi.NumberText;
import lagwise.models.spi.Definition;

/**
 * Another solver's table of results.
 *
 * @param inputs the parameters and initial values that it has columns for
 * @param columns the positions of its states and outputs among the model's
 * @param hasMembers whether it has a column {@code member}
 */
public record ResultsFile(
    List<String> inputs,
    List<Integer> columns,
    boolean hasMembers,
    List<Row> rows,
    List<Diagnostic> diagnostics) {
  private static final int MAX_NUMBERS = 10_000_000;
  private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?inf(inity)?");

  /** What deSolve, R, pandas and MATLAB call a column that was given no name. */
  private static final Pattern UNNAMED = Pattern.compile("(X|V|Var|[a-z]{1,3}_)?\\d*");

  /**
   * One row, with NaN for a value that is missing or infinite, and for a member without a number.
   */
  @SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
  public record Row(double member, double time, double[] inputs, double[] values) {}

  public static ResultsFile read(Path file, TableOptions options, Definition model) {
    try (TableReader table = open(file, options)) {
      List<String> variables = List.copyOf(model.columns().keySet());
      List<Diagnostic> diagnostics = new ArrayList<>();
      List<String> names = names(table, model);
      if (names.stream().noneMatch(variables::contains)) {
        names = byPosition(file, names, model, diagnostics);
      }
      int time =
          names.contains("t") || variables.contains("time")
              ? names.indexOf("t")
              : names.indexOf("time");
      require(time >= 0, "{}: there is no column 't' or 'time'", file.toString());
      List<Integer> ofVariables = new ArrayList<>();
      List<Integer> ofInputs = new ArrayList<>();
      List<String> unused = new ArrayList<>();
      for (int i = 0; i < names.size(); i++) {
        String name = names.get(i);
        if (variables.contains(name)) {
          ofVariables.add(i);
        } else if (i != time && model.findInput(name).isPresent()) {
          ofInputs.add(i);
        } else if (i != time && !List.of("member", "status").contains(name)) {
          unused.add(name);
        }
      }
      int member = names.indexOf("member");
      List<Row> rows = new ArrayList<>();
      while (table.next()) {
        require(
            (long) rows.size() * (1 + ofVariables.size() + ofInputs.size()) < MAX_NUMBERS,
            "{}: a table of results may have at most 10,000,000 numbers",
            file.toString());
        rows.add(
            new Row(
                member < 0 ? Double.NaN : memberNumber(table, member),
                table.number(time) + 0.0,
                ofInputs.stream().mapToDouble(table::number).toArray(),
                ofVariables.stream().mapToDouble(i -> value(table, i)).toArray()));
      }
      require(!rows.isEmpty(), "{}: the table has no rows", file.toString());
      diagnostics.addAll(table.diagnostics());
      if (!unused.isEmpty()) {
        String text =
            "{file}: these columns name no parameter or state, so they set nothing: {columns}";
        diagnostics.add(Code.UNUSED_COLUMNS.of(text, file.toString(), UserText.list(unused)));
      }
      return new ResultsFile(
          ofInputs.stream().map(names::get).toList(),
          ofVariables.stream().map(names::get).map(variables::indexOf).toList(),
          member >= 0,
          rows,
          diagnostics);
    }
  }

  /** MATLAB writes a matrix without a header, whose first row may pass for a single name. */
  private static TableReader open(Path file, TableOptions options) {
    try {
      TableReader table = TableReader.open(file, options);
      if (table.columns().size() > 1) {
        return table;
      }
      table.close();
    } catch (InputFileException noHeader) {
      try {
        return TableReader.openMatrix(file, options, List.of());
      } catch (InputFileException noMatrix) {
        throw noHeader;
      }
    }
    return TableReader.openMatrix(file, options, List.of());
  }

  private static List<String> names(TableReader table, Definition model) {
    if (table.columns().stream().allMatch(String::isEmpty)) {
      return table.columns();
    }
    Stream<String> inputs =
        IntStream.range(0, model.system().inputCount()).mapToObj(model::inputName);
    List<String> known =
        Stream.of(Stream.of("t", "time", "member"), model.columns().keySet().stream(), inputs)
            .flatMap(names -> names)
            .distinct()
            .toList();
    return table.matchColumns(known, "a name in the model", name -> Optional.empty());
  }

  /** Takes columns without names as the time and then the states, perhaps with the outputs. */
  private static List<String> byPosition(
      Path file, List<String> names, Definition model, List<Diagnostic> diagnostics) {
    List<String> all = Stream.concat(Stream.of("t"), model.columns().keySet().stream()).toList();
    List<String> rest = names.subList(names.get(0).matches("t|time") ? 1 : 0, names.size());
    require(
        rest.stream().allMatch(UNNAMED.asMatchPredicate())
            && (names.size() == all.size() || names.size() == 1 + model.system().states().size()),
        "{}: no column names a state or output; give it a header such as {}",
        file.toString(),
        UserText.list(all));
    List<String> assumed = all.subList(0, names.size());
    String text = "{file}: the columns have no names of the model, so they are taken as {columns}";
    diagnostics.add(Code.COLUMNS_BY_POSITION.of(text, file.toString(), UserText.list(assumed)));
    return assumed;
  }

  private static double value(TableReader table, int column) {
    return INFINITY.matcher(table.text(column)).matches() ? Double.NaN : table.numberOrNaN(column);
  }

  private static double memberNumber(TableReader table, int column) {
    return NumberText.isNumber(table.text(column)) ? table.number(column) : Double.NaN;
  }
}
