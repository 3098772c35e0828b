package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.Timetable;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement.FileRows;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;

/**
 * Turns the rows of a schedule into triggers. If all members have the same rows and times, these
 * are listed times, which the stability analyses can follow too. Otherwise it is a {@link
 * RowSchedule}.
 */
final class ScheduleChecker {
  private record Key(String column, int position, Expr value) {}

  private final CheckContext context;
  private final Resolver resolver;
  private final ScheduleTable table;
  private final FileRows written;
  private final List<Key> keys = new ArrayList<>();
  private final List<double[]> chosen;

  /** A row's time, in terms of parameters and of {@link #cell}s. */
  private final Expr time;

  /** Chooses the rows, for the present values of any indices. */
  ScheduleChecker(
      CheckContext context,
      SymbolTable names,
      Resolver resolver,
      ScheduleTable table,
      FileRows written) {
    this.context = context;
    this.resolver = resolver;
    this.table = table;
    this.written = written;
    Resolver own = new Resolver(context, names);
    List<double[]> rows = new ArrayList<>(table.rows);
    for (FileRows.Filter filter : written.filters()) {
      int position = table.position(filter.column());
      Expr value = own.timeInvariant(filter.value(), "the choice of rows");
      if (value instanceof Constant wanted) {
        rows.removeIf(row -> (Double.isNaN(row[position]) ? 0 : row[position]) != wanted.value());
      } else {
        keys.add(new Key(filter.column(), position, value));
      }
    }
    rows.removeIf(table::isPassedOver);
    for (double[] row : rows) {
      table.inValues.values().forEach(position -> table.requireNumber(row, position));
      table.inTime.values().forEach(position -> table.requireNumber(row, position));
      keys.forEach(key -> table.requireNumber(row, key.position));
    }
    chosen = table.repeated(rows);
    own.suggest(table.header);
    define(own, table.inTime, ScheduleChecker::cell);
    Expr first =
        written.time() instanceof Node.Label
            ? cell(0)
            : own.timeInvariant(written.time(), "an event's time");
    time = written.repetition().isEmpty() ? first : first.plus(cell(table.offset()));
  }

  /** Passes on each trigger, while the columns stand for the cells of its rows. */
  void forEachTrigger(Consumer<Event.Trigger> action) {
    resolver.suggest(table.header);
    if (chosen.isEmpty() && written.filters().isEmpty()) {
      String template = "the schedule has no rows, so this event never happens";
      context.warn(written.file(), Code.EMPTY_SCHEDULE, template);
    } else if (chosen.isEmpty()) {
      String template = "the schedule has no rows that match, so this event never happens{}";
      context.warn(written.file(), Code.EMPTY_SCHEDULE, template, resolver.indexing.when());
    }
    List<Expr> cells =
        IntStream.rangeClosed(0, table.offset()).mapToObj(ScheduleChecker::cell).toList();
    boolean isFixed =
        !Exprs.contains(time, node -> node instanceof Variable && !cells.contains(node));
    List<double[]> rows =
        timed(new Interpreter(cells, List.of(isFixed ? time : cell(0).plus(cell(table.offset())))));
    if (isFixed && keys.isEmpty()) {
      for (Timetable timetable : Timetable.of(rows)) {
        define(resolver, table.inValues, position -> timetable.column(1 + position));
        action.accept(new Event.Listed(timetable.times()));
      }
    } else if (!rows.isEmpty()) {
      action.accept(byMember(rows));
    }
  }

  /** Puts a time before each row's cells. A row whose time is infinite never fires. */
  private List<double[]> timed(Interpreter timeOfRow) {
    List<double[]> rows = new ArrayList<>();
    for (double[] cells : chosen) {
      double[] row = new double[1 + cells.length];
      System.arraycopy(cells, 0, row, 1, cells.length);
      row[0] = timeOfRow.evaluate(cells)[0];
      if (Double.isNaN(row[0])) {
        throw table.error(cells, Message.text("the event's time is not a number"));
      }
      if (Double.isFinite(row[0])) {
        rows.add(row);
      }
    }
    return rows;
  }

  private RowSchedule byMember(List<double[]> rows) {
    // Rows that are nearly in order of time are quick to queue.
    rows.sort(Comparator.comparingDouble(row -> row[0] + 0.0));
    for (int k = keys.size() - 1; k >= 0; k--) {
      int position = 1 + keys.get(k).position;
      rows.sort(Comparator.comparingDouble(row -> row[position] + 0.0));
    }
    IntFunction<double[]> cells = at -> rows.stream().mapToDouble(row -> row[1 + at]).toArray();
    IntFunction<Expr> column = at -> TableOperator.entry(cells.apply(at), RowSchedule.ROW);
    List<RowSchedule.Key> sorted = new ArrayList<>();
    for (Key key : keys) {
      double[] values = cells.apply(key.position);
      boolean isWhole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
      sorted.add(new RowSchedule.Key(key.column, values, isWhole, key.value));
    }
    Map<Expr, Expr> columns = new HashMap<>();
    IntStream.rangeClosed(0, table.offset()).forEach(at -> columns.put(cell(at), column.apply(at)));
    define(resolver, table.inValues, column);
    return new RowSchedule(rows.size(), Exprs.substitute(time, columns), List.copyOf(sorted));
  }

  /** Returns a placeholder for the cell at a position of a row. */
  private static Expr cell(int position) {
    return Variable.local(RowSchedule.ROW.index() - 1 - position);
  }

  private static void define(Resolver in, Map<String, Integer> positions, IntFunction<Expr> value) {
    positions.forEach(
        (name, position) ->
            in.defineLocal(name, new Symbol(Symbol.Kind.COLUMN, value.apply(position))));
  }
}
