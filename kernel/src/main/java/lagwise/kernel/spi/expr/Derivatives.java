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
 * Symbolic differentiation. A piecewise expression has the derivative of its active branch, and a
 * step function such as {@code floor} has derivative 0.
 */
public final class Derivatives {
  private Derivatives() {}

  /**
   * Returns the derivative with respect to any node. Delayed values and measures count as
   * independent variables, so call {@link Delays#pushDown} first to differentiate inside them.
   */
  public static Expr of(Expr expr, Expr wrt) {
    return of(List.of(expr), wrt).get(0);
  }

  /** Differentiates several expressions in forward mode, and their common subexpressions once. */
  public static List<Expr> of(List<? extends Expr> exprs, Expr wrt) {
    Map<Expr, Expr> derivatives = new HashMap<>();
    for (Expr node : Exprs.postOrder(exprs, node -> node.equals(wrt) || !isPointwise(node))) {
      derivatives.put(node, node.equals(wrt) ? ONE : derivative(node, derivatives));
    }
    return Exprs.valuesOf(derivatives, exprs);
  }

  /** Differentiates in reverse mode by each active node: the variables and their dependents. */
  public static Map<Expr, Expr> gradient(Expr root, Set<Expr> active) {
    Map<Expr, Expr> derivatives =
        new HashMap<>(active.contains(root) ? Map.of(root, ONE) : Map.of());
    List<Expr> order = Exprs.postOrder(List.of(root), node -> !active.contains(node));
    for (int next = order.size() - 1; next >= 0; next--) {
      Expr adjoint = derivatives.get(order.get(next));
      if (adjoint != null && order.get(next) instanceof Apply node) {
        for (int i = 0; i < node.arguments().size(); i++) {
          Expr term = active.contains(node.argument(i)) ? adjointTerm(node, i, adjoint) : ZERO;
          if (!isZero(term)) {
            derivatives.merge(node.argument(i), term, Algebra::sum);
          }
        }
      }
    }
    return derivatives;
  }

  /**
   * Returns a node's contribution to the adjoint of one argument. An {@code IF} stays outermost, so
   * that an inactive branch contributes 0 even where it is NaN.
   */
  private static Expr adjointTerm(Apply node, int argument, Expr adjoint) {
    if (isZero(adjoint) || !(node.operator() instanceof Op op)) {
      return ZERO;
    }
    if (adjoint instanceof Apply conditional
        && conditional.is(Op.IF)
        && (isZero(conditional.argument(1)) || isZero(conditional.argument(2)))) {
      return select(
          conditional.argument(0),
          adjointTerm(node, argument, conditional.argument(1)),
          adjointTerm(node, argument, conditional.argument(2)));
    }
    List<Expr> inner = new ArrayList<>(Collections.nCopies(node.arguments().size(), ZERO));
    inner.set(argument, adjoint);
    return chainRule(op, node, inner);
  }

  private static boolean isPointwise(Expr node) {
    return node instanceof Apply apply && apply.operator().isPointwise();
  }

  private static Expr derivative(Expr node, Map<Expr, Expr> derivatives) {
    if (node.is(Variable.Kind.FOREIGN)) {
      throw new IllegalArgumentException("code written in Java has no derivative");
    }
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op && op.isPointwise())) {
      return ZERO;
    }
    List<Expr> inner = Exprs.valuesOf(derivatives, node.arguments());
    return inner.stream().allMatch(Algebra::isZero) ? ZERO : chainRule(op, apply, inner);
  }

  /** Returns the derivative of a node, given those of its arguments. */
  private static Expr chainRule(Op op, Apply node, List<Expr> inner) {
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
      case MIN -> select(a.atMost(b), da, db);
      case MAX -> select(a.atLeast(b), da, db);
      case IF -> select(a, db, inner.get(2));
      case MOD -> difference(da, product(db, Expr.apply(Op.FLOOR, a.dividedBy(b))));
      case POWER -> sum(product(powerByBase(a, b), da), product(powerByExponent(node, a), db));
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
      case ERF -> product(ErrorFunction.derivative(a), da);
      case ERFC -> negation(product(ErrorFunction.derivative(a), da));
      case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT, SIGN, FLOOR -> ZERO;
      default -> throw new IllegalArgumentException(op + " has no derivative");
    };
  }

  // Both partial derivatives of a power avoid 0 * infinity at a base of 0, where Hill functions
  // have their equilibrium.
  private static Expr powerByBase(Expr base, Expr exponent) {
    Expr lowered = ElementaryFunctions.power(base, exponent.minus(1));
    return select(exponent.equalTo(ZERO), ZERO, product(exponent, lowered));
  }

  private static Expr powerByExponent(Expr power, Expr base) {
    return select(power.equalTo(ZERO), ZERO, power.times(Expr.apply(Op.LOG, base)));
  }

  private static Expr select(Expr condition, Expr then, Expr otherwise) {
    return then.equals(otherwise) ? then : condition.select(then, otherwise);
  }

  private static Expr square(Expr x) {
    return x.times(x);
  }

  private static Expr cosineOfAsin(Expr x) {
    return Expr.apply(Op.SQRT, ONE.minus(x).times(x.plus(1)));
  }
}
