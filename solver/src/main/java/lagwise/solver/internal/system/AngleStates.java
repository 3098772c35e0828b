package lagwise.solver.internal.system;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/**
 * Finds the states that are angles. An error in an angle matters as much after a thousand turns as
 * in the first, so its tolerance must not grow with it.
 */
final class AngleStates {
  private AngleStates() {}

  /** Returns the period of each state that occurs linearly in a sine, cosine or tangent. */
  static Map<Integer, Expr> periods(Equations equations) {
    Map<Integer, Expr> periods = new TreeMap<>();
    Set<Expr> changing = Exprs.dependents(equations.derivatives, Delays::isTimeVarying);
    for (Expr node : Exprs.postOrder(equations.derivatives)) {
      if (node.is(Op.SIN) || node.is(Op.COS) || node.is(Op.TAN)) {
        collect(node.arguments().get(0), changing, periods);
      }
    }
    return periods;
  }

  /** Follows an angle through sums and constant factors down to its states. */
  private static void collect(Expr angle, Set<Expr> changing, Map<Integer, Expr> periods) {
    Map<Expr, Expr> periodOf = new HashMap<>(Map.of(angle, Expr.number(2 * Math.PI)));
    List<Expr> nodes = Exprs.postOrder(List.of(angle), node -> !isLinear(node));
    Collections.reverse(nodes);
    for (Expr node : nodes) {
      Expr period = periodOf.get(node);
      if (period == null) {
        continue;
      }
      List<Expr> parts = node.arguments();
      Expr present = node.is(Op.PAST) ? parts.get(0) : node;
      if (present instanceof Variable state && state.kind() == Variable.Kind.STATE) {
        periods.merge(state.index(), period.abs(), (a, b) -> a.equals(b) ? a : a.min(b));
      } else if (node.is(Op.MULTIPLY) || node.is(Op.DIVIDE)) {
        if (!changing.contains(parts.get(1))) {
          Expr by = parts.get(1);
          periodOf.put(parts.get(0), node.is(Op.DIVIDE) ? period.times(by) : period.dividedBy(by));
        } else if (node.is(Op.MULTIPLY) && !changing.contains(parts.get(0))) {
          periodOf.put(parts.get(1), period.dividedBy(parts.get(0)));
        }
      } else if (isLinear(node)) {
        parts.forEach(part -> periodOf.put(part, period));
      }
    }
  }

  private static boolean isLinear(Expr node) {
    return Stream.of(Op.ADD, Op.SUBTRACT, Op.NEGATE, Op.MULTIPLY, Op.DIVIDE, Op.IF)
        .anyMatch(node::is);
  }
}
