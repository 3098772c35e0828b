package lagwise.models.internal.xpp;

import java.util.List;

/**
 * A formula in the model language, with parentheses only where it needs them. Its value is NaN
 * unless it is plain arithmetic on numbers.
 */
record Term(String text, Precedence precedence, double value, Interval bounds) {
  /** The precedence of a term's outermost operator, lowest first. */
  enum Precedence {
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
    return name(name, Interval.ANY);
  }

  static Term name(String name, Interval bounds) {
    return new Term(name, Precedence.ATOM, Double.NaN, bounds);
  }

  static Term constant(String name, double value) {
    return new Term(
        name, name.startsWith("-") ? Precedence.SIGN : Precedence.ATOM, value, Interval.of(value));
  }

  static Term number(String text) {
    return constant(text, Double.parseDouble(text));
  }

  static Term number(double value) {
    return number(Double.toString(value));
  }

  static Term call(String function, List<Term> arguments) {
    return name(
        function + "(" + String.join(", ", arguments.stream().map(Term::text).toList()) + ")",
        arguments.get(0).bounds.image(function));
  }

  Term negated() {
    return new Term("-" + operand(Precedence.POWER), Precedence.SIGN, -value, bounds.negated());
  }

  Term not() {
    return new Term(
        "not " + operand(Precedence.NOT), Precedence.NOT, Double.NaN, Interval.NOT_NEGATIVE);
  }

  /** Applies an infix operator, given in XPPAUT's spelling. */
  Term apply(String operator, Term right) {
    Interval other = right.bounds;
    return switch (operator) {
      case "+" -> infix(" + ", Precedence.SUM, right, value + right.value, bounds.plus(other));
      case "-" ->
          infix(" - ", Precedence.SUM, right, value - right.value, bounds.plus(other.negated()));
      case "*" -> infix("*", Precedence.PRODUCT, right, value * right.value, bounds.times(other));
      case "/" ->
          infix("/", Precedence.PRODUCT, right, value / right.value, bounds.dividedBy(other));
      case "&" -> infix(" and ", Precedence.AND, right, Double.NaN, Interval.NOT_NEGATIVE);
      case "|" -> infix(" or ", Precedence.OR, right, Double.NaN, Interval.NOT_NEGATIVE);
      case "^", "**" -> {
        String power = operand(Precedence.ATOM) + "^" + right.operand(Precedence.ATOM);
        yield new Term(power, Precedence.POWER, Double.NaN, bounds.power(other));
      }
      default -> {
        String test =
            operand(Precedence.SUM) + " " + operator + " " + right.operand(Precedence.SUM);
        yield new Term(test, Precedence.COMPARISON, Double.NaN, Interval.NOT_NEGATIVE);
      }
    };
  }

  boolean isBoolean() {
    return precedence.compareTo(Precedence.SUM) < 0;
  }

  private Term infix(String operator, Precedence outer, Term right, double result, Interval range) {
    boolean bindsTighter =
        right.precedence.compareTo(outer) > 0 && right.precedence != Precedence.SIGN;
    String after = bindsTighter ? right.text : "(" + right.text + ")";
    return new Term(operand(outer) + operator + after, outer, result, range);
  }

  /** Returns the text, in parentheses if its precedence is below this. */
  private String operand(Precedence min) {
    return precedence.compareTo(min) >= 0 ? text : "(" + text + ")";
  }
}
