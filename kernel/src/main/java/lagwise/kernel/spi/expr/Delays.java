package lagwise.kernel.spi.expr;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/** Brings delayed values into the one form that the solver and the analyses work on. */
public final class Delays {
  private Delays() {}

  /**
   * Rewrites each {@link Op#PAST} of an expression as that expression of {@code PAST}s of single
   * variables, all at the earlier time.
   *
   * @param changes which variables other than states and the time have a past of their own
   */
  public static List<Expr> pushDown(List<? extends Expr> roots, Predicate<Variable> changes) {
    return Exprs.rewrite(
        roots,
        node ->
            node.is(Op.PAST)
                ? moved(node.arguments().get(0), node.arguments().get(1), changes)
                : node);
  }

  private static Expr moved(Expr value, Expr time, Predicate<Variable> changes) {
    if (time.equals(Variable.TIME)) {
      return value;
    }
    var moved =
        Exprs.<Expr>fold(
            List.of(value),
            (node, arguments) -> {
              if (node.equals(Variable.TIME)) {
                return time;
              }
              if (node instanceof Variable variable) {
                boolean hasPast =
                    variable.kind() == Variable.Kind.STATE
                        || isDerivative(node)
                        || changes.test(variable);
                return hasPast ? Expr.apply(Op.PAST, node, time) : node;
              }
              return node.is(Op.PAST)
                  ? Expr.apply(Op.PAST, node.arguments().get(0), arguments.get(1))
                  : Exprs.rebuilt(node, arguments);
            });
    return Objects.requireNonNull(moved.get(value));
  }

  /** Returns whether a node is a state's derivative, and so makes its equation neutral. */
  public static boolean isDerivative(Expr node) {
    return node instanceof Variable variable && variable.kind() == Variable.Kind.DERIVATIVE;
  }

  /** Returns {@code t - time} if that depends on neither the time nor a state. */
  public static Optional<Expr> constantDelay(Expr time) {
    return delay(time, offset -> !Exprs.contains(offset, Delays::moves));
  }

  /** Returns {@code t - time} if the time is t plus something that counts as standing still. */
  public static Optional<Expr> delay(Expr time, Predicate<Expr> isStill) {
    Affine parts = Affine.of(time);
    return parts.slope().equals(Constant.ONE) && isStill.test(parts.offset())
        ? Optional.of(Algebra.negation(parts.offset()))
        : Optional.empty();
  }

  /** Returns whether a node is a delayed value or an integral over the past. */
  public static boolean readsThePast(Expr node) {
    return node.is(Op.PAST) || isDistributed(node);
  }

  /** Returns whether a node sums its first argument over the age: an integral, or a law's mean. */
  public static boolean isDistributed(Expr node) {
    return node.is(Op.PAST_INTEGRAL) || MeanOver.isMean(node);
  }

  /** Returns whether a node is one of those that change while a step is taken. */
  public static boolean moves(Expr node) {
    return readsThePast(node)
        || (node instanceof Variable variable
            && (variable.kind() == Variable.Kind.TIME
                || variable.kind() == Variable.Kind.STATE
                || variable.kind() == Variable.Kind.FOREIGN));
  }
}
