package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.models.spi.Inputs;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;

/** Finds members whose keys match no row of any schedule, as when a subject's ID is mistyped. */
final class UnscheduledMembers {
  private record Selection(RowSchedule schedule, Interpreter keys) {}

  private final MemberRunner runner;
  private final List<Selection> selections = new ArrayList<>();
  private long count;
  private String firstKeys = "";

  UnscheduledMembers(MemberRunner runner) {
    this.runner = runner;
    DelaySystem system = runner.definition().system();
    for (Event event : system.events()) {
      if (event.trigger() instanceof RowSchedule schedule && !schedule.keys().isEmpty()) {
        var keys = schedule.keys().stream().map(RowSchedule.Key::value).toList();
        selections.add(new Selection(schedule, new Interpreter(Inputs.variables(system), keys)));
      }
    }
  }

  /** Takes the batches in order. */
  void add(Batch batch) {
    for (int member = 0; !selections.isEmpty() && member < batch.size(); member++) {
      Map<Integer, Double> given = new HashMap<>();
      for (int i = 0; i < runner.inputs().size(); i++) {
        given.put(runner.definition().inputIndex(runner.inputs().get(i)), batch.input(member, i));
      }
      double[] inputs = runner.definition().inputValues(given, runner.times().from());
      if (!batch.status(member).isFailure() && !hasRows(inputs) && count++ == 0) {
        Selection first = selections.get(0);
        List<String> columns = first.schedule.keys().stream().map(RowSchedule.Key::column).toList();
        firstKeys = MessageFormats.values(columns, first.keys.evaluate(inputs));
      }
    }
  }

  Optional<Diagnostic> diagnostic() {
    Message all = count > 1 ? Message.of(" ({members} members have none)", count) : Message.EMPTY;
    String template = "no row of a schedule has {keys}, so its events never happen{}";
    return count == 0
        ? Optional.empty()
        : Optional.of(Code.NO_MATCHING_ROWS.of(template, firstKeys, all));
  }

  private boolean hasRows(double[] inputs) {
    for (Selection one : selections) {
      double[] wanted = one.keys.evaluate(inputs);
      if (one.schedule.matches(one.schedule.firstRow(wanted), wanted)) {
        return true;
      }
    }
    return false;
  }
}
