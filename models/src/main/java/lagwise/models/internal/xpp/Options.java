package lagwise.models.internal.xpp;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import org.jspecify.annotations.Nullable;

/** The {@code @} lines. Those on plots, AUTO and XPPAUT's own solvers do not bear on the model. */
final class Options {
  private static final String CONTINUOUS_METHODS = "emragvbqsc582y";
  private static final List<String> USED = List.of("t0", "total", "delay");
  private static final Pattern DISCRETE = Pattern.compile("(?i)[ ,]meth\\w*+=d");

  private String start = "0";
  private String total = "20";
  private String maxDelay = "0";
  private String step = "0.05";
  private String seed = "";
  private String memorySteps = "4000";
  private boolean isEuler;
  @Nullable Line lastLine;

  void read(Line line) {
    lastLine = line;
    List<String> items = List.of(line.text().substring(1).split("[ ,]+", -1));
    USED.forEach(option -> compare(line, option, items));
    if (DISCRETE.matcher(line.comment()).find()) {
      line.warn(
          "#", "XPPAUT reads 'meth' even in this comment, and iterates a map; Lagwise does not");
    }
    for (String item : items) {
      int sign = item.indexOf('=');
      if (sign > 0 && sign < item.length() - 1) {
        set(line, item.substring(0, sign), item.substring(sign + 1));
      } else if (sign >= 0) {
        line.warn("=", "XPPAUT ignores an option with a blank beside its '=', as does Lagwise");
      }
    }
  }

  /**
   * Warns if XPPAUT reads an option otherwise. It needs the {@code @} in the first column, drops
   * what touches it, and knows neither tabs nor comments on such a line.
   */
  private void compare(Line line, String option, List<String> items) {
    String written = line.original().replaceAll("\\\\.*+\\R", "");
    List<String> seen = List.of(written.split("[ ,]+", -1));
    Optional<String> inXppaut =
        written.startsWith("@") ? last(option, seen.subList(1, seen.size())) : Optional.empty();
    if (inXppaut.equals(last(option, items))) {
      return;
    }
    boolean isInComment =
        inXppaut.isPresent()
            && inXppaut.equals(last(option, List.of(line.comment().split("[ ,]+", -1))));
    String template =
        isInComment
            ? "XPPAUT reads '{option}' even in this comment; Lagwise does not"
            : "XPPAUT drops this '{option}', which Lagwise uses; begin the line with '@' and a blank, and use no tabs";
    line.warn(option, template, option);
  }

  private static Optional<String> last(String option, List<String> items) {
    return items.stream()
        .filter(item -> DeclaredNames.key(item).matches(option + "[^=]*+=\\S.*"))
        .map(item -> Numerals.leading(item.split("=", 2)[1]))
        .reduce((earlier, later) -> later);
  }

  /** XPPAUT knows an option by how its name begins, and a method by its first letter. */
  private void set(Line line, String name, String value) {
    String key = DeclaredNames.key(name);
    String choice = DeclaredNames.key(value);
    if (key.startsWith("meth") && CONTINUOUS_METHODS.indexOf(choice.charAt(0)) < 0) {
      String template = "{} is no method for differential equations, and {}";
      throw line.error(name, template, Line.quote(name + "=" + value), EntryReader.MAPS);
    } else if (key.startsWith("meth")) {
      isEuler = choice.startsWith("e");
    } else if (key.startsWith("seed")) {
      seed = Numerals.leading(value);
    } else if (key.startsWith("vmaxpts")) {
      memorySteps = Numerals.setting(line, name, value);
    } else if (key.startsWith("t0")) {
      start = Numerals.setting(line, name, value);
    } else if (key.startsWith("total")) {
      total = Numerals.setting(line, name, value);
      line.failIf(!(Double.parseDouble(total) > 0), name, "'total' must be positive");
    } else if (key.startsWith("delay")) {
      maxDelay = Numerals.setting(line, name, value);
    } else if (key.equals("dt") && value.startsWith("-")) {
      throw line.error(name, "a negative 'dt', which runs backwards in time, is not supported");
    } else if (key.equals("dt")) {
      step = Numerals.leading(value);
    } else if (key.startsWith("fold")) {
      line.warn(
          name,
          "'fold' is ignored: states are not wrapped round a torus, so only equations that are periodic in them keep their meaning");
    } else if (key.startsWith("poimap")) {
      line.warn(name, "'poimap' is ignored: the result is the whole run, not a Poincare section");
    } else if (key.equals("range") && !value.equals("0")) {
      line.warn(name, "'range' is ignored; to vary a parameter, use an ensemble");
    }
  }

  /** Returns the span as a {@code time} statement spells it. */
  String span() {
    BigDecimal end = decimal(start).add(decimal(total));
    return start + ".." + end.stripTrailingZeros().toPlainString();
  }

  String start() {
    return start;
  }

  /** Returns how far back XPPAUT's integrals reach. */
  BigDecimal memory() {
    return decimal(memorySteps).multiply(decimal(step)).stripTrailingZeros();
  }

  boolean truncatesIntegrals() {
    return memory().compareTo(decimal(total)) < 0;
  }

  private static BigDecimal decimal(String number) {
    return BigDecimal.valueOf(Double.parseDouble(number));
  }

  /** Returns the settings that stand for the file's, which a model does not hold. */
  Message noiseSettings() {
    Message withStep = Message.of("{}", Setting.STEP.to(Double.parseDouble(step)));
    return seed.isEmpty()
        ? withStep
        : Message.of("{} and {}", withStep, Setting.SEED.to((long) Double.parseDouble(seed)));
  }

  /** XPPAUT holds a noise fixed across a step, so only Euler's method reads it in Itô's sense. */
  boolean isIto() {
    return isEuler;
  }

  boolean allowsDelays() {
    return Double.parseDouble(maxDelay) > 0;
  }

  /** Returns how far back a file with or without integrals looks. */
  String maxDelay(boolean integrates) {
    return integrates ? memory().max(decimal(maxDelay)).toPlainString() : maxDelay;
  }
}
