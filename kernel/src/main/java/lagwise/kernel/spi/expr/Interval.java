package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Bounds on an expression, by interval arithmetic. A bound that comes out NaN is unknown. */
public record Interval(Expr low, Expr high) {
  public static final Interval ENTIRE =
      new Interval(number(Double.NEGATIVE_INFINITY), number(Double.POSITIVE_INFINITY));

  /** Bounds an expression, given the ranges of the nodes that vary. Other leaves are points. */
  public static Interval of(Expr expr, Function<Expr, Optional<Interval>> ranges) {
    return Objects.requireNonNull(ofAll(List.of(expr), ranges).get(expr));
  }

  static Map<Expr, Interval> ofAll(List<Expr> roots, Function<Expr, Optional<Interval>> ranges) {
    return Exprs.fold(
        roots, (node, parts) -> ranges.apply(node).orElseGet(() -> combine(node, parts)));
  }

  private static Interval combine(Expr node, List<Interval> parts) {
    if (parts.stream().allMatch(Interval::isPoint)) {
      Expr point = Exprs.withArguments(node, parts.stream().map(Interval::low).toList());
      return new Interval(point, point);
    }
    Operator operator = ((Apply) node).operator();
    if (operator instanceof TableOperator table) {
      return new Interval(number(table.min()), number(table.max()));
    }
    if (!(operator instanceof Op op)) {
      return ENTIRE;
    }
    Interval a = parts.get(0);
    Interval b = parts.get(parts.size() - 1);
    return switch (op) {
      case ADD, MIN, MAX ->
          new Interval(Expr.apply(op, a.low, b.low), Expr.apply(op, a.high, b.high));
      case SUBTRACT -> new Interval(a.low.minus(b.high), a.high.minus(b.low));
      case MULTIPLY ->
          node.argument(0).equals(node.argument(1))
              ? a.abs().corners(op, a.abs())
              : a.corners(op, b);
      case DIVIDE -> a.corners(op, b).validIf(b.low.above(ZERO).or(b.high.below(ZERO)));
      case POWER -> a.power(b);
      case ABS -> a.abs();
      case COSH -> a.abs().mapEnds(op);
      case SQRT, EXP, LOG, LOG10, ASIN, ATAN, SINH, TANH, ERF, FLOOR, SIGN -> a.mapEnds(op);
      case NEGATE, ACOS, ERFC -> new Interval(Expr.apply(op, a.high), Expr.apply(op, a.low));
      case SIN -> a.sinusoid(op, Math.PI / 2);
      case COS -> a.sinusoid(op, 0);
      case TAN -> a.mapEnds(op).validIf(a.excludes(Math.PI / 2, Math.PI));
      case MOD -> b.hull(new Interval(ZERO, ZERO));
      case ATAN2 ->
          a.corners(op, b)
              .orWithin(b.low.above(ZERO).or(a.low.above(ZERO)).or(a.high.below(ZERO)), Math.PI);
      // A value is compared with itself only to find NaN, which its bounds show anyway.
      case EQUAL -> new Interval(node.argument(0).equals(node.argument(1)) ? ONE : ZERO, ONE);
      case LESS, LESS_OR_EQUAL, AND, OR, NOT -> new Interval(ZERO, ONE);
      case IF ->
          a.isPoint()
              ? new Interval(
                  a.low.select(parts.get(1).low, b.low), a.low.select(parts.get(1).high, b.high))
              : parts.get(1).hull(b);
      default -> ENTIRE;
    };
  }

  boolean isPoint() {
    return low.equals(high);
  }

  Expr width() {
    return Algebra.difference(high, low);
  }

  /** Returns this interval where a condition holds, and elsewhere [-magnitude, magnitude]. */
  private Interval orWithin(Expr condition, double magnitude) {
    return new Interval(
        condition.select(low, number(-magnitude)), condition.select(high, number(magnitude)));
  }

  private Interval mapEnds(Op op) {
    return new Interval(Expr.apply(op, low), Expr.apply(op, high));
  }

  private Interval hull(Interval other) {
    return new Interval(Expr.apply(Op.MIN, low, other.low), Expr.apply(Op.MAX, high, other.high));
  }

  private static Interval between(Expr a, Expr b) {
    return new Interval(a, a).hull(new Interval(b, b));
  }

  private Interval corners(Op op, Interval other) {
    return between(Expr.apply(op, low, other.low), Expr.apply(op, low, other.high))
        .hull(between(Expr.apply(op, high, other.low), Expr.apply(op, high, other.high)));
  }

  /** Returns the bounds of the magnitude. */
  Interval abs() {
    if (isPoint()) {
      return mapEnds(Op.ABS);
    }
    Interval ends = between(low.abs(), high.abs());
    return new Interval(low.below(ZERO).and(high.above(ZERO)).select(ZERO, ends.low), ends.high);
  }

  /** A fixed power is monotonic on each side of zero, as is a varying one of a positive base. */
  private Interval power(Interval exponent) {
    Interval corners = corners(Op.POWER, exponent);
    if (!exponent.isPoint()) {
      return corners.validIf(low.atLeast(ZERO));
    }
    Expr nearestZero = Expr.apply(Op.MAX, low, Expr.apply(Op.MIN, high, ZERO));
    Expr middle = Expr.apply(Op.POWER, nearestZero, exponent.low);
    return corners
        .hull(new Interval(middle, middle))
        .validIf(exponent.low.atLeast(ZERO).or(nearestZero.equalTo(ZERO).not()));
  }

  private Interval sinusoid(Op op, double peak) {
    Interval ends = between(Expr.apply(op, low), Expr.apply(op, high));
    return new Interval(
        excludes(peak + Math.PI, 2 * Math.PI).select(ends.low, number(-1)),
        excludes(peak, 2 * Math.PI).select(ends.high, ONE));
  }

  /** Returns whether no {@code point + k period} lies in the interval, for any integer k. */
  private Expr excludes(double point, double period) {
    Expr first = Expr.apply(Op.FLOOR, low.minus(point).times(1 / period));
    return first.equalTo(Expr.apply(Op.FLOOR, high.minus(point).times(1 / period)));
  }

  private Interval validIf(Expr condition) {
    return orWithin(condition, Double.POSITIVE_INFINITY);
  }
}
