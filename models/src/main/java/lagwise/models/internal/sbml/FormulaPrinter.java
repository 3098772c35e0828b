package lagwise.models.internal.sbml;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Marker;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/** Writes expressions in the model language, with only the parentheses that they need. */
final class FormulaPrinter {
  /** A part that is longer or more deeply nested gets a name, which keeps within the limits. */
  private static final int MAX_LENGTH = 2000;

  private static final int MAX_DEPTH = 30;

  /** What is not written as a call of a function of the same name. */
  private static final Set<Op> OPERATORS =
      Set.of(
          Op.ADD,
          Op.SUBTRACT,
          Op.MULTIPLY,
          Op.DIVIDE,
          Op.FMA,
          Op.NEGATE,
          Op.POWER,
          Op.LESS,
          Op.LESS_OR_EQUAL,
          Op.EQUAL,
          Op.AND,
          Op.OR,
          Op.NOT,
          Op.PAST);

  /** The precedence of an operator, lowest first. */
  private enum Level {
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

  private record Text(String text, Level level, int depth) {
    Text atLeast(Level min) {
      return level.compareTo(min) >= 0 ? this : new Text("(" + text + ")", Level.ATOM, depth + 1);
    }
  }

  private final FlatModel model;
  private final Names names;
  private final Consumer<String> definitions;
  private final Map<String, String> parts = new HashMap<>();

  /**
   * Starts without named parts.
   *
   * @param definitions receives the statement that defines each part which needs a name
   */
  FormulaPrinter(FlatModel model, Names names, Consumer<String> definitions) {
    this.model = model;
    this.names = names;
    this.definitions = definitions;
  }

  static boolean isCall(Apply node) {
    return !OPERATORS.contains(node.operator());
  }

  static String functionName(Apply node) {
    return node.operator().toString().toLowerCase(Locale.ROOT);
  }

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return (Double.isNaN(value) ? "0" : value > 0 ? "1" : "-1") + "/0";
    }
    BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
    if (value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9)) {
      return decimal.toPlainString();
    }
    int exponent = decimal.precision() - decimal.scale() - 1;
    return decimal.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  String print(Expr formula) {
    Set<Expr> marked = Exprs.dependents(List.of(formula), node -> node.is(Marker.LATER));
    Map<Expr, Text> texts =
        Exprs.fold(
            List.of(formula),
            (node, operands) -> {
              Text text = text(node, operands);
              boolean isLarge = text.text.length() > MAX_LENGTH || text.depth > MAX_DEPTH;
              return isLarge && !marked.contains(node) ? named(text) : text;
            });
    return Objects.requireNonNull(texts.get(formula)).text;
  }

  private Text named(Text part) {
    if (!parts.containsKey(part.text)) {
      String name = names.unused("part" + (parts.size() + 1));
      parts.put(part.text, name);
      definitions.accept(name + " = " + part.text);
    }
    return new Text(Objects.requireNonNull(parts.get(part.text)), Level.ATOM, 0);
  }

  private Text text(Expr node, List<Text> operands) {
    if (node instanceof Constant constant) {
      double value = constant.value();
      Level level = !Double.isFinite(value) ? Level.PRODUCT : value < 0 ? Level.SIGN : Level.ATOM;
      return new Text(number(value), level, 0);
    }
    if (node instanceof Variable variable) {
      return new Text(name(variable), Level.ATOM, 0);
    }
    Apply apply = (Apply) node;
    if (isCall(apply)) {
      return call(functionName(apply), operands);
    }
    Text a = operands.get(0);
    Text b = operands.get(operands.size() - 1);
    // The tree has only < and <=, but people write t > 5 and not 5 < t.
    boolean flips = apply.argument(0) instanceof Constant || b.text.equals("t");
    return switch ((Op) apply.operator()) {
      case ADD -> infix(a, " + ", b, Level.SUM);
      case SUBTRACT -> infix(a, " - ", b, Level.SUM);
      case MULTIPLY -> infix(a, "*", b, Level.PRODUCT);
      case DIVIDE -> infix(a, "/", b, Level.PRODUCT);
      case POWER -> infix(a.atLeast(Level.ATOM), "^", b, Level.POWER);
      case AND -> infix(a, " and ", b, Level.AND);
      case OR -> infix(a, " or ", b, Level.OR);
      case LESS -> flips ? comparison(b, " > ", a) : comparison(a, " < ", b);
      case LESS_OR_EQUAL -> flips ? comparison(b, " >= ", a) : comparison(a, " <= ", b);
      case EQUAL -> comparison(a, " == ", b);
      case NEGATE -> prefix("-", a.atLeast(Level.POWER), Level.SIGN);
      case NOT -> prefix("not ", a.atLeast(Level.SUM), Level.NOT);
      case PAST -> call(hasPast(apply.argument(0)) ? a.text : named(a).text, List.of(b));
      case FMA -> infix(infix(a, "*", operands.get(1), Level.PRODUCT), " + ", b, Level.SUM);
      default -> throw new IllegalStateException("SBML has no " + apply.operator());
    };
  }

  /** The language delays a parameter only by way of a named expression. */
  private boolean hasPast(Expr value) {
    if (value instanceof Variable variable && variable.kind() == Variable.Kind.PARAMETER) {
      Quantity quantity = model.quantities.get(variable.index());
      return quantity.rule != null || quantity.derivative != null;
    }
    return false;
  }

  private String name(Variable variable) {
    if (variable.equals(Variable.TIME)) {
      return "t";
    }
    String name = names.of(model.quantities.get(variable.index()));
    return variable.kind() == Variable.Kind.INITIAL ? name + "_init" : name;
  }

  private static Text call(String function, List<Text> arguments) {
    List<String> texts = arguments.stream().map(Text::text).toList();
    int depth = arguments.stream().mapToInt(Text::depth).max().orElse(0);
    return new Text(function + "(" + String.join(", ", texts) + ")", Level.ATOM, depth + 1);
  }

  private static Text prefix(String operator, Text operand, Level level) {
    return new Text(operator + operand.text, level, operand.depth + 1);
  }

  private static Text comparison(Text a, String operator, Text b) {
    return infix(a.atLeast(Level.SUM), operator, b, Level.COMPARISON);
  }

  private static Text infix(Text a, String operator, Text b, Level level) {
    Text left = a.atLeast(level);
    Text right = b.atLeast(b.level == level || b.text.startsWith("-") ? Level.ATOM : level);
    return new Text(left.text + operator + right.text, level, Math.max(left.depth, right.depth));
  }
}
