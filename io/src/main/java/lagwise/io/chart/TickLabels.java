package lagwise.io.chart;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import lagwise.io.chart.TickChooser.Tick;

/** Numbers as a printed figure shows them. */
final class TickLabels {
  private static final String PLAIN = "0123456789-";
  private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
  private static final Pattern POWER = Pattern.compile("(×?)10([" + SUPERSCRIPTS + "]+)");

  private TickLabels() {}

  /** Labels an axis's values with the same number of decimals and the same power of ten. */
  static List<Tick> uniform(List<BigDecimal> values) {
    List<BigDecimal> nonZero =
        values.stream().filter(v -> v.signum() != 0).map(BigDecimal::stripTrailingZeros).toList();
    int exponent = nonZero.stream().mapToInt(TickLabels::exponent).max().orElse(0);
    int decimals = nonZero.stream().mapToInt(BigDecimal::scale).max().orElse(0);
    boolean isScientific = exponent < -3 || exponent > 12 || (exponent >= 6 && decimals < -3);
    int power = isScientific ? exponent : 0;
    int scale = Math.max(0, decimals + power);
    String suffix = isScientific ? "×" + tenTo(power) : "";
    List<Tick> ticks = new ArrayList<>();
    for (BigDecimal value : values) {
      String mantissa = plain(value.scaleByPowerOfTen(-power).setScale(scale));
      ticks.add(new Tick(value.doubleValue(), value.signum() == 0 ? "0" : mantissa + suffix));
    }
    return ticks;
  }

  static String rounded(double value, int digits) {
    BigDecimal shown = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    return exponent(shown) < -4 || exponent(shown) > 5 ? scientific(shown) : plain(shown);
  }

  static String scientific(BigDecimal value) {
    String digits = plain(value.scaleByPowerOfTen(-exponent(value)).stripTrailingZeros());
    return (digits.equals("1") ? "" : digits + "×") + tenTo(exponent(value));
  }

  static String plain(BigDecimal value) {
    return value.toPlainString().replace('-', '−');
  }

  /** Rewrites the numbers in a text for a message: 2×10⁶ becomes 2e6. */
  static String inAscii(String text) {
    return POWER
        .matcher(text.replace('−', '-'))
        .replaceAll(
            at -> (at.group(1).isEmpty() ? "1e" : "e") + swap(at.group(2), SUPERSCRIPTS, PLAIN));
  }

  private static int exponent(BigDecimal value) {
    return value.precision() - value.scale() - 1;
  }

  private static String tenTo(int power) {
    return "10" + swap(Integer.toString(power), PLAIN, SUPERSCRIPTS);
  }

  private static String swap(String text, String from, String to) {
    StringBuilder swapped = new StringBuilder();
    text.chars().forEach(c -> swapped.append(to.charAt(from.indexOf(c))));
    return swapped.toString();
  }
}
