package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Digraphs;
import lagwise.solver.spi.system.Event;

/**
 * Expressions for the inputs (parameters and initial values), whose defaults may depend on each
 * other. Local variable i holds the value that the user gave for input i. If none was given it
 * holds the default if that is a constant, and otherwise NaN, which selects the default's
 * expression.
 */
public final class InputValues {
  private final List<Variable> names = new ArrayList<>();
  private final List<Expr> defaults = new ArrayList<>();

  private final Map<Expr, Expr> atStart = new HashMap<>();
  private final Map<Expr, Expr> running = new HashMap<>();
  private final Set<Expr> changeable = new HashSet<>();
  private final int parameterCount;
  private final int stateCount;

  InputValues(DelaySystem system) {
    parameterCount = system.parameters().size();
    stateCount = system.states().size();
    for (int i = 0; i < system.inputCount(); i++) {
      names.add(i < parameterCount ? Variable.parameter(i) : Variable.initial(i - parameterCount));
    }
    system.parameters().forEach(parameter -> defaults.add(parameter.defaultValue()));
    system.states().forEach(state -> defaults.add(state.initial()));
    for (Event event : system.events()) {
      event.assignments().forEach(assignment -> changeable.add(assignment.target()));
      event.tangents().ifPresent(tangents -> changeable.addAll(tangents.norms()));
    }
    atStart.put(Variable.TIME, Variable.START);
    Digraphs.postOrder(IntStream.range(0, count()).boxed().toList(), this::needs)
        .forEach(this::resolve);
  }

  public int count() {
    return names.size();
  }

  /** Returns the value of local variable i for an input that was not set. */
  public double unset(int input) {
    return defaults.get(input) instanceof Constant constant ? constant.value() : Double.NaN;
  }

  /** Returns whether events can change a parameter, directly or through those it follows. */
  public boolean changes(Expr node) {
    return node instanceof Variable variable
        && variable.kind() == Variable.Kind.PARAMETER
        && changeable.contains(variable);
  }

  /** Returns a parameter's present value, in terms of what was given and of initial values. */
  public Expr running(Variable parameter) {
    return Objects.requireNonNull(running.get(parameter));
  }

  /**
   * Replaces each parameter p that events change by its value at the start, which is kept as
   * initial value number {@code states + p}.
   */
  public Expr frozenAtStart(Expr expr) {
    return Exprs.rewrite(
        expr,
        node -> changes(node) ? Variable.initial(stateCount + ((Variable) node).index()) : node);
  }

  /** Returns an expression's value at the start, in terms of what was given and the span alone. */
  public Expr atStart(Expr expr) {
    return Exprs.substitute(expr, atStart);
  }

  /** Returns an interpreter of expressions at the start, from values laid out by {@link #given}. */
  Interpreter interpreter(List<Expr> exprs) {
    List<Expr> given = new ArrayList<>();
    for (int input = 0; input < count(); input++) {
      given.add(Variable.local(input));
    }
    given.addAll(List.of(Variable.START, Variable.END));
    return new Interpreter(given, Exprs.substitute(exprs, atStart));
  }

  /** Returns what was given for each input, followed by the two ends of the span. */
  public double[] given(Times span, Map<Integer, Double> set) {
    double[] given = new double[count() + 2];
    for (int input = 0; input < count(); input++) {
      given[input] = set.getOrDefault(input, unset(input));
    }
    given[count()] = span.from();
    given[count() + 1] = span.until();
    return given;
  }

  private void resolve(int input) {
    Variable name = names.get(input);
    Expr value = orDefault(input, atStart);
    atStart.put(name, value);
    if (input < parameterCount) {
      atStart.put(Variable.initial(stateCount + input), value);
      running.put(name, orDefault(input, running));
      if (Exprs.contains(defaults.get(input), this::changes)) {
        changeable.add(name);
      }
    }
  }

  private Expr orDefault(int input, Map<Expr, Expr> known) {
    Variable given = Variable.local(input);
    return defaults.get(input) instanceof Constant
        ? given
        : given.equalTo(given).select(given, Exprs.substitute(defaults.get(input), known));
  }

  private List<Integer> needs(int input) {
    List<Integer> needed = new ArrayList<>();
    for (Expr node : Exprs.postOrder(List.of(defaults.get(input)))) {
      if (node instanceof Variable variable && variable.kind() == Variable.Kind.PARAMETER) {
        needed.add(variable.index());
      } else if (node instanceof Variable variable && variable.kind() == Variable.Kind.INITIAL) {
        needed.add(parameterCount + variable.index());
      }
    }
    return needed;
  }
}
