package lagwise.kernel.spi.expr;

import java.util.Locale;

/**
 * {@code (x, low, high, arguments...)}: the mean of x over {@link Variable#AGE}, where the age
 * follows this law, truncated to a range. It never holds another, or an {@link Op#PAST_INTEGRAL}.
 */
public enum MeanOver implements Operator {
  BETA,
  GAMMA,
  LOGNORMAL,
  LOGUNIFORM,
  NORMAL,
  TRIANGULAR,
  UNIFORM;

  /** Returns whether a node is the mean over any law. */
  public static boolean isMean(Expr node) {
    return node instanceof Apply apply && apply.operator() instanceof MeanOver;
  }

  /** Returns the name by which a model calls it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns how many arguments the law itself takes. */
  public int arity() {
    return this == TRIANGULAR ? 3 : 2;
  }

  @Override
  public double evaluate(double a, double b, double c) {
    throw new IllegalStateException("a mean over the past needs a whole solution");
  }

  @Override
  public boolean isPointwise() {
    return false;
  }

  @Override
  public long identity() {
    return name().hashCode();
  }
}
