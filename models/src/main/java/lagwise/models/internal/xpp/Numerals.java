package lagwise.models.internal.xpp;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as XPPAUT reads them outside formulas: whatever number the text begins with. */
public final class Numerals {
  static final String UNSIGNED = "(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?";
  private static final Pattern SIGNED = Pattern.compile("[-+]?" + UNSIGNED);

  private Numerals() {}

  /** Returns the number at the front of a text, or 0. */
  static String leading(String text) {
    Matcher number = SIGNED.matcher(text);
    return number.lookingAt() ? tidy(number.group()) : "0";
  }

  public static boolean isNumber(String text) {
    return SIGNED.matcher(text).matches();
  }

  /** Returns the number at the front of a setting, and warns if there is more to it. */
  static String setting(Line line, String name, String text) {
    String number = leading(text);
    if (!isNumber(text)) {
      line.warn(
          name, "XPPAUT reads only a plain number here, so {} is {}", Line.quote(text), number);
    }
    line.failIf(Double.isInfinite(Double.parseDouble(number)), name, "this number is too large");
    return number;
  }

  /** Writes {@code .5} as {@code 0.5} and {@code 1.} as {@code 1}. */
  static String tidy(String number) {
    String digits = number.startsWith("+") || number.startsWith("-") ? number.substring(1) : number;
    String whole = digits.endsWith(".") ? digits.substring(0, digits.length() - 1) : digits;
    return (number.startsWith("-") ? "-" : "")
        + (whole.startsWith(".") ? "0" : "")
        + whole.replace(".e", "e").replace(".E", "E");
  }
}
