package lagwise.models.internal.check;

import java.util.List;
import java.util.Optional;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;

/** Turns a condition into a switching function, whose zeros the solver locates as events. */
final class SwitchingFunction {
  private SwitchingFunction() {}

  /**
   * Returns a function that is positive just where the condition holds, if that is made of
   * inequalities. {@code and} becomes min, and {@code or} max. The tiny offset gives it the right
   * sign where both sides are equal.
   */
  static Optional<Expr> of(Expr condition, Expr offset) {
    var functions =
        Exprs.<Optional<Expr>>fold(
            List.of(condition), (node, parts) -> combine(node, parts, offset));
    return functions.getOrDefault(condition, Optional.empty());
  }

  private static Optional<Expr> combine(Expr node, List<Optional<Expr>> parts, Expr offset) {
    if (node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL)) {
      Expr gap = node.argument(1).minus(node.argument(0));
      return Optional.of(node.is(Op.LESS) ? gap.minus(offset) : gap.plus(offset));
    }
    if (node.is(Op.NOT)) {
      return parts.get(0).map(Expr::negated);
    }
    if (node.is(Op.AND) || node.is(Op.OR)) {
      Op op = node.is(Op.AND) ? Op.MIN : Op.MAX;
      return parts.get(0).flatMap(a -> parts.get(1).map(b -> Expr.apply(op, a, b)));
    }
    return Optional.empty();
  }
}
