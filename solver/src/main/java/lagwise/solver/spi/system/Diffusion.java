package lagwise.solver.spi.system;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/**
 * One term g dW of a stochastic delay equation dy = f dt + g dW.
 *
 * @param factor g, if it is constant during a run
 * @param carrier otherwise, the auxiliary state whose derivative is g
 * @param additive whether the factor depends on no state, present or past
 */
public record Diffusion(int state, int noise, Expr factor, OptionalInt carrier, boolean additive) {
  public static boolean isNoise(Expr node) {
    return node instanceof Variable variable && variable.kind() == Variable.Kind.NOISE;
  }

  /** Returns whether an expression is linear in the noises, given its nodes that depend on one. */
  public static boolean isLinear(Expr expr, Set<Expr> noisy) {
    for (Expr node : Exprs.postOrder(List.of(expr), other -> !noisy.contains(other))) {
      List<Expr> parts = node.arguments();
      boolean linear =
          !noisy.contains(node)
              || isNoise(node)
              || node.is(Op.ADD)
              || node.is(Op.SUBTRACT)
              || node.is(Op.NEGATE)
              || (node.is(Op.MULTIPLY) && !noisy.containsAll(parts))
              || (node.is(Op.DIVIDE) && !noisy.contains(parts.get(1)))
              || (node.is(Op.IF) && !noisy.contains(parts.get(0)));
      if (!linear) {
        return false;
      }
    }
    return true;
  }

  /** Returns the drifts f of expressions that are linear in the noise. */
  public static List<Expr> drifts(List<Expr> exprs) {
    Set<Expr> noisy = Exprs.dependents(exprs, Diffusion::isNoise);
    Map<Expr, Expr> drifts =
        Exprs.fold(
            exprs,
            (node, parts) -> {
              if (!noisy.contains(node) || node.is(Op.IF)) {
                return Exprs.withArguments(node, parts);
              }
              return node instanceof Apply apply ? withoutZeros(apply, parts) : Constant.ZERO;
            });
    return Exprs.valuesOf(drifts, exprs);
  }

  private static Expr withoutZeros(Apply node, List<Expr> parts) {
    return switch ((Op) node.operator()) {
      case ADD -> Algebra.sum(parts.get(0), parts.get(1));
      case SUBTRACT -> Algebra.difference(parts.get(0), parts.get(1));
      case MULTIPLY -> Algebra.product(parts.get(0), parts.get(1));
      case DIVIDE -> Algebra.quotient(parts.get(0), parts.get(1));
      default -> Algebra.negation(parts.get(0));
    };
  }
}
