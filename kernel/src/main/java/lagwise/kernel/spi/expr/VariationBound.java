package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Algebra.isZero;
import static lagwise.kernel.spi.expr.Algebra.product;
import static lagwise.kernel.spi.expr.Algebra.sum;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Bounds how much of an expression's variation over a time interval a few samples could miss, such
 * as a narrow pulse between the stages of a step.
 *
 * <p>Each function resembles a polynomial over a characteristic scale: a radian for a sine, a
 * factor of e for an exponential, the distance to the pole for a quotient. If its argument spans at
 * most {@link #MAX_SCALES} of these, samples resolve it. Otherwise its whole range, by interval
 * arithmetic, counts as unresolved, and propagates to the root like an error bound. So a pulse is
 * detected however small it is beside other terms, while its flat tails contribute almost nothing.
 */
public final class VariationBound {
  private static final Expr MAX_SCALES = Expr.number(4);

  /** How many scales a node's resolved variation spans, and a bound on the unresolved rest. */
  private record Variation(Expr scales, Expr unresolved) {
    static final Variation NONE = new Variation(ZERO, ZERO);
  }

  private final Map<Expr, Interval> bounds;
  private final Map<Expr, Variation> variations;

  /** Analyses expressions as functions of the time alone, over an interval. */
  public VariationBound(List<Expr> roots, Interval interval) {
    bounds =
        Interval.ofAll(
            roots, node -> Optional.of(interval).filter(any -> node.equals(Variable.TIME)));
    variations = Exprs.fold(roots, this::variation);
  }

  /** Returns the bound: the constant 0 for a polynomial, and NaN or infinite if it is unknown. */
  public Expr of(Expr root) {
    return Objects.requireNonNull(variations.get(root)).unresolved;
  }

  /** Returns a bound on an expression's magnitude. */
  public Expr maxAbs(Expr node) {
    return bounds(node).abs().high();
  }

  private Variation variation(Expr node, List<Variation> parts) {
    if (node instanceof Apply apply
        && apply.operator() instanceof Op op
        && !bounds(node).isPoint()) {
      return variation(op, apply, parts);
    }
    return Variation.NONE;
  }

  private Variation variation(Op op, Apply apply, List<Variation> parts) {
    Variation a = parts.get(0);
    Variation b = parts.get(parts.size() - 1);
    return switch (op) {
      case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT -> Variation.NONE;
      case ADD, SUBTRACT -> added(a, b);
      case NEGATE, ABS -> a;
      case IF -> selected(apply.argument(0), parts.get(1), b);
      case MULTIPLY -> multiplied(apply, a, b);
      case DIVIDE -> divided(apply, a, b);
      default -> function(op, apply, parts);
    };
  }

  private static Variation added(Variation a, Variation b) {
    Expr scales =
        isZero(a.scales) || isZero(b.scales) ? sum(a.scales, b.scales) : a.scales.max(b.scales);
    return new Variation(scales, sum(a.unresolved, b.unresolved));
  }

  private Variation selected(Expr condition, Variation then, Variation otherwise) {
    if (!bounds(condition).isPoint() || (isZero(then.unresolved) && isZero(otherwise.unresolved))) {
      return added(then, otherwise);
    }
    Expr holds = bounds(condition).low();
    return new Variation(
        holds.select(then.scales, otherwise.scales),
        holds.select(then.unresolved, otherwise.unresolved));
  }

  private Variation multiplied(Apply node, Variation a, Variation b) {
    Expr scales = sum(a.scales, b.scales);
    Expr fromLeft = product(a.unresolved, maxAbs(node.argument(1)));
    Expr unresolved = sum(fromLeft, product(b.unresolved, maxAbs(node.argument(0))));
    // The frequencies of factors add, so a product such as cos(t)^16 can be a narrow spike.
    return isZero(a.scales) || isZero(b.scales)
        ? new Variation(scales, unresolved)
        : limited(node, scales, unresolved);
  }

  private Variation divided(Apply node, Variation a, Variation b) {
    Interval divisor = bounds(node.argument(1));
    Expr unresolved =
        Algebra.quotient(
            sum(a.unresolved, product(b.unresolved, maxAbs(node))), divisor.abs().low());
    return divisor.isPoint()
        ? new Variation(a.scales, unresolved)
        : limited(node, sum(sum(a.scales, b.scales), relativeWidth(divisor)), unresolved);
  }

  private Variation function(Op op, Apply node, List<Variation> parts) {
    Expr scales = ownScales(op, node);
    Expr unresolvedFraction = ZERO;
    for (int i = 0; i < parts.size(); i++) {
      Variation part = parts.get(i);
      scales = sum(scales, part.scales);
      if (!isZero(part.unresolved)) {
        Expr fraction = part.unresolved.dividedBy(bounds(node.argument(i)).width());
        unresolvedFraction =
            sum(unresolvedFraction, part.unresolved.equalTo(ZERO).select(ZERO, fraction));
      }
    }
    if ((op == Op.SIN || op == Op.COS) && isZero(unresolvedFraction)) {
      // Taking the range as 2 avoids interval sines, which would be costly for seasonal forcing.
      Expr isResolved = scales.atMost(MAX_SCALES);
      return new Variation(
          isResolved.select(scales, ZERO), isResolved.select(ZERO, Expr.number(2)));
    }
    return limited(node, scales, product(unresolvedFraction, bounds(node).width()));
  }

  /** Returns how many of a function's characteristic scales its arguments span. */
  private Expr ownScales(Op op, Apply node) {
    Interval a = bounds(node.argument(0));
    Interval b = bounds(node.argument(node.arguments().size() - 1));
    return switch (op) {
      case EXP, SINH, COSH, SIN, COS -> a.width();
      case TANH -> a.width().times(2);
      // The tails fall like exp(-x^2), so their scale shrinks as 1/(2x).
      case ERF, ERFC -> a.width().times(2).times(a.abs().high().max(Constant.ONE));
      case TAN -> a.width().plus(bounds(node).width().dividedBy(bounds(node).abs().low().plus(1)));
      case ATAN -> a.width().dividedBy(a.abs().low().plus(1));
      case ATAN2 -> a.width().plus(b.width()).dividedBy(a.abs().low().plus(b.abs().low()));
      case ASIN, ACOS -> a.width().dividedBy(Constant.ONE.minus(a.abs().high()));
      case POWER ->
          sum(
              product(relativeWidth(a), b.abs().high().max(Constant.ONE)),
              product(b.width(), Expr.apply(Op.LOG, a.abs().high()).abs()));
      default -> relativeWidth(a);
    };
  }

  /** Counts a node's whole range as unresolved if it spans too many scales. */
  private Variation limited(Expr node, Expr scales, Expr unresolved) {
    Expr isResolved = scales.atMost(MAX_SCALES);
    Expr width = bounds(node).width();
    // The width also replaces a bound that is NaN because of an overflow.
    return new Variation(
        isResolved.select(scales, ZERO),
        isResolved.select(isZero(unresolved) ? ZERO : unresolved.min(width), width));
  }

  private static Expr relativeWidth(Interval range) {
    return Algebra.quotient(range.width(), range.abs().low());
  }

  private Interval bounds(Expr node) {
    return Objects.requireNonNull(bounds.get(node));
  }
}
