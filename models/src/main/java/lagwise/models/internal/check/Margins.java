package lagwise.models.internal.check;

import java.util.List;
import java.util.Optional;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;

/** Turns conditions into values whose zeros the solver can locate. */
final class Margins {
  private Margins() {}

  /**
   * Returns a value that is positive where the condition holds and negative where it does not, if
   * the condition is made of inequalities.
   *
   * @param tie how far from zero the value is, on the proper side, where both sides are equal
   */
  static Optional<Expr> of(Expr condition, Expr tie) {
    var margins =
        Exprs.<Optional<Expr>>fold(List.of(condition), (node, parts) -> margin(node, parts, tie));
    return margins.getOrDefault(condition, Optional.empty());
  }

  private static Optional<Expr> margin(Expr node, List<Optional<Expr>> parts, Expr tie) {
    if (node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL)) {
      Expr gap = node.arguments().get(1).minus(node.arguments().get(0));
      return Optional.of(node.is(Op.LESS) ? gap.minus(tie) : gap.plus(tie));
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
