package lagwise.bench.internal.desolve;

import static java.util.stream.Collectors.joining;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;

/** Writes expressions in C, in terms of {@code t}, {@code y} and {@code p}, and no model's name. */
final class CExpressions {
  /** A longer term gets a variable of its own, which also bounds the nesting. */
  private static final int MAX_TERM_LENGTH = 70;

  private final int parameters;
  private final List<Expr> stored;
  private final Map<String, String> tableNames = new LinkedHashMap<>();

  /** Takes the variables whose past deSolve keeps, in its order. */
  CExpressions(int parameters, List<Expr> stored) {
    this.parameters = parameters;
    this.stored = stored;
  }

  static BadInputException unsupported(String feature) {
    return new BadInputException("a model with " + feature + " cannot be written for deSolve");
  }

  /** Declares the terms that the roots share, and then lets the caller use the roots' values. */
  String statements(List<Expr> roots, Function<List<String>, String> use) {
    List<Expr> nodes = Exprs.postOrder(roots);
    Map<Expr, Integer> uses = new HashMap<>();
    nodes.forEach(node -> node.arguments().forEach(part -> uses.merge(part, 1, Integer::sum)));
    Map<Expr, String> terms = new HashMap<>();
    StringBuilder declarations = new StringBuilder();
    int declared = 0;
    for (Expr node : nodes) {
      String term = term(node, Exprs.valuesOf(terms, node.arguments()));
      if (node instanceof Apply
          && (uses.getOrDefault(node, 0) > 1 || term.length() > MAX_TERM_LENGTH)) {
        String name = "e" + declared++;
        declarations.append("const double " + name + " = " + term + ";\n");
        term = name;
      }
      terms.put(node, term);
    }
    return declarations + use.apply(Exprs.valuesOf(terms, roots));
  }

  /** Returns the declarations of the arrays that the statements so far have used. */
  String tables() {
    return tableNames.entrySet().stream()
        .map(
            table ->
                "static const double " + table.getValue() + "[] = {" + table.getKey() + "};\n\n")
        .collect(joining());
  }

  static double[] knots(TableOperator search) {
    return IntStream.rangeClosed(1, (int) search.evaluate(Double.POSITIVE_INFINITY, 0, 0))
        .mapToDouble(search::startOf)
        .toArray();
  }

  static String number(double value) {
    String size = Double.isInfinite(value) ? "INFINITY" : Double.toString(Math.abs(value));
    return Double.isNaN(value) ? "NAN" : value < 0 ? "(-" + size + ")" : size;
  }

  private String term(Expr node, List<String> arguments) {
    if (node instanceof Constant constant) {
      return number(constant.value());
    }
    if (node instanceof Variable variable) {
      return switch (variable.kind()) {
        case TIME -> "t";
        case START -> "start";
        case STATE -> "y[" + variable.index() + "]";
        case PARAMETER -> "p[" + variable.index() + "]";
        case INITIAL -> "p[" + (parameters + variable.index()) + "]";
        case DERIVATIVE -> throw unsupported("a delayed derivative (a neutral equation)");
        default -> throw unsupported("'" + lowerCase(variable.kind()) + "'");
      };
    }
    if (node.is(Op.PAST)) {
      return "past(" + stored.indexOf(node.argument(0)) + ", " + arguments.get(1) + ", y)";
    }
    Object operator = ((Apply) node).operator();
    if (operator instanceof TableOperator table) {
      return lookUp(table, node.argument(0), arguments.get(0));
    }
    if (operator instanceof Op op) {
      return String.format(Locale.ROOT, format(op), arguments.toArray());
    }
    throw unsupported("'" + lowerCase(operator) + "'");
  }

  private String lookUp(TableOperator table, Expr argument, String term) {
    if (table.isSearch()) {
      double[] knots = knots(table);
      return "piece(" + array(knots) + ", " + knots.length + ", " + term + ")";
    }
    if (!(argument instanceof Apply apply && apply.operator() instanceof TableOperator search)) {
      throw unsupported("a table that is read by its row");
    }
    double[] values =
        IntStream.rangeClosed(0, knots(search).length)
            .mapToDouble(piece -> table.evaluate(piece, 0, 0))
            .toArray();
    return array(values) + "[(int)" + term + "]";
  }

  private String array(double[] values) {
    String text =
        IntStream.range(0, values.length)
            .mapToObj(i -> (i % 8 == 0 ? "\n  " : " ") + number(values[i]))
            .collect(joining(","));
    return tableNames.computeIfAbsent(text, absent -> "table" + tableNames.size());
  }

  private static String format(Op op) {
    return switch (op) {
      case ADD -> "(%s + %s)";
      case SUBTRACT -> "(%s - %s)";
      case MULTIPLY -> "(%s * %s)";
      case DIVIDE -> "(%s / %s)";
      case FMA -> "(%s * %s + %s)";
      case NEGATE -> "(-%s)";
      case LESS -> "(double)(%s < %s)";
      case LESS_OR_EQUAL -> "(double)(%s <= %s)";
      case EQUAL -> "(double)(%s == %s)";
      case AND -> "(double)(%s != 0 && %s != 0)";
      case OR -> "(double)(%s != 0 || %s != 0)";
      case NOT -> "(double)(%s == 0)";
      case IF -> "(%s != 0 ? %s : %s)";
      case ABS -> "fabs(%s)";
      case MIN -> "fmin(%s, %s)";
      case MAX -> "fmax(%s, %s)";
      case SIGN -> "signum(%s)";
      case MOD -> "modulo(%s, %s)";
      case POWER -> "pow(%s, %s)";
      case ATAN2 -> "atan2(%s, %s)";
      case SQRT,
          FLOOR,
          EXP,
          LOG,
          LOG10,
          SIN,
          COS,
          TAN,
          ASIN,
          ACOS,
          ATAN,
          SINH,
          COSH,
          TANH,
          ERF,
          ERFC ->
          lowerCase(op) + "(%s)";
      default -> throw unsupported("'" + lowerCase(op) + "'");
    };
  }

  private static String lowerCase(Object name) {
    return name.toString().toLowerCase(Locale.ROOT);
  }
}
