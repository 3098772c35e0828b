package lagwise.analysis.chaos;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.Tangents;

/** The directional derivative of an expression along a tangent vector of the states. */
final class DirectionalDerivative {
  private final Tangents tangents;

  /** The partial derivative by each state, delayed value and integral that the expression reads. */
  private final Map<Expr, Expr> partials = new LinkedHashMap<>();

  /** The derivative of each delayed value's time argument, and of each integral's integrand. */
  private final Map<Expr, DirectionalDerivative> inner = new HashMap<>();

  /** Differentiates an expression to which {@link Delays#pushDown} has been applied. */
  DirectionalDerivative(Expr expr, Tangents tangents) {
    this.tangents = tangents;
    Map<Expr, Expr> toPlaceholder = new LinkedHashMap<>();
    Map<Expr, Expr> fromPlaceholder = new HashMap<>();
    for (Expr node : Exprs.postOrder(List.of(expr), Delays::readsThePast)) {
      if ((isState(node) || Delays.readsThePast(node)) && readsState(node)) {
        Expr placeholder = Variable.local(toPlaceholder.size());
        toPlaceholder.put(node, placeholder);
        fromPlaceholder.put(placeholder, node);
      }
    }
    Expr plain = Exprs.substitute(expr, toPlaceholder);
    Map<Expr, Expr> gradient =
        Derivatives.gradient(plain, Exprs.dependents(List.of(plain), fromPlaceholder::containsKey));
    List<Expr> factors = new ArrayList<>(toPlaceholder.values());
    factors.replaceAll(placeholder -> gradient.getOrDefault(placeholder, Constant.ZERO));
    Iterator<Expr> restored = Exprs.substitute(factors, fromPlaceholder).iterator();
    for (Expr node : toPlaceholder.keySet()) {
      partials.put(node, restored.next());
      if (Delays.readsThePast(node)) {
        Expr argument = node.arguments().get(node.is(Op.PAST) ? 1 : 0);
        inner.put(node, new DirectionalDerivative(argument, tangents));
      }
    }
  }

  static boolean readsState(Expr expr) {
    return Exprs.contains(expr, DirectionalDerivative::isState);
  }

  static boolean isState(Expr node) {
    return node instanceof Variable variable && variable.kind() == Variable.Kind.STATE;
  }

  /** Returns the derivative along the tangent vector with this index. */
  Expr along(int vector) {
    Expr sum = Constant.ZERO;
    for (Map.Entry<Expr, Expr> partial : partials.entrySet()) {
      Expr term = Algebra.product(partial.getValue(), variation(partial.getKey(), vector));
      sum = Algebra.sum(sum, term);
    }
    return sum;
  }

  private Expr variation(Expr node, int vector) {
    if (node instanceof Variable state) {
      return Variable.state(tangents.state(vector, state.index()));
    }
    List<Expr> parts = node.arguments();
    Expr innerVariation = Objects.requireNonNull(inner.get(node)).along(vector);
    if (Delays.isDistributed(node)) {
      List<Expr> changed = new ArrayList<>(parts);
      changed.set(0, innerVariation);
      return Exprs.withArguments(node, changed);
    }
    // The chain rule for a state-dependent delay: d x(s) = (dx)(s) + x'(s) ds.
    Variable state = (Variable) parts.get(0);
    Expr pastDerivative = Expr.apply(Op.PAST, Variable.derivative(state.index()), parts.get(1));
    return Algebra.sum(
        Expr.apply(Op.PAST, variation(state, vector), parts.get(1)),
        Algebra.product(pastDerivative, innerVariation));
  }
}
