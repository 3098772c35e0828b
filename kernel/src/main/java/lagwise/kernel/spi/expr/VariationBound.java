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
 * Bounds how much of an expression's variation over an interval of time a few samples could miss.
 *
 * <p>Every function has a scale on which it looks like a polynomial: a radian for a sine, a factor
 * of e for an exponential, the distance to the pole for a quotient. Where an interval spans only a
 * few such scales, samples show all there is. Where it spans more, the function's whole range
 * counts as hidden, and is carried up to the root as an error would be. So a pulse is noticed
 * however small it is beside its neighbours, while its flat tails hide next to nothing.
 */
public final class VariationBound {
  private static final Expr MAX_SCALES = Expr.number(4);

  /** How many scales a node's visible variation spans, and how large the rest can be. */
  private record Variation(Expr scales, Expr hidden) {
    static final Variation PLAIN = new Variation(ZERO, ZERO);
  }

  private final Map<Expr, Interval> bounds;
  private final Map<Expr, Variation> variations;

  /** Analyses expressions while the time runs over an interval and all else stands still. */
  public VariationBound(List<Expr> roots, Interval interval) {
    bounds =
        Interval.ofAll(
            roots, node -> Optional.of(interval).filter(any -> node.equals(Variable.TIME)));
    variations = Exprs.fold(roots, this::variation);
  }

  /**
   * Returns the bound, which is the constant 0 for a polynomial, and NaN or infinite if unknown.
   */
  public Expr of(Expr root) {
    return Objects.requireNonNull(variations.get(root)).hidden;
  }

  /** Returns a bound on an expression's magnitude. */
  public Expr largest(Expr node) {
    return bounds(node).size().high();
  }

  private Variation variation(Expr node, List<Variation> parts) {
    if (node instanceof Apply apply
        && apply.operator() instanceof Op op
        && !bounds(node).isPoint()) {
      return variation(op, apply, parts);
    }
    return Variation.PLAIN;
  }

  private Variation variation(Op op, Apply apply, List<Variation> parts) {
    Variation a = parts.get(0);
    Variation b = parts.get(parts.size() - 1);
    return switch (op) {
      case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT -> Variation.PLAIN;
      case ADD, SUBTRACT -> either(a, b);
      case NEGATE, ABS -> a;
      case IF -> choice(apply.argument(0), parts.get(1), b);
      case MULTIPLY -> multiplied(apply, a, b);
      case DIVIDE -> divided(apply, a, b);
      default -> function(op, apply, parts);
    };
  }

  private static Variation either(Variation a, Variation b) {
    Expr scales =
        isZero(a.scales) || isZero(b.scales) ? sum(a.scales, b.scales) : a.scales.max(b.scales);
    return new Variation(scales, sum(a.hidden, b.hidden));
  }

  private Variation choice(Expr condition, Variation then, Variation otherwise) {
    if (!bounds(condition).isPoint() || (isZero(then.hidden) && isZero(otherwise.hidden))) {
      return either(then, otherwise);
    }
    Expr holds = bounds(condition).low();
    return new Variation(
        holds.select(then.scales, otherwise.scales), holds.select(then.hidden, otherwise.hidden));
  }

  private Variation multiplied(Apply node, Variation a, Variation b) {
    Expr scales = sum(a.scales, b.scales);
    Expr hidden =
        sum(
            product(a.hidden, largest(node.argument(1))),
            product(b.hidden, largest(node.argument(0))));
    // Frequencies add up, which is what makes a spike of cos(t)^16.
    return isZero(a.scales) || isZero(b.scales)
        ? new Variation(scales, hidden)
        : judged(node, scales, hidden);
  }

  private Variation divided(Apply node, Variation a, Variation b) {
    Interval divisor = bounds(node.argument(1));
    Expr hidden =
        Algebra.quotient(sum(a.hidden, product(b.hidden, largest(node))), divisor.size().low());
    return divisor.isPoint()
        ? new Variation(a.scales, hidden)
        : judged(node, sum(sum(a.scales, b.scales), relativeWidth(divisor)), hidden);
  }

  private Variation function(Op op, Apply node, List<Variation> parts) {
    Expr scales = ownScales(op, node);
    Expr share = ZERO;
    for (int i = 0; i < parts.size(); i++) {
      Variation part = parts.get(i);
      scales = sum(scales, part.scales);
      if (!isZero(part.hidden)) {
        Expr own = part.hidden.dividedBy(bounds(node.argument(i)).width());
        share = sum(share, part.hidden.equalTo(ZERO).select(ZERO, own));
      }
    }
    if ((op == Op.SIN || op == Op.COS) && isZero(share)) {
      // Seasonal forcing is common, and this way it needs no further sines.
      Expr seen = scales.atMost(MAX_SCALES);
      return new Variation(seen.select(scales, ZERO), seen.select(ZERO, Expr.number(2)));
    }
    return judged(node, scales, product(share, bounds(node).width()));
  }

  private Expr ownScales(Op op, Apply node) {
    Interval a = bounds(node.argument(0));
    Interval b = bounds(node.argument(node.arguments().size() - 1));
    return switch (op) {
      case EXP, SINH, COSH, SIN, COS -> a.width();
      case TANH -> a.width().times(2);
      // The tails fall like exp(-x^2), so their scale shrinks as 1/(2x).
      case ERF, ERFC -> a.width().times(2).times(a.size().high().max(Constant.ONE));
      case TAN -> a.width().plus(bounds(node).width().dividedBy(bounds(node).size().low().plus(1)));
      case ATAN -> a.width().dividedBy(a.size().low().plus(1));
      case ATAN2 -> a.width().plus(b.width()).dividedBy(a.size().low().plus(b.size().low()));
      case ASIN, ACOS -> a.width().dividedBy(Constant.ONE.minus(a.size().high()));
      case POWER ->
          sum(
              product(relativeWidth(a), b.size().high().max(Constant.ONE)),
              product(b.width(), Expr.apply(Op.LOG, a.size().high()).abs()));
      default -> relativeWidth(a);
    };
  }

  private Variation judged(Expr node, Expr scales, Expr hidden) {
    Expr seen = scales.atMost(MAX_SCALES);
    Expr width = bounds(node).width();
    // The width also stands in for a bound that an overflow on the way has made NaN.
    return new Variation(
        seen.select(scales, ZERO), seen.select(isZero(hidden) ? ZERO : hidden.min(width), width));
  }

  private static Expr relativeWidth(Interval range) {
    return Algebra.quotient(range.width(), range.size().low());
  }

  private Interval bounds(Expr node) {
    return Objects.requireNonNull(bounds.get(node));
  }
}
