package lagwise.validation.internal.checks;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.complex.Complex;

/**
 * The branches of Lambert's W function, the solutions of w exp(w) = x, for real x. Each is
 * bracketed and found by bisection, which unlike Newton's method cannot jump to another branch.
 */
final class LambertW {
  private LambertW() {}

  /** Returns the first solutions whose imaginary part is not negative, rightmost first. */
  static List<Complex> upperValues(double x, int count) {
    List<Complex> values = new ArrayList<>();
    boolean hasReal = x > -1 / Math.E;
    if (hasReal) {
      values.add(new Complex(bisect(w -> w * Math.exp(w) - x, -1, 100), 0));
    }
    if (hasReal && x < 0) {
      values.add(new Complex(bisect(w -> x - w * Math.exp(w), -200, -1), 0));
    }
    // With w = u + iv, u = -v cot v and x = -exp(u) v / sin v, monotone between multiples of pi.
    for (int k = x > 0 ? 1 : hasReal ? 2 : 0; values.size() < count; k += 2) {
      DoubleUnaryOperator residual = y -> Math.log(Math.abs(y / Math.sin(y) / x)) - y / Math.tan(y);
      double v = bisect(residual, k * Math.PI, (k + 1) * Math.PI);
      values.add(new Complex(Math.log(Math.abs(x * Math.sin(v) / v)), v));
    }
    return values;
  }

  private static double bisect(DoubleUnaryOperator increasing, double low, double high) {
    for (int i = 0; i < 80; i++) {
      double middle = (low + high) / 2;
      if (increasing.applyAsDouble(middle) < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
