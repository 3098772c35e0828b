package lagwise.models.internal.xpp;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/**
 * Interval arithmetic: bounds on a term during a run, at the file's parameter values. They only
 * decide where {@link Guards} are needed, so they are not rounded outwards.
 */
record Interval(double low, double high) {
  static final Interval ANY = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  static final Interval NOT_NEGATIVE = new Interval(0, Double.POSITIVE_INFINITY);

  static Interval of(double value) {
    return between(value, value);
  }

  private static Interval between(double low, double high) {
    return low <= high ? new Interval(low, high) : ANY;
  }

  boolean isPoint() {
    return low == high;
  }

  boolean excludesZero() {
    return low > 0 || high < 0;
  }

  Interval negated() {
    return new Interval(-high, -low);
  }

  Interval plus(Interval other) {
    return between(low + other.low, high + other.high);
  }

  Interval times(Interval other) {
    return corners(other, (a, b) -> a == 0 || b == 0 ? 0 : a * b);
  }

  Interval dividedBy(Interval other) {
    return other.excludesZero() ? corners(other, (a, b) -> a / b) : ANY;
  }

  Interval power(Interval exponent) {
    if (low >= 0) {
      return corners(exponent, StrictMath::pow);
    }
    return exponent.isPoint() && exponent.low % 2 == 0 ? NOT_NEGATIVE : ANY;
  }

  /** Returns bounds on a function of the model language, given these on its first argument. */
  Interval image(String function) {
    return switch (function) {
      case "exp" -> increasing(StrictMath::exp);
      case "log" -> increasing(StrictMath::log);
      case "sqrt" -> low >= 0 ? increasing(Math::sqrt) : NOT_NEGATIVE;
      case "sin", "cos", "tanh", "erf" -> new Interval(-1, 1);
      case "erfc" -> new Interval(0, 2);
      case "cosh" -> NOT_NEGATIVE.plus(of(1));
      case "abs", "heav" -> NOT_NEGATIVE;
      default -> ANY;
    };
  }

  private Interval increasing(DoubleUnaryOperator function) {
    return between(function.applyAsDouble(low), function.applyAsDouble(high));
  }

  /** Bounds an operator that is monotone in each argument by its values at the four corners. */
  private Interval corners(Interval other, DoubleBinaryOperator operator) {
    double a = operator.applyAsDouble(low, other.low);
    double b = operator.applyAsDouble(low, other.high);
    double c = operator.applyAsDouble(high, other.low);
    double d = operator.applyAsDouble(high, other.high);
    return between(
        Math.min(Math.min(a, b), Math.min(c, d)), Math.max(Math.max(a, b), Math.max(c, d)));
  }
}
