package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;

/**
 * Expands {@code erf} and {@code erfc} into arithmetic and bit operations, to within 5 ulp. Near
 * zero it is the Taylor series. Elsewhere {@code (1 + 2x) exp(x^2) erfc(x)} is a polynomial in
 * {@code (x - 4)/(x + 4)}, after Shepherd and Laframboise, Math. Comp. 36 (1981), 249-253.
 */
final class ErrorFunction {
  private static final double TWO_OVER_SQRT_PI = 2 / Math.sqrt(Math.PI);
  private static final double SERIES_LIMIT = 0.5;
  private static final int SERIES_TERMS = 13;

  /** From here on, erfc rounds to zero. */
  private static final double UNDERFLOW = 28;

  /** The Chebyshev interpolant for x from 0.5 to 28, by mpmath's chebyfit. Its error is 4e-18. */
  private static final double[] SCALED_TAIL = {
    1.2329951186255526, -0.13962111684056253, 0.015379652102619027,
    0.0680970542546948, -0.10103906603625375, 0.09373283499828751,
    -0.06633036581360713, 0.03716751553818893, -0.01619773403826592,
    0.0050319699756138135, -0.0007577734486762808, -0.00019925671345040716,
    0.00015062249512264785, -2.4398983809134553e-05, -1.12247322473501e-05,
    5.7086428044048145e-06, 2.9955790685567077e-07, -8.22559563206072e-07,
    6.702452833728971e-08, 1.0568025135820959e-07, -1.2224048303152388e-08,
    -1.0476718674668371e-08
  };

  private ErrorFunction() {}

  static Expr erf(Expr x) {
    Expr magnitude = ONE.minus(tail(x));
    return isSmall(x).select(series(x), x.below(ZERO).select(magnitude.negated(), magnitude));
  }

  static Expr erfc(Expr x) {
    Expr tail = tail(x);
    return isSmall(x)
        .select(ONE.minus(series(x)), x.below(ZERO).select(number(2).minus(tail), tail));
  }

  /** Returns the derivative of erf. */
  static Expr derivative(Expr x) {
    return Expr.apply(Op.EXP, x.times(x).negated()).times(TWO_OVER_SQRT_PI);
  }

  private static Expr isSmall(Expr x) {
    return x.abs().below(number(SERIES_LIMIT));
  }

  private static Expr series(Expr x) {
    double[] coefficients = new double[SERIES_TERMS];
    double term = TWO_OVER_SQRT_PI;
    for (int n = 0; n < SERIES_TERMS; n++) {
      coefficients[n] = term / (2 * n + 1);
      term /= -(n + 1);
    }
    return x.times(ElementaryFunctions.polynomial(x.times(x), coefficients));
  }

  /** Returns {@code erfc(|x|)}. The square is exact, since exp would magnify its rounding. */
  private static Expr tail(Expr x) {
    Expr abs = number(UNDERFLOW).min(x.abs());
    ElementaryFunctions.DoubleDouble exponent = ElementaryFunctions.twoProduct(abs, abs.negated());
    Expr scaled = ElementaryFunctions.polynomial(abs.minus(4).dividedBy(abs.plus(4)), SCALED_TAIL);
    return scaled
        .dividedBy(abs.fma(number(2), ONE))
        .times(ElementaryFunctions.exp(exponent.hi(), exponent.lo()));
  }
}
