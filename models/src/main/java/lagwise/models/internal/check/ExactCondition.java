package lagwise.models.internal.check;

import java.util.Map;
import lagwise.kernel.spi.expr.Affine;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.TimeResolution;

/** The condition of a {@code whenever} event, which is simply true or false at each moment. */
final class ExactCondition {
  /** Just long enough for the solver to tell two times apart, anywhere in the span. */
  private static final Expr MOMENT = TimeResolution.at(Variable.END, Variable.START).times(4);

  private ExactCondition() {}

  /**
   * Returns a function that is 1 where the condition holds and -1 elsewhere. The solver stops
   * wherever one of its comparisons changes, as it does for an {@code if}.
   */
  static Expr function(Expr condition) {
    Expr exact = Exprs.rewrite(condition, ExactCondition::onTime);
    return exact.equalTo(Constant.ZERO).select(Expr.number(-1), Constant.ONE);
  }

  /**
   * The solver takes a comparison of time as it is just after the present. To tell {@code t > 5}
   * from {@code t >= 5}, and to let {@code t == 5} hold at all, this also looks a moment back.
   */
  private static Expr onTime(Expr node) {
    if (!(node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL) || node.is(Op.EQUAL))) {
      return node;
    }
    Expr a = node.arguments().get(0);
    Expr b = node.arguments().get(1);
    Affine gap = Affine.of(a.minus(b));
    if (Algebra.isZero(gap.slope())
        || Exprs.contains(gap.slope().plus(gap.offset()), Delays::isTimeVarying)) {
      return node;
    }
    if (node.is(Op.EQUAL)) {
      return onTime(a.atMost(b)).and(onTime(b.atMost(a)));
    }
    Expr before = Exprs.substitute(node, Map.of(Variable.TIME, Variable.TIME.minus(MOMENT)));
    return node.is(Op.LESS) ? node.and(before) : node.or(before);
  }
}
