package lagwise.models.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.check.InputTable;
import lagwise.solver.Times;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;

/** Warns of input tables that are too short for a time span, and of events before its start. */
final class SpanWarnings {
  private static final int MAX_EVENTS = 5;

  private SpanWarnings() {}

  static List<Diagnostic> of(CheckedModel model, Map<Integer, Double> given, Times span) {
    List<InputTable> tables = model.metadata().tables();
    if (tables.isEmpty() && model.system().events().isEmpty()) {
      return List.of();
    }
    Map<Expr, Expr> inputs = Inputs.values(model.system(), given, span.from());
    List<Diagnostic> warnings = new ArrayList<>();
    if (!tables.isEmpty()) {
      List<Expr> roots = CheckedModel.dynamics(model.system(), model.outputs());
      List<Expr> nodes = Exprs.postOrder(Delays.pushDown(roots, variable -> false));
      tables.forEach(table -> table.overrun(nodes, inputs, span).ifPresent(warnings::add));
    }
    warnings.addAll(missedEvents(model.system().events(), inputs, span.from()));
    return List.copyOf(warnings);
  }

  private static List<Diagnostic> missedEvents(
      List<Event> events, Map<Expr, Expr> inputs, double start) {
    // A time that is a rounding error early still fires.
    double earliest = start - 4 * Math.ulp(start);
    List<Diagnostic> warnings = new ArrayList<>();
    for (Event event : events) {
      double first = firstTime(event.trigger(), inputs);
      if (first < earliest) {
        if (warnings.size() == MAX_EVENTS) {
          warnings.add(
              Code.EVENT_BEFORE_START.of(
                  "more events are due before the start, and are skipped too"));
          break;
        }
        boolean isSingle = event.trigger() instanceof Event.Timed timed && timed.period().isEmpty();
        String fate = isSingle ? "never happens" : "happens only from the start on";
        String template =
            "the event '{event}' is due at t = {time:0}, before the start at {start:0}, so it {}";
        warnings.add(Code.EVENT_BEFORE_START.of(template, event.label(), first, start, fate));
      }
    }
    return warnings;
  }

  private static double firstTime(Event.Trigger trigger, Map<Expr, Expr> inputs) {
    if (trigger instanceof RowSchedule schedule) {
      // All rows count, since other members may choose other ones.
      Expr time = Exprs.substitute(schedule.time(), inputs);
      Interpreter ofRow = new Interpreter(List.of(RowSchedule.ROW), List.of(time));
      return IntStream.range(0, schedule.size())
          .mapToDouble(row -> ofRow.evaluate(row)[0])
          .min()
          .orElseThrow();
    }
    if (trigger instanceof Event.Listed listed) {
      return listed.times().get(0);
    }
    return trigger instanceof Event.Timed timed
            && Exprs.substitute(timed.first(), inputs) instanceof Constant first
        ? first.value()
        : Double.NaN;
  }
}
