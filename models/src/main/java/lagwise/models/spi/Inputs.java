package lagwise.models.spi;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.check.TopologicalSort;
import lagwise.solver.spi.system.DelaySystem;

/** Evaluates a system's parameters and initial values, whose defaults may depend on each other. */
public final class Inputs {
  private Inputs() {}

  /** Returns the inputs' variables: the parameters, then the initial values. */
  public static List<Expr> variables(DelaySystem system) {
    List<Expr> variables = new ArrayList<>();
    for (int i = 0; i < system.inputCount(); i++) {
      int state = i - system.parameters().size();
      variables.add(state < 0 ? Variable.parameter(i) : Variable.initial(state));
    }
    return variables;
  }

  /** Maps each input's variable, and the start time, to a constant. */
  public static Map<Expr, Expr> values(
      DelaySystem system, Map<Integer, Double> given, double start) {
    return values(system, given, start, cycle -> new IllegalStateException("cyclic defaults"));
  }

  /** As above, with the error to throw for defaults that depend on each other. */
  public static Map<Expr, Expr> values(
      DelaySystem system,
      Map<Integer, Double> given,
      double start,
      Function<List<Expr>, RuntimeException> onCycle) {
    List<Expr> variables = variables(system);
    Map<Expr, Expr> substitution = new HashMap<>();
    substitution.put(Variable.START, Expr.number(start));
    List<Expr> derived = new ArrayList<>();
    for (int i = 0; i < variables.size(); i++) {
      Double set = given.get(i);
      Expr value = set != null ? Expr.number(set) : defaultOf(system, i);
      substitution.put(variables.get(i), value);
      if (!(value instanceof Constant)) {
        derived.add(variables.get(i));
      }
    }
    Function<Expr, List<Expr>> dependencies =
        node ->
            node instanceof Variable
                ? Exprs.valuesOf(substitution, List.of(node))
                : node.arguments();

    Consumer<List<Expr>> refuse =
        cycle -> {
          throw onCycle.apply(cycle);
        };
    Map<Expr, Expr> values = new HashMap<>();
    for (Expr node : TopologicalSort.of(derived, dependencies, refuse)) {
      List<Expr> parts = Exprs.valuesOf(values, dependencies.apply(node));
      values.put(node, node instanceof Variable ? parts.get(0) : Exprs.withArguments(node, parts));
    }
    for (Expr variable : derived) {
      substitution.put(variable, Objects.requireNonNull(values.get(variable)));
    }
    return substitution;
  }

  private static Expr defaultOf(DelaySystem system, int input) {
    int state = input - system.parameters().size();
    return state < 0
        ? system.parameters().get(input).defaultValue()
        : system.states().get(state).initial();
  }
}
