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
final class Linearised {
  private final Tangents tangents;

  /** The partial derivative by each state, delayed value and integral that the expression reads. */
  private final Map<Expr, Expr> slopes = new LinkedHashMap<>();

  /** The derivative of each delayed value's time argument, and of each integral's integrand. */
  private final Map<Expr, Linearised> inner = new HashMap<>();

  /** Differentiates an expression to which {@link Delays#pushDown} has been applied. */
  Linearised(Expr expr, Tangents tangents) {
    this.tangents = tangents;
    Map<Expr, Expr> hidden = new LinkedHashMap<>();
    Map<Expr, Expr> shown = new HashMap<>();
    for (Expr node : Exprs.postOrder(List.of(expr), Delays::readsThePast)) {
      if ((isState(node) || Delays.readsThePast(node)) && readsState(node)) {
        Expr placeholder = Variable.local(hidden.size());
        hidden.put(node, placeholder);
        shown.put(placeholder, node);
      }
    }
    Expr plain = Exprs.substitute(expr, hidden);
    Map<Expr, Expr> gradient =
        Derivatives.gradient(plain, Exprs.dependents(List.of(plain), shown::containsKey));
    List<Expr> factors =
        hidden.values().stream().map(one -> gradient.getOrDefault(one, Constant.ZERO)).toList();
    Iterator<Expr> restored = Exprs.substitute(factors, shown).iterator();
    for (Expr node : hidden.keySet()) {
      slopes.put(node, restored.next());
      if (Delays.readsThePast(node)) {
        inner.put(node, new Linearised(node.arguments().get(node.is(Op.PAST) ? 1 : 0), tangents));
      }
    }
  }

  static boolean readsState(Expr expr) {
    return Exprs.contains(expr, Linearised::isState);
  }

  static boolean isState(Expr node) {
    return node instanceof Variable variable && variable.kind() == Variable.Kind.STATE;
  }

  /** Returns the derivative along the tangent vector with this index. */
  Expr along(int vector) {
    Expr sum = Constant.ZERO;
    for (Map.Entry<Expr, Expr> slope : slopes.entrySet()) {
      sum = Algebra.sum(sum, Algebra.product(slope.getValue(), change(slope.getKey(), vector)));
    }
    return sum;
  }

  private Expr change(Expr node, int vector) {
    if (node instanceof Variable state) {
      return Variable.state(tangents.state(vector, state.index()));
    }
    List<Expr> parts = node.arguments();
    Expr innerChange = Objects.requireNonNull(inner.get(node)).along(vector);
    if (Delays.isDistributed(node)) {
      List<Expr> changed = new ArrayList<>(parts);
      changed.set(0, innerChange);
      return Exprs.rebuilt(node, changed);
    }
    // The chain rule for a state-dependent delay: d x(s) = (dx)(s) + x'(s) ds.
    Variable state = (Variable) parts.get(0);
    Expr pastDerivative = Expr.apply(Op.PAST, Variable.derivative(state.index()), parts.get(1));
    return Algebra.sum(
        Expr.apply(Op.PAST, change(state, vector), parts.get(1)),
        Algebra.product(pastDerivative, innerChange));
  }
}
