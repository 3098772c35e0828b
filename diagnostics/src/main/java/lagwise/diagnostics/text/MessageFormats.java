package lagwise.diagnostics.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** Numbers as messages show them. */
public final class MessageFormats {
  private MessageFormats() {}

  /** Returns a parameter, state or time to six digits. */
  public static String number(double value) {
    return rounded(value, 6);
  }

  public static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < 9
        ? rounded.toPlainString()
        : rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  /** Returns the nearest number with this many significant digits. */
  public static double round(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(digits)).doubleValue()
        : value;
  }

  /** Returns {@code 2.5} for 0.025. */
  public static String percent(double fraction) {
    BigDecimal rounded = new BigDecimal(fraction, new MathContext(15));
    return rounded.movePointRight(2).stripTrailingZeros().toPlainString();
  }

  /** Returns a text such as {@code beta = 0.6, tau = 4}. */
  public static String values(List<String> names, double[] values) {
    return named(names, Arrays.stream(values).boxed().toList());
  }

  /** Returns a text such as {@code region = north, p = 0.2}, from numbers and texts. */
  public static String named(List<String> names, List<?> values) {
    StringJoiner text = new StringJoiner(", ");
    for (int i = 0; i < values.size(); i++) {
      Object value = values.get(i);
      text.add(names.get(i) + " = " + (value instanceof Double real ? number(real) : value));
    }
    return text.toString();
  }
}
