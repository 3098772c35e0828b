package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.InputTables.Row;
import lagwise.models.internal.syntax.Statement;
import lagwise.solver.BadInputException;
import lagwise.solver.Times;

/** An input table: its value as a function of time, and the times of its first and last rows. */
public record InputTable(String name, Expr value, double first, double last) {
  static InputTable read(CheckContext context, Statement.Input input, InputTables tables) {
    List<Row> rows = rows(context, input, tables);
    double[] times = new double[rows.size()];
    double[] values = new double[rows.size()];
    for (int i = 0; i < times.length; i++) {
      times[i] = rows.get(i).time() + 0.0;
      values[i] = rows.get(i).value();
      if (!Double.isFinite(times[i]) || !Double.isFinite(values[i])) {
        throw context.error(
            input.file(), "the table has the value " + values[i] + " at the time " + times[i]);
      }
      if (i > 0 && times[i] == times[i - 1]) {
        throw context.error(input.file(), "the table has two rows for the time " + times[i]);
      }
    }
    Expr value = TableOperator.at(Variable.TIME, times, values, input.interpolated());
    return new InputTable(input.name().text(), value, times[0], times[times.length - 1]);
  }

  private static List<Row> rows(CheckContext context, Statement.Input input, InputTables tables) {
    List<Row> rows = new ArrayList<>();
    try {
      rows.addAll(tables.read(input.file().text(), input.timeColumn(), input.valueColumn()));
    } catch (BadInputException e) {
      throw context.error(input.file(), "{}", Message.from(e));
    }
    int all = rows.size();
    rows.removeIf(row -> Double.isNaN(row.value()));
    context.failIf(
        rows.isEmpty(), input.file(), "the column '{}' has no values", input.valueColumn());
    if (rows.size() < all) {
      String template = "rows without a value are left out: {empty} of {rows}";
      context.warn(input.file(), Code.EMPTY_ROWS, template, all - rows.size(), all);
    }
    rows.sort(Comparator.comparingDouble(Row::time));
    return rows;
  }

  /**
   * Warns if a run reads this table outside its rows, at either end of the span. The nodes are all
   * that it evaluates, with delays pushed down.
   */
  public Optional<Diagnostic> overrun(List<Expr> nodes, Map<Expr, Expr> inputs, Times span) {
    double earliest = first;
    double latest = last;
    for (Expr time : timesRead(nodes)) {
      Expr withInputs = Exprs.substitute(time, inputs);
      for (double end : new double[] {span.from(), span.until()}) {
        Expr read = Exprs.substitute(withInputs, Map.of(Variable.TIME, Expr.number(end)));
        // A state-dependent time is assumed to be near t, unless min() clamps it.
        double guess = read.is(Op.MIN) ? first : end;
        double at = read instanceof Constant constant ? constant.value() : guess;
        earliest = Math.min(earliest, at);
        latest = Math.max(latest, at);
      }
    }
    if (!(earliest < first || latest > last)) {
      return Optional.empty();
    }
    Message from =
        earliest < first ? Message.of(" from t = {earliest:0}", earliest) : Message.EMPTY;
    Message until = latest > last ? Message.of(" until t = {latest:0}", latest) : Message.EMPTY;
    String template =
        "the input '{input}' has rows from t = {first:0} to {last:0}, but is read{}; outside its rows it keeps its first or last value";
    return Optional.of(Code.INPUT_OUT_OF_RANGE.of(template, name, first, last, from.then(until)));
  }

  private List<Expr> timesRead(List<Expr> nodes) {
    List<Expr> times = new ArrayList<>();
    for (Expr own : Exprs.postOrder(List.of(value))) {
      if (own instanceof Apply search
          && search.operator() instanceof TableOperator table
          && table.isSearch()) {
        nodes.stream().filter(node -> node.is(table)).forEach(node -> times.add(node.argument(0)));
      }
    }
    return times;
  }
}
