package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.List;
import java.util.Objects;

/**
 * An expression split as {@code slope * t + offset}. Terms that are not linear in t stay in the
 * offset, so a caller that needs constant parts must check that they are.
 */
public record Affine(Expr slope, Expr offset) {
  public static Affine of(Expr expr) {
    return Objects.requireNonNull(Exprs.fold(List.of(expr), Affine::split).get(expr));
  }

  private static Affine split(Expr node, List<Affine> parts) {
    if (node.equals(Variable.TIME)) {
      return new Affine(ONE, ZERO);
    }
    Affine nonlinear = new Affine(ZERO, node);
    if (parts.stream().allMatch(Affine::hasZeroSlope)
        || !(((Apply) node).operator() instanceof Op op)) {
      return nonlinear;
    }
    Affine a = parts.get(0);
    Affine b = parts.get(parts.size() - 1);
    return switch (op) {
      case ADD -> new Affine(Algebra.sum(a.slope, b.slope), Algebra.sum(a.offset, b.offset));
      case SUBTRACT ->
          new Affine(Algebra.difference(a.slope, b.slope), Algebra.difference(a.offset, b.offset));
      case NEGATE -> new Affine(Algebra.negation(a.slope), Algebra.negation(a.offset));
      case MULTIPLY ->
          b.hasZeroSlope() ? a.scaled(b.offset) : a.hasZeroSlope() ? b.scaled(a.offset) : nonlinear;
      case DIVIDE ->
          b.hasZeroSlope()
              ? new Affine(
                  Algebra.quotient(a.slope, b.offset), Algebra.quotient(a.offset, b.offset))
              : nonlinear;
      case IF -> {
        Expr condition = node.argument(0);
        Affine then = parts.get(1);
        yield new Affine(
            then.slope.equals(b.slope) ? b.slope : condition.select(then.slope, b.slope),
            condition.select(then.offset, b.offset));
      }
      default -> nonlinear;
    };
  }

  private boolean hasZeroSlope() {
    return Algebra.isZero(slope);
  }

  private Affine scaled(Expr factor) {
    return new Affine(Algebra.product(slope, factor), Algebra.product(offset, factor));
  }
}
