package lagwise.models.internal.check;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/** Refuses delayed values that are known to lie in the future. The solver catches the rest. */
final class CausalityCheck {
  private CausalityCheck() {}

  /** Checks at the inputs' defaults. Parameters that events change have an unknown future too. */
  static void check(
      CheckContext context, List<Expr> roots, Map<Expr, Expr> defaults, Collection<Expr> changed) {
    // Traversing a large model is slow, so it is done only if some delay is suspect.
    Map<Expr, Double> badDelays = new HashMap<>();
    Set<Expr> times = new HashSet<>();
    boolean expands = false;
    for (Expr past : context.delays()) {
      Expr time = past.argument(1);
      expands |= !(past.argument(0) instanceof Variable);
      Optional<Expr> delay = times.add(time) ? Delays.constantDelay(time) : Optional.empty();
      if (delay.isPresent()
          && Exprs.substitute(delay.get(), defaults) instanceof Constant constant
          && !(constant.value() >= 0)) {
        badDelays.put(time, constant.value());
      }
    }
    if (expands) {
      context.pushDown(roots);
    }
    if (badDelays.isEmpty()) {
      return;
    }
    Set<Expr> changing = Exprs.dependents(roots, changed::contains);
    for (Expr node : Exprs.postOrder(roots)) {
      Double delay = node.is(Op.PAST) ? badDelays.get(node.argument(1)) : null;
      if (delay != null) {
        Expr value = node.argument(0);
        if (context.uses(value, Variable.Kind.STATE) || changing.contains(value)) {
          String problem = delay < 0 ? "this looks into the future: its delay" : "this delay";
          String when = context.whenDelayed(node);
          throw context.errorAtDelay(
              node, "{} is {delay:0}{}; write x(t - tau) with tau >= 0", problem, delay, when);
        }
      }
    }
  }
}
