package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.models.InputTables;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/**
 * The columns of a file that an {@code at rows} statement uses. A row holds its cell in the column
 * of times, its other cells, its number in the file, and the time after which it is a repetition.
 */
final class ScheduleTable {
  private static final int MAX_ROWS = 1_000_000;

  /** Columns of NONMEM's format that stand for more doses than their row. */
  private static final List<String> IMPLIED_DOSES = List.of("ADDL", "SS");

  /** The position in a row of each name in the time, and of each name in the assignments. */
  final Map<String, Integer> inTime = new LinkedHashMap<>();

  final Map<String, Integer> inValues = new LinkedHashMap<>();
  final List<double[]> rows = new ArrayList<>();
  final List<String> header;
  private final CheckContext context;
  private final InputTables files;
  private final Statement.FileRows written;
  private final List<String> columns = new ArrayList<>();

  ScheduleTable(
      CheckContext context,
      SymbolTable names,
      InputTables files,
      Statement.FileRows written,
      List<Binding> assignments) {
    this.context = context;
    this.files = files;
    this.written = written;
    header = read(() -> files.columns(written.file().text()));
    if (written.time() instanceof Node.Label column) {
      position(column.token().text());
    } else {
      findColumns(plainNames(written.time()), names, inTime);
      context.failIf(
          columns.isEmpty(),
          written.time().token(),
          "the time must use a column of the schedule, which has {}",
          UserText.list(header));
    }
    for (Binding change : assignments) {
      findColumns(
          plainNames(change.value()).stream().filter(name -> !name.is("t")).toList(),
          names,
          inValues);
    }
    written.filters().forEach(filter -> position(filter.column()));
    written.repetition().forEach(this::position);
    Map<String, Integer> ignored = new HashMap<>();
    for (String name : header) {
      if (IMPLIED_DOSES.stream().anyMatch(name::equalsIgnoreCase)
          && columns.stream().noneMatch(name::equalsIgnoreCase)) {
        ignored.put(name, position(name));
      }
    }
    readRows();
    ignored.forEach(this::warnIfUsed);
  }

  /** Returns where a row holds a column, which is added if it is new. */
  int position(String column) {
    if (!columns.contains(column)) {
      columns.add(column);
    }
    return columns.indexOf(column);
  }

  /** Returns where a row holds the time since the row that it repeats. */
  int offset() {
    return columns.size() + 1;
  }

  /** Returns whether all the cells that the event assigns from are empty. */
  boolean isPassedOver(double[] row) {
    return !inValues.isEmpty() && inValues.values().stream().allMatch(at -> Double.isNaN(row[at]));
  }

  void requireNumber(double[] row, int position) {
    if (!Double.isFinite(row[position])) {
      throw error(row, Message.of("a number is needed in the column '{}'", columns.get(position)));
    }
  }

  /** Returns the rows, each followed by the repetitions that it asks for. */
  List<double[]> repeated(List<double[]> chosen) {
    if (written.repetition().isEmpty()) {
      return chosen;
    }
    int counts = position(written.repetition().get(0));
    int intervals = position(written.repetition().get(1));
    List<double[]> all = new ArrayList<>();
    for (double[] row : chosen) {
      double count = Double.isNaN(row[counts]) ? 0 : row[counts];
      if (count < 0 || count != Math.rint(count) || (count > 0 && !(row[intervals] > 0))) {
        throw error(row, Message.text("repeating needs a whole count and a positive interval"));
      }
      if (all.size() + count >= MAX_ROWS) {
        throw error(row, Message.text("a schedule has at most 1,000,000 rows with their repeats"));
      }
      for (int k = 0; k <= count; k++) {
        double[] copy = row.clone();
        copy[offset()] = k == 0 ? 0 : k * row[intervals];
        all.add(copy);
      }
    }
    return all;
  }

  BadInputException error(double[] row, Message reason) {
    String place = read(() -> files.place(written.file().text(), (int) row[columns.size()]));
    return context.error(written.file(), "{}: {}", place, reason);
  }

  private void readRows() {
    List<String> others = List.copyOf(columns.subList(1, columns.size()));
    for (double[] cells :
        read(() -> files.schedule(written.file().text(), columns.get(0), others))) {
      if (cells.length != columns.size() || !Double.isFinite(cells[0])) {
        throw context.error(written.file(), "the schedule has the row " + Arrays.toString(cells));
      }
      double[] row = Arrays.copyOf(cells, offset() + 1);
      row[columns.size()] = rows.size();
      rows.add(row);
    }
  }

  private void warnIfUsed(String column, int position) {
    if (rows.stream().anyMatch(row -> row[position] > 0)) {
      String advice =
          column.equalsIgnoreCase("SS")
              ? "start earlier, and give enough doses to reach the steady state"
              : "write 'repeat ADDL every II' before the colon";
      String template =
          "the column '{column}' asks for more doses, which this event leaves out; {}";
      context.warn(written.file(), Code.IMPLIED_DOSES, template, column, advice);
    }
  }

  private <T> T read(Supplier<T> reader) {
    try {
      return reader.get();
    } catch (BadInputException e) {
      throw context.error(written.file(), "{}", Message.from(e));
    }
  }

  private void findColumns(List<Token> used, SymbolTable names, Map<String, Integer> found) {
    for (Token name : used) {
      Optional<String> column =
          header.stream().filter(text -> name.is(Characters.canonicalName(text))).findFirst();
      if (column.isEmpty() && new Resolver(context, names).find(name).isEmpty()) {
        column = header.stream().filter(name.text()::equalsIgnoreCase).findFirst();
      }
      if (column.isPresent()) {
        found.put(name.text(), position(column.get()));
        if (names.find(name.text()).isPresent()) {
          String template = "here '{name}' is the schedule's column, not the model's name";
          context.warn(name, Code.COLUMN_HIDES_NAME, template, name.text());
        }
      }
    }
  }

  private static List<Token> plainNames(Node node) {
    List<Token> found = new ArrayList<>();
    if (node instanceof Node.Name) {
      found.add(node.token());
    }
    List<Node> parts = node instanceof Node.Call call ? call.arguments() : node.children();
    if (!(node instanceof Node.Element)) {
      parts.forEach(part -> found.addAll(plainNames(part)));
    }
    return found;
  }
}
