package lagwise.models.internal.xpp;

import java.math.BigDecimal;

/** The {@code @} lines. Those on plots, AUTO and XPPAUT's own solvers do not bear on the model. */
final class Options {
  private static final String CONTINUOUS_METHODS = "emragvbqsc582y";

  private final Warnings warnings;
  private String start = "0";
  private String total = "20";
  private String largestDelay = "0";

  Options(Warnings warnings) {
    this.warnings = warnings;
  }

  void read(Line line) {
    for (String item : line.text().substring(1).split("[ ,]+", -1)) {
      int sign = item.indexOf('=');
      if (sign > 0 && sign < item.length() - 1) {
        set(line, item.substring(0, sign), item.substring(sign + 1));
      } else if (sign >= 0) {
        warnings.add(
            line, "=", "XPPAUT ignores an option with a blank beside its '=', as does Lagwise");
      }
    }
  }

  /** XPPAUT knows an option by how its name begins, and a method by its first letter. */
  private void set(Line line, String name, String value) {
    String key = Declarations.key(name);
    String choice = Declarations.key(value);
    if (key.startsWith("meth") && CONTINUOUS_METHODS.indexOf(choice.charAt(0)) < 0) {
      throw line.error(
          name,
          Line.quote(name + "=" + value)
              + " is no method for differential equations, and "
              + EntryReader.MAPS);
    } else if (key.startsWith("t0")) {
      start = Numerals.setting(line, name, value, warnings);
    } else if (key.startsWith("total")) {
      total = Numerals.setting(line, name, value, warnings);
      if (!(Double.parseDouble(total) > 0)) {
        throw line.error(name, "'total' must be positive");
      }
    } else if (key.startsWith("delay")) {
      largestDelay = Numerals.setting(line, name, value, warnings);
    } else if (key.equals("dt") && value.startsWith("-")) {
      throw line.error(name, "a negative 'dt', which runs backwards in time, is not supported");
    } else if (key.startsWith("fold")) {
      warnings.add(
          line,
          name,
          "'fold' is ignored: states are not wrapped round a torus, so only equations that are periodic in them keep their meaning");
    } else if (key.startsWith("poimap")) {
      warnings.add(
          line, name, "'poimap' is ignored: the result is the whole run, not a Poincare section");
    } else if (key.equals("range") && !value.equals("0")) {
      warnings.add(line, name, "'range' is ignored; to vary a parameter, use an ensemble");
    }
  }

  /** Returns the span as a {@code time} statement spells it. */
  String span() {
    BigDecimal end = decimal(start).add(decimal(total));
    return start + ".." + end.stripTrailingZeros().toPlainString();
  }

  private static BigDecimal decimal(String number) {
    return BigDecimal.valueOf(Double.parseDouble(number));
  }

  boolean allowsDelays() {
    return Double.parseDouble(largestDelay) > 0;
  }

  String largestDelay() {
    return largestDelay;
  }
}
