package lagwise.models.internal.xpp;

import java.util.List;

/**
 * A formula in the model language, which is put in parentheses only where it needs them.
 *
 * @param value its value if that is plain arithmetic on numbers, or else NaN
 */
record Term(String text, Level level, double value) {
  /** How tightly a term holds together, loosest first. */
  enum Level {
    OR,
    AND,
    NOT,
    COMPARISON,
    SUM,
    PRODUCT,
    SIGN,
    POWER,
    ATOM
  }

  static Term name(String name) {
    return new Term(name, Level.ATOM, Double.NaN);
  }

  static Term number(String text) {
    return new Term(text, text.startsWith("-") ? Level.SIGN : Level.ATOM, Double.parseDouble(text));
  }

  static Term call(String function, List<Term> arguments) {
    return name(
        function + "(" + String.join(", ", arguments.stream().map(Term::text).toList()) + ")");
  }

  Term negated() {
    return new Term("-" + within(Level.POWER), Level.SIGN, -value);
  }

  Term not() {
    return new Term("not " + within(Level.NOT), Level.NOT, Double.NaN);
  }

  /** Applies an infix operator, given in XPPAUT's spelling. */
  Term apply(String operator, Term right) {
    return switch (operator) {
      case "+" -> chain(" + ", Level.SUM, right, value + right.value);
      case "-" -> chain(" - ", Level.SUM, right, value - right.value);
      case "*" -> chain("*", Level.PRODUCT, right, value * right.value);
      case "/" -> chain("/", Level.PRODUCT, right, value / right.value);
      case "&" -> chain(" and ", Level.AND, right, Double.NaN);
      case "|" -> chain(" or ", Level.OR, right, Double.NaN);
      case "^", "**" ->
          new Term(within(Level.ATOM) + "^" + right.within(Level.ATOM), Level.POWER, Double.NaN);
      default ->
          new Term(
              within(Level.SUM) + " " + operator + " " + right.within(Level.SUM),
              Level.COMPARISON,
              Double.NaN);
    };
  }

  boolean isTruth() {
    return level.compareTo(Level.SUM) < 0;
  }

  private Term chain(String operator, Level joined, Term right, double result) {
    boolean holds = right.level.compareTo(joined) > 0 && right.level != Level.SIGN;
    String after = holds ? right.text : "(" + right.text + ")";
    return new Term(within(joined) + operator + after, joined, result);
  }

  private String within(Level least) {
    return level.compareTo(least) >= 0 ? text : "(" + text + ")";
  }
}
