package lagwise.kernel.spi.expr;

import java.util.Locale;

/**
 * {@code (x, low, high, parameters...)}: the mean of x over {@link Variable#AGE}, which has this
 * distribution, truncated to [low, high]. No distributed delay occurs within x.
 */
public enum MeanOver implements Operator {
  BETA,
  GAMMA,
  LOGNORMAL,
  LOGUNIFORM,
  NORMAL,
  TRIANGULAR,
  UNIFORM,
  WEIBULL;

  /** Returns whether a node is the mean over any distribution. */
  public static boolean isMean(Expr node) {
    return node instanceof Apply apply && apply.operator() instanceof MeanOver;
  }

  /** Returns the name by which a model calls it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the number of the distribution's parameters. */
  public int arity() {
    return this == TRIANGULAR ? 3 : 2;
  }

  @Override
  public long identity() {
    return name().hashCode();
  }
}
