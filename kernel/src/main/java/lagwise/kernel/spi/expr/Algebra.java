package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

/**
 * Arithmetic that simplifies {@code x + 0}, {@code x * 0} and {@code x * 1}. That can drop a NaN,
 * so it is for derived expressions such as derivatives.
 */
public final class Algebra {
  private Algebra() {}

  public static boolean isZero(Expr x) {
    return x instanceof Constant constant && constant.value() == 0;
  }

  public static Expr sum(Expr a, Expr b) {
    return isZero(a) ? b : isZero(b) ? a : a.plus(b);
  }

  public static Expr difference(Expr a, Expr b) {
    return a.equals(b) ? ZERO : isZero(b) ? a : isZero(a) ? negation(b) : a.minus(b);
  }

  public static Expr negation(Expr a) {
    return isZero(a) ? ZERO : a.is(Op.NEGATE) ? a.argument(0) : a.negated();
  }

  public static Expr product(Expr a, Expr b) {
    if (isZero(a) || isZero(b)) {
      return ZERO;
    }
    return a.equals(ONE) ? b : b.equals(ONE) ? a : a.times(b);
  }

  public static Expr quotient(Expr a, Expr b) {
    return isZero(a) || b.equals(ONE) ? a : a.dividedBy(b);
  }
}
