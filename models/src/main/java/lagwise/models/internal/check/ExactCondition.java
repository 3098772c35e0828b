package lagwise.models.internal.check;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Affine;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.TimeResolution;

/** The condition of a {@code whenever} event, which is simply true or false at each moment. */
final class ExactCondition {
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
    Expr earlier = Variable.TIME.minus(moment(gap.offset().dividedBy(gap.slope())));
    Expr before = Exprs.substitute(node, Map.of(Variable.TIME, earlier));
    return node.is(Op.LESS) ? node.and(before) : node.or(before);
  }

  /**
   * Returns an interval that the solver can resolve at a threshold. It is the same throughout the
   * span, so that delayed events still coincide, unless that would be much of an early threshold.
   */
  private static Expr moment(Expr threshold) {
    Expr negligible = TimeResolution.at(threshold, Variable.START).times(0x1p16).plus(1e-12);
    return negligible.min(TimeResolution.at(Variable.END, Variable.START).times(4));
  }

  /** Returns whether a trigger has an equality that may hold for just an instant within a step. */
  static boolean hasPassingEquality(List<Event> events, List<DelaySystem.State> states) {
    List<Expr> triggers =
        events.stream().map(event -> ((Event.Crossing) event.trigger()).value()).toList();
    Set<Expr> moving = new HashSet<>();
    for (Expr node : Exprs.postOrder(triggers)) {
      if (node.is(Op.EQUAL) && node.arguments().stream().anyMatch(moving::contains)) {
        return true;
      }
      if (movesContinuously(node, moving, states)) {
        moving.add(node);
      }
    }
    return false;
  }

  private static boolean movesContinuously(
      Expr node, Set<Expr> moving, List<DelaySystem.State> states) {
    if (node instanceof Variable variable && variable.kind() == Variable.Kind.STATE) {
      return !Algebra.isZero(states.get(variable.index()).derivative());
    }
    if (node.is(Op.PAST)) {
      return moving.contains(node.arguments().get(0));
    }
    boolean isStep = Stream.of(Op.LESS, Op.LESS_OR_EQUAL, Op.FLOOR, Op.SIGN).anyMatch(node::is);
    return node.equals(Variable.TIME)
        || (!isStep && node.arguments().stream().anyMatch(moving::contains));
  }
}
