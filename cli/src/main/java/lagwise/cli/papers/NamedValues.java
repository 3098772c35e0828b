package lagwise.cli.papers;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.Model;

/** The numbers that a block has named. Any other name is a parameter of its model. */
final class NamedValues {
  private static final Pattern NAME = Pattern.compile("(?<![\\w.])[A-Za-z_]\\w*");
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\w+)(?::(\\d+))?}");
  private static final String SHOWN_DIGITS = "6";

  /** Digits past these come from a paper's own rounding errors more often than from its model. */
  private static final int MAX_COMPARED_DIGITS = 8;

  private final Map<String, Double> named = new HashMap<>();
  private Model model;

  NamedValues(Model model) {
    this.model = model;
  }

  void useModel(Model other) {
    model = other;
  }

  void put(String name, double value) {
    named.put(name, value);
  }

  /** Evaluates an expression of the model language. */
  double evaluate(String expression) {
    return Model.constant(
        NAME.matcher(expression)
            .replaceAll(name -> has(name.group()) ? "(" + get(name.group()) + ")" : name.group()));
  }

  /** Returns whether a value is within half a unit of the last digit of a printed number. */
  static boolean agrees(double value, String printed) {
    BigDecimal number = new BigDecimal(printed);
    int ignored = Math.max(0, number.precision() - MAX_COMPARED_DIGITS);
    return Math.abs(value - number.doubleValue())
        <= number.ulp().scaleByPowerOfTen(ignored).doubleValue() / 2;
  }

  /** Substitutes a value for each <code>{name}</code>, or <code>{name:digits}</code>, in a text. */
  String fill(String text) {
    return PLACEHOLDER.matcher(text).replaceAll(this::shown);
  }

  private String shown(MatchResult placeholder) {
    String digits = Objects.requireNonNullElse(placeholder.group(2), SHOWN_DIGITS);
    return MessageFormats.rounded(get(placeholder.group(1)), Integer.parseInt(digits));
  }

  /** Returns the values that {@link #fill} would show, unrounded. */
  List<Map.Entry<String, Double>> shownIn(String text) {
    return PLACEHOLDER
        .matcher(text)
        .results()
        .map(placeholder -> Map.entry(placeholder.group(1), get(placeholder.group(1))))
        .toList();
  }

  private boolean has(String name) {
    return named.containsKey(name) || model.parameters().contains(name);
  }

  private double get(String name) {
    return named.containsKey(name) ? named.get(name) : model.value(name);
  }
}
