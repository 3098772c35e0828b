package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;

/** Finds invalid inputs, such as a negative delay, before anything is solved with them. */
public final class InputCheck {
  private final InputValues inputs;
  private final List<String> names = new ArrayList<>();
  private final List<Rule> rules = new ArrayList<>();
  private final Interpreter interpreter;

  private record Rule(String subject, DoublePredicate holds, String requirement) {}

  public InputCheck(Equations equations) {
    DelaySystem system = equations.system;
    inputs = equations.inputs;
    system.parameters().forEach(parameter -> names.add(parameter.name()));
    system.states().forEach(state -> names.add("the initial value of " + state.name()));
    List<Expr> values = new ArrayList<>();
    for (Expr time : equations.lagTimes.keySet()) {
      Optional<Expr> delay = Delays.constantDelay(time);
      if (delay.isPresent() && !Exprs.contains(time, InputCheck::isLocal)) {
        values.add(delay.get());
        DoublePredicate possible = value -> value >= 0 && Double.isFinite(value);
        rules.add(new Rule(describe("delay", delay.get()), possible, "a number of 0 or more"));
      }
    }
    for (Event event : system.events()) {
      if (event.trigger() instanceof RowSchedule schedule) {
        for (RowSchedule.Key key : schedule.keys()) {
          values.add(key.value());
          rules.add(
              new Rule(
                  describe(key.column(), key.value()),
                  key::allows,
                  key.isWhole() ? "a whole number, like those in the schedule" : "a number"));
        }
      }
      if (event.trigger() instanceof Event.Timed timed && timed.period().isPresent()) {
        values.add(timed.period().get());
        rules.add(
            new Rule(describe("period", timed.period().get()), value -> value > 0, "positive"));
      } else if (event.trigger() instanceof Event.Crossing crossing
          && crossing.queueing().isPresent()) {
        Expr delay = crossing.queueing().get().delay();
        if (!Exprs.contains(delay, node -> Delays.isTimeVarying(node) || inputs.changes(node))) {
          values.add(delay);
          rules.add(
              new Rule(describe("delay", delay), value -> value >= 0, "a number of 0 or more"));
        }
      }
    }
    for (int state = 0; state < system.states().size(); state++) {
      values.add(Variable.initial(state));
      String subject = names.get(system.parameters().size() + state);
      rules.add(new Rule(subject, Double::isFinite, "a finite number"));
    }
    interpreter = inputs.interpreter(values);
  }

  /** Returns what is invalid about these inputs, if anything is. */
  public Optional<String> findInvalidInput(
      Times span, Map<Integer, Double> given, List<Integer> varied, double[] values) {
    double[] all = inputs.given(span, given);
    for (int input = 0; input < inputs.count(); input++) {
      int at = varied.indexOf(input);
      Double set = at >= 0 ? Double.valueOf(values[at]) : given.get(input);
      if (set != null && !Double.isFinite(set)) {
        return Optional.of(names.get(input) + " must be a finite number, but is " + set);
      }
      all[input] = set != null ? set : all[input];
    }
    double[] results = interpreter.evaluate(all);
    for (int i = 0; i < results.length; i++) {
      Rule rule = rules.get(i);
      if (!rule.holds.test(results[i])) {
        return Optional.of(
            rule.subject + " must be " + rule.requirement + ", but is " + results[i]);
      }
    }
    return Optional.empty();
  }

  private static boolean isLocal(Expr node) {
    return node instanceof Variable variable && variable.kind() == Variable.Kind.LOCAL;
  }

  private String describe(String role, Expr value) {
    List<String> used = new ArrayList<>();
    for (Expr node : Exprs.postOrder(List.of(value))) {
      if (node instanceof Variable variable && variable.kind() == Variable.Kind.PARAMETER) {
        used.add(names.get(variable.index()));
      }
    }
    if (used.isEmpty()) {
      return "a " + role;
    }
    String link = value instanceof Variable ? " " : " made of ";
    return "the " + role + link + String.join(", ", used);
  }
}
