package lagwise.analysis.stability.internal.equations;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;

/** How an expression depends on t from some time on, from the weakest kind to the strongest. */
enum TimeDependence {
  /** It is constant, but for switches that are written out one by one, such as t < 28. */
  PIECEWISE_CONSTANT,
  /** It varies without oscillating, so a comparison with it switches only a few times. */
  NON_OSCILLATING,
  /** It oscillates, or steps again and again. */
  RECURRING;

  /** Stands for an unbounded time, whose products with zero would have no bounds. */
  private static final double FAR_FUTURE = 1e100;

  /** Classifies expressions from a time on, given the inputs whose values are known. */
  static List<TimeDependence> of(List<Expr> exprs, Map<Expr, Expr> known, double time) {
    List<Expr> simplified =
        Exprs.rewrite(
            Exprs.substitute(exprs, known), node -> Snapshot.simplified(decided(node, time)));
    Map<Expr, TimeDependence> kinds =
        Exprs.fold(simplified, (node, operands) -> classify(node, operands, time));
    return Exprs.valuesOf(kinds, simplified);
  }

  private static TimeDependence classify(Expr node, List<TimeDependence> operands, double time) {
    if (node.equals(Variable.TIME)) {
      return NON_OSCILLATING;
    }
    if (node.is(Op.PAST)) {
      // The t in the time argument of a constant delay is not a dependence on time.
      return operands.get(1) == RECURRING ? RECURRING : operands.get(0);
    }
    TimeDependence highest = operands.stream().max(Enum::compareTo).orElse(PIECEWISE_CONSTANT);
    if (highest != NON_OSCILLATING) {
      return highest;
    }
    if (node instanceof Apply apply && apply.operator() instanceof TableOperator table) {
      Pieces pieces = Pieces.of(table, apply.argument(0), time);
      return pieces.last - pieces.first <= 1 ? PIECEWISE_CONSTANT : RECURRING;
    }
    if (Stream.of(Op.SIN, Op.COS, Op.TAN, Op.MOD, Op.FLOOR).anyMatch(node::is)) {
      return RECURRING;
    }
    return Snapshot.isSwitch(node) ? PIECEWISE_CONSTANT : NON_OSCILLATING;
  }

  /** Resolves a comparison, min, max or table search whose outcome no longer changes. */
  private static Expr decided(Expr node, double time) {
    if (node instanceof Apply apply
        && apply.operator() instanceof TableOperator table
        && table.isSearch()) {
      Pieces pieces = Pieces.of(table, apply.argument(0), time);
      return pieces.first == pieces.last ? Expr.number(pieces.first) : node;
    }
    if (Stream.of(Op.LESS, Op.LESS_OR_EQUAL, Op.MIN, Op.MAX).noneMatch(node::is)) {
      return node;
    }
    Expr left = node.arguments().get(0);
    Expr right = node.arguments().get(1);
    Interval gap = bounds(right.minus(left), time);
    boolean holds = node.is(Op.LESS) ? value(gap.low()) > 0 : value(gap.low()) >= 0;
    boolean fails = node.is(Op.LESS_OR_EQUAL) ? value(gap.high()) < 0 : value(gap.high()) <= 0;
    if (!holds && !fails) {
      return node;
    }
    if (node.is(Op.MIN) || node.is(Op.MAX)) {
      return holds == node.is(Op.MIN) ? left : right;
    }
    return holds ? Constant.ONE : Constant.ZERO;
  }

  /** The pieces of a table that its argument may still visit; NaN if unknown. */
  private record Pieces(double first, double last) {
    static Pieces of(TableOperator table, Expr argument, double time) {
      Interval range = bounds(argument, time);
      return new Pieces(
          table.evaluate(value(range.low()), 0, 0), table.evaluate(value(range.high()), 0, 0));
    }
  }

  private static Interval bounds(Expr expr, double time) {
    Interval future = new Interval(Expr.number(time), Expr.number(FAR_FUTURE));
    return Interval.of(
        expr, node -> node.equals(Variable.TIME) ? Optional.of(future) : unbounded(node));
  }

  private static Optional<Interval> unbounded(Expr node) {
    boolean isUnknown = node instanceof Variable || node.is(Op.PAST) || node.is(Op.PAST_INTEGRAL);
    return isUnknown ? Optional.of(Interval.ENTIRE) : Optional.empty();
  }

  private static double value(Expr bound) {
    return bound instanceof Constant constant ? constant.value() : Double.NaN;
  }
}
