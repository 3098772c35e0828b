package lagwise.solver.internal.step;

import java.util.Optional;
import lagwise.solver.internal.expr.Affine;
import lagwise.solver.internal.expr.Algebra;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Enclosure;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.Variable;

/** Works out how far into the past a system can look, so that older history can be dropped. */
final class Reach {
  private Reach() {}

  /** Returns a bound on every delay, in terms of the inputs; infinite or NaN if there is none. */
  static Expr of(Equations equations) {
    if (equations.system.maxDelay().isPresent()) {
      return equations.system.maxDelay().get();
    }
    Expr reach = Constant.ZERO;
    for (Expr time : equations.lagTimes.keySet()) {
      Affine parts = Affine.of(time);
      Expr delay =
          parts.slope().equals(Constant.ONE)
              ? Algebra.negation(parts.offset())
              : Variable.TIME.minus(time);
      Enclosure bounds = Enclosure.of(delay, node -> range(node, equations));
      reach = Expr.apply(Op.MAX, reach, bounds.high());
    }
    return reach;
  }

  /** Returns a bound widened against rounding, and infinite where it is unknown. */
  static Expr withMargin(Expr reach) {
    Expr rounding = Variable.START.abs().greater(Variable.END.abs()).times(1e-13);
    Expr unknown = Expr.number(Double.POSITIVE_INFINITY);
    return reach.atLeast(Constant.ZERO).choose(reach.times(1.001).plus(rounding), unknown);
  }

  private static Optional<Enclosure> range(Expr node, Equations equations) {
    return equations.changes(node) ? Optional.of(Enclosure.ANYTHING) : Optional.empty();
  }
}
