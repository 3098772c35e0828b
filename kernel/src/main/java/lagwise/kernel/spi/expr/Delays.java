package lagwise.kernel.spi.expr;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import lagwise.kernel.spi.expr.Variable.Kind;

/** Classifies delayed values, and brings them into the normal form that the solver works on. */
public final class Delays {
  private Delays() {}

  /**
   * Pushes each {@link Op#PAST} down to the variables: {@code (x y)(t - d)} becomes {@code x(t - d)
   * y(t - d)}.
   *
   * @param hasHistory which other variables than the states change with time
   */
  public static List<Expr> pushDown(List<? extends Expr> roots, Predicate<Variable> hasHistory) {
    return Exprs.rewrite(
        roots,
        node -> node.is(Op.PAST) ? atTime(node.argument(0), node.argument(1), hasHistory) : node);
  }

  private static Expr atTime(Expr value, Expr time, Predicate<Variable> hasHistory) {
    if (time.equals(Variable.TIME)) {
      return value;
    }
    BiFunction<Expr, List<Expr>, Expr> shift =
        (node, arguments) -> {
          if (node.equals(Variable.TIME)) {
            return time;
          }
          if (node instanceof Variable variable) {
            boolean hasPast =
                node.is(Kind.STATE) || isDerivative(node) || hasHistory.test(variable);
            return hasPast ? Expr.apply(Op.PAST, node, time) : node;
          }
          return node.is(Op.PAST)
              ? Expr.apply(Op.PAST, node.argument(0), arguments.get(1))
              : Exprs.withArguments(node, arguments);
        };
    return Objects.requireNonNull(Exprs.fold(List.of(value), shift).get(value));
  }

  /** Returns whether a node is a state's derivative, and so makes its equation neutral. */
  public static boolean isDerivative(Expr node) {
    return node.is(Kind.DERIVATIVE);
  }

  /** Returns {@code t - time} if that depends on neither the time nor a state. */
  public static Optional<Expr> constantDelay(Expr time) {
    return delay(time, offset -> !Exprs.contains(offset, Delays::isTimeVarying));
  }

  /** Returns {@code t - time} if the time is t plus an offset that passes the test. */
  public static Optional<Expr> delay(Expr time, Predicate<Expr> isConstant) {
    Affine parts = Affine.of(time);
    return parts.slope().equals(Constant.ONE) && isConstant.test(parts.offset())
        ? Optional.of(Algebra.negation(parts.offset()))
        : Optional.empty();
  }

  /** Returns whether a node is a delayed value or an integral over the past. */
  public static boolean readsThePast(Expr node) {
    return node.is(Op.PAST) || isDistributed(node);
  }

  /** Returns whether a node is a distributed delay: an integral over the past, or a mean. */
  public static boolean isDistributed(Expr node) {
    return node.is(Op.PAST_INTEGRAL) || MeanOver.isMean(node);
  }

  /** Returns whether a node is the time, a state, a delayed value or a result of Java code. */
  public static boolean isTimeVarying(Expr node) {
    return readsThePast(node) || node.is(Kind.TIME) || node.is(Kind.STATE) || node.is(Kind.FOREIGN);
  }
}
