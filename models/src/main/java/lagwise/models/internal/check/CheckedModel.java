package lagwise.models.internal.check;

import static java.util.Collections.unmodifiableMap;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.StatementParser;
import lagwise.models.spi.Infections;
import lagwise.models.spi.ParsedExpression;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.DelaySystem.State;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.JavaRhs;

/** The result of checking a model's text. The outputs are in the order of their columns. */
public record CheckedModel(
    Source source,
    DelaySystem system,
    Scope scope,
    Map<String, Expr> outputs,
    Metadata metadata,
    List<Diagnostic> diagnostics) {
  /** What else the text declares. Each name has a description: its comment, which may be empty. */
  public record Metadata(
      String description,
      Map<String, String> descriptions,
      Optional<Times> span,
      SolverSettings settings,
      Infections infections,
      List<InputTable> tables) {}

  public static CheckedModel of(Source source, InputTables files) {
    return new Checker(new StatementParser(source).script(), files).check();
  }

  /** Returns this model with the warnings of an earlier stage, such as a translation, first. */
  public CheckedModel after(List<Diagnostic> earlier) {
    return new CheckedModel(source, system, scope, outputs, metadata, concat(earlier, diagnostics));
  }

  public CheckedModel withDiagnostics(List<Diagnostic> others) {
    return new CheckedModel(source, system, scope, outputs, metadata, List.copyOf(others));
  }

  /** Returns this model with one more output. */
  public CheckedModel withOutput(String name, ParsedExpression output) {
    Map<String, Expr> columns = new LinkedHashMap<>(outputs);
    columns.put(name, output.value());
    Scope wider = scope.find(name).isPresent() ? scope : scope.with(name, output.value());
    List<Diagnostic> all = concat(diagnostics, output.diagnostics());
    return new CheckedModel(source, system, wider, unmodifiableMap(columns), metadata, all);
  }

  public CheckedModel withSystem(DelaySystem other, Map<String, Expr> otherOutputs) {
    return new CheckedModel(source, other, scope, otherOutputs, metadata, diagnostics);
  }

  /** Returns this model with a right-hand side in Java, and so without a text. */
  public CheckedModel withJavaRhs(JavaRhs rhs) {
    List<State> states = new ArrayList<>();
    for (State state : system.states()) {
      Expr result = new Variable(Variable.Kind.FOREIGN, states.size());
      states.add(
          new State(state.name(), result, state.initial(), state.history(), state.nonnegative()));
    }
    Optional<JavaRhs> code = Optional.of(rhs);
    DelaySystem calling =
        new DelaySystem(
            system.parameters(), List.copyOf(states), system.events(), system.maxDelay(), code);
    Source noText = new Source(source.name(), "");
    return new CheckedModel(noText, calling, scope, outputs, metadata, List.of());
  }

  private static List<Diagnostic> concat(List<Diagnostic> first, List<Diagnostic> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** Returns the outputs, the right-hand sides, and the events' conditions and assigned values. */
  public static List<Expr> dynamics(DelaySystem system, Map<String, Expr> outputs) {
    List<Expr> roots = new ArrayList<>(outputs.values());
    roots.addAll(system.derivatives());
    for (Event event : system.events()) {
      if (event.trigger() instanceof Event.Crossing crossing) {
        roots.addAll(crossing.expressions());
      }
      event.assignments().forEach(assignment -> roots.add(assignment.value()));
    }
    return roots;
  }
}
