package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Algebra.difference;
import static lagwise.kernel.spi.expr.Algebra.isZero;
import static lagwise.kernel.spi.expr.Algebra.negation;
import static lagwise.kernel.spi.expr.Algebra.product;
import static lagwise.kernel.spi.expr.Algebra.quotient;
import static lagwise.kernel.spi.expr.Algebra.sum;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Symbolic differentiation. At a switch the result is that of the branch that holds there, and a
 * jump counts as flat.
 */
public final class Derivatives {
  private Derivatives() {}

  /**
   * Returns the derivative by any node. Delayed values and measures are independent variables, so
   * push delays down first to see through a delayed expression.
   */
  public static Expr of(Expr expr, Expr wrt) {
    return of(List.of(expr), wrt).get(0);
  }

  /** Returns the derivatives of several expressions, working out what they share once. */
  public static List<Expr> of(List<? extends Expr> exprs, Expr wrt) {
    Map<Expr, Expr> slopes = new HashMap<>();
    for (Expr node : Exprs.postOrder(exprs, node -> node.equals(wrt) || !isPointwise(node))) {
      slopes.put(node, node.equals(wrt) ? ONE : slope(node, slopes));
    }
    return Exprs.pick(slopes, exprs);
  }

  /**
   * Returns the derivatives of one expression by every node that moves, in one pass from the top.
   *
   * @param moving the variables, and all nodes that depend on one
   */
  public static Map<Expr, Expr> gradient(Expr root, Set<Expr> moving) {
    Map<Expr, Expr> slopes = new HashMap<>(moving.contains(root) ? Map.of(root, ONE) : Map.of());
    List<Expr> order = Exprs.postOrder(List.of(root), node -> !moving.contains(node));
    for (int next = order.size() - 1; next >= 0; next--) {
      Expr outer = slopes.get(order.get(next));
      if (outer != null && order.get(next) instanceof Apply node) {
        for (int i = 0; i < node.arguments().size(); i++) {
          Expr share = moving.contains(node.argument(i)) ? passedDown(node, i, outer) : ZERO;
          if (!isZero(share)) {
            slopes.merge(node.argument(i), share, Algebra::sum);
          }
        }
      }
    }
    return slopes;
  }

  /**
   * A choice stays outermost, so that a branch that is not taken gives 0 even if it has no value.
   */
  private static Expr passedDown(Apply node, int argument, Expr outer) {
    if (isZero(outer) || !(node.operator() instanceof Op op)) {
      return ZERO;
    }
    if (outer instanceof Apply choice
        && choice.is(Op.IF)
        && (isZero(choice.argument(1)) || isZero(choice.argument(2)))) {
      return choice(
          choice.argument(0),
          passedDown(node, argument, choice.argument(1)),
          passedDown(node, argument, choice.argument(2)));
    }
    List<Expr> inner = new ArrayList<>(Collections.nCopies(node.arguments().size(), ZERO));
    inner.set(argument, outer);
    return rule(op, node, inner);
  }

  private static boolean isPointwise(Expr node) {
    return node instanceof Apply apply && apply.operator().isPointwise();
  }

  private static Expr slope(Expr node, Map<Expr, Expr> slopes) {
    if (node instanceof Variable variable && variable.kind() == Variable.Kind.FOREIGN) {
      throw new IllegalArgumentException("code written in Java has no derivative");
    }
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op && op.isPointwise())) {
      return ZERO;
    }
    List<Expr> inner = Exprs.pick(slopes, node.arguments());
    return inner.stream().allMatch(slope -> isZero(slope)) ? ZERO : rule(op, apply, inner);
  }

  private static Expr rule(Op op, Apply node, List<Expr> inner) {
    int second = Math.min(1, inner.size() - 1);
    Expr a = node.argument(0);
    Expr b = node.argument(second);
    Expr da = inner.get(0);
    Expr db = inner.get(second);
    return switch (op) {
      case ADD -> sum(da, db);
      case SUBTRACT -> difference(da, db);
      case MULTIPLY -> sum(product(da, b), product(a, db));
      case DIVIDE -> quotient(difference(da, product(node, db)), b);
      case FMA -> sum(sum(product(da, b), product(a, db)), inner.get(2));
      case NEGATE -> negation(da);
      case ABS -> product(Expr.apply(Op.SIGN, a), da);
      case SQRT -> quotient(da, node.times(2));
      case MIN -> choice(a.atMost(b), da, db);
      case MAX -> choice(a.atLeast(b), da, db);
      case IF -> choice(a, db, inner.get(2));
      case MOD -> difference(da, product(db, Expr.apply(Op.FLOOR, a.dividedBy(b))));
      case POWER -> sum(product(byBase(a, b), da), product(byExponent(node, a), db));
      case EXP -> product(node, da);
      case LOG -> quotient(da, a);
      case LOG10 -> quotient(da, a.times(StrictMath.log(10)));
      case SIN -> product(Expr.apply(Op.COS, a), da);
      case COS -> negation(product(Expr.apply(Op.SIN, a), da));
      case TAN -> product(square(node).plus(1), da);
      case ASIN -> quotient(da, cosineOfAsin(a));
      case ACOS -> negation(quotient(da, cosineOfAsin(a)));
      case ATAN -> quotient(da, square(a).plus(1));
      case ATAN2 -> quotient(difference(product(b, da), product(a, db)), square(a).plus(square(b)));
      case SINH -> product(Expr.apply(Op.COSH, a), da);
      case COSH -> product(Expr.apply(Op.SINH, a), da);
      case TANH -> quotient(da, square(Expr.apply(Op.COSH, a)));
      case ERF -> product(ErrorFunction.slope(a), da);
      case ERFC -> negation(product(ErrorFunction.slope(a), da));
      case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT, SIGN, FLOOR -> ZERO;
      default -> throw new IllegalArgumentException(op + " has no derivative");
    };
  }

  // This and the next avoid 0 * infinity at a base of 0, where Hill terms have their equilibrium.
  private static Expr byBase(Expr base, Expr exponent) {
    Expr lowered = Elementary.raise(base, exponent.minus(1));
    return choice(exponent.equalTo(ZERO), ZERO, product(exponent, lowered));
  }

  private static Expr byExponent(Expr power, Expr base) {
    return choice(power.equalTo(ZERO), ZERO, power.times(Expr.apply(Op.LOG, base)));
  }

  private static Expr choice(Expr condition, Expr then, Expr otherwise) {
    return then.equals(otherwise) ? then : condition.select(then, otherwise);
  }

  private static Expr square(Expr x) {
    return x.times(x);
  }

  private static Expr cosineOfAsin(Expr x) {
    return Expr.apply(Op.SQRT, ONE.minus(x).times(x.plus(1)));
  }
}
