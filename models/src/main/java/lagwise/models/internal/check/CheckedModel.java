package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.Infections;
import lagwise.models.internal.syntax.Script;
import lagwise.models.internal.syntax.Source;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.JavaRhs;

/**
 * All that a model's text says.
 *
 * @param outputs in the order of their columns
 * @param descriptions for each declared name its comment, which may be empty
 */
public record CheckedModel(
    Source source,
    String description,
    DelaySystem system,
    Scope scope,
    Map<String, Expr> outputs,
    Map<String, String> descriptions,
    Optional<Times> span,
    Infections infections,
    List<Table> tables,
    List<String> warnings) {

  public static CheckedModel of(Source source, InputTables files) {
    return new Checker(Script.parse(source), files).check();
  }

  /** Returns this model with warnings from an earlier stage of reading it before its own. */
  public CheckedModel after(List<String> earlierWarnings) {
    List<String> all = new ArrayList<>(earlierWarnings);
    all.addAll(warnings);
    return new CheckedModel(
        source,
        description,
        system,
        scope,
        outputs,
        descriptions,
        span,
        infections,
        tables,
        List.copyOf(all));
  }

  /** Returns this model with one more column. */
  public CheckedModel withOutput(String name, Scope.Reading reading) {
    Map<String, Expr> columns = new LinkedHashMap<>(outputs);
    columns.put(name, reading.value());
    List<String> allWarnings = new ArrayList<>(warnings);
    allWarnings.addAll(reading.warnings());
    Scope wider = scope.find(name).isPresent() ? scope : scope.with(name, reading.value());
    return new CheckedModel(
        source,
        description,
        system,
        wider,
        Collections.unmodifiableMap(columns),
        descriptions,
        span,
        infections,
        tables,
        List.copyOf(allWarnings));
  }

  /** Returns this model with derivatives that Java code computes, and so without a text. */
  public CheckedModel withForeign(JavaRhs foreign) {
    List<DelaySystem.State> states = new ArrayList<>();
    for (DelaySystem.State state : system.states()) {
      Expr result = new Variable(Variable.Kind.FOREIGN, states.size());
      states.add(
          new DelaySystem.State(
              state.name(), result, state.initial(), state.history(), state.nonnegative()));
    }
    DelaySystem calling =
        new DelaySystem(
            system.parameters(),
            List.copyOf(states),
            system.events(),
            system.maxDelay(),
            Optional.of(foreign));
    return new CheckedModel(
        new Source(source.name(), ""),
        description,
        calling,
        scope,
        outputs,
        descriptions,
        span,
        infections,
        tables,
        List.of());
  }

  /** Returns the expressions that are evaluated as a system runs, and these outputs. */
  public static List<Expr> running(DelaySystem system, Map<String, Expr> outputs) {
    List<Expr> roots = new ArrayList<>(outputs.values());
    for (DelaySystem.State state : system.states()) {
      roots.add(state.derivative());
    }
    for (Event event : system.events()) {
      if (event.trigger() instanceof Event.Crossing crossing) {
        roots.add(crossing.value());
      }
      for (Event.Assignment assignment : event.assignments()) {
        roots.add(assignment.value());
      }
    }
    return roots;
  }
}
