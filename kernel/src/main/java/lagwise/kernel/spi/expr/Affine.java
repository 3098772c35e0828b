package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.List;
import java.util.Objects;

/**
 * An expression split as {@code slope * t + offset}. Whatever is not linear in the time stays in
 * the offset, so callers check that the parts are as still as they need them to be.
 */
public record Affine(Expr slope, Expr offset) {
  public static Affine of(Expr expr) {
    return Objects.requireNonNull(Exprs.fold(List.of(expr), Affine::split).get(expr));
  }

  private static Affine split(Expr node, List<Affine> parts) {
    if (node.equals(Variable.TIME)) {
      return new Affine(ONE, ZERO);
    }
    Affine whole = new Affine(ZERO, node);
    if (parts.stream().allMatch(Affine::isFlat) || !(((Apply) node).operator() instanceof Op op)) {
      return whole;
    }
    Affine a = parts.get(0);
    Affine b = parts.get(parts.size() - 1);
    return switch (op) {
      case ADD -> new Affine(Algebra.sum(a.slope, b.slope), Algebra.sum(a.offset, b.offset));
      case SUBTRACT ->
          new Affine(Algebra.difference(a.slope, b.slope), Algebra.difference(a.offset, b.offset));
      case NEGATE -> new Affine(Algebra.negation(a.slope), Algebra.negation(a.offset));
      case MULTIPLY -> b.isFlat() ? a.scaled(b.offset) : a.isFlat() ? b.scaled(a.offset) : whole;
      case DIVIDE ->
          b.isFlat()
              ? new Affine(
                  Algebra.quotient(a.slope, b.offset), Algebra.quotient(a.offset, b.offset))
              : whole;
      case IF -> {
        Expr condition = node.arguments().get(0);
        Affine then = parts.get(1);
        yield new Affine(
            then.slope.equals(b.slope) ? b.slope : condition.select(then.slope, b.slope),
            condition.select(then.offset, b.offset));
      }
      default -> whole;
    };
  }

  private boolean isFlat() {
    return Algebra.isZero(slope);
  }

  private Affine scaled(Expr factor) {
    return new Affine(Algebra.product(slope, factor), Algebra.product(offset, factor));
  }
}
