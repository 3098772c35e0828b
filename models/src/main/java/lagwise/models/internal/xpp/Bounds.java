package lagwise.models.internal.xpp;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** What a term can be during a run, with the parameters as the file sets them. */
record Bounds(double low, double high) {
  static final Bounds ANY = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  static final Bounds NOT_NEGATIVE = new Bounds(0, Double.POSITIVE_INFINITY);

  static Bounds of(double value) {
    return between(value, value);
  }

  private static Bounds between(double low, double high) {
    return low <= high ? new Bounds(low, high) : ANY;
  }

  boolean isPoint() {
    return low == high;
  }

  boolean excludesZero() {
    return low > 0 || high < 0;
  }

  Bounds negated() {
    return new Bounds(-high, -low);
  }

  Bounds plus(Bounds other) {
    return between(low + other.low, high + other.high);
  }

  Bounds times(Bounds other) {
    return corners(other, (a, b) -> a == 0 || b == 0 ? 0 : a * b);
  }

  Bounds over(Bounds other) {
    return other.excludesZero() ? corners(other, (a, b) -> a / b) : ANY;
  }

  Bounds power(Bounds exponent) {
    if (low >= 0) {
      return corners(exponent, StrictMath::pow);
    }
    return exponent.isPoint() && exponent.low % 2 == 0 ? NOT_NEGATIVE : ANY;
  }

  /** Returns the bounds of a function of the model language, if this is its first argument. */
  Bounds through(String function) {
    return switch (function) {
      case "exp" -> rising(StrictMath::exp);
      case "log" -> rising(StrictMath::log);
      case "sqrt" -> low >= 0 ? rising(Math::sqrt) : NOT_NEGATIVE;
      case "sin", "cos", "tanh", "erf" -> new Bounds(-1, 1);
      case "erfc" -> new Bounds(0, 2);
      case "cosh" -> NOT_NEGATIVE.plus(of(1));
      case "abs", "heav" -> NOT_NEGATIVE;
      default -> ANY;
    };
  }

  private Bounds rising(DoubleUnaryOperator function) {
    return between(function.applyAsDouble(low), function.applyAsDouble(high));
  }

  private Bounds corners(Bounds other, DoubleBinaryOperator operator) {
    double a = operator.applyAsDouble(low, other.low);
    double b = operator.applyAsDouble(low, other.high);
    double c = operator.applyAsDouble(high, other.low);
    double d = operator.applyAsDouble(high, other.high);
    return between(
        Math.min(Math.min(a, b), Math.min(c, d)), Math.max(Math.max(a, b), Math.max(c, d)));
  }
}
