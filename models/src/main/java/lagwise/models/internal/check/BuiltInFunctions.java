package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import lagwise.kernel.spi.expr.ElementaryFunctions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.models.internal.syntax.SyntaxHints;
import lagwise.models.internal.syntax.Token;
import org.jspecify.annotations.Nullable;

/** The built-in functions and operators. */
final class BuiltInFunctions {
  static final List<String> NAMES =
      List.of(
          "if", "exp", "log", "log10", "sqrt", "abs", "sign", "min", "max", "floor", "mod", "sin",
          "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "erf", "erfc");

  private BuiltInFunctions() {}

  static Optional<Op> find(String name) {
    return NAMES.contains(name)
        ? Optional.of(Op.valueOf(name.toUpperCase(Locale.ROOT)))
        : Optional.empty();
  }

  /** Returns how many arguments a function takes; {@code min} and {@code max} also take more. */
  static int arity(Op op) {
    return switch (op) {
      case IF -> 3;
      case MIN, MAX, MOD, ATAN2 -> 2;
      default -> 1;
    };
  }

  static Expr reduce(Op op, List<Expr> operands) {
    return operands.stream().reduce((a, b) -> Expr.apply(op, a, b)).orElseThrow();
  }

  /** Applies operators from the left, but {@code a < b < c} means {@code a < b and b < c}. */
  static Expr applyOperators(List<Token> operators, List<Expr> operands) {
    if (isComparison(operators.get(0))) {
      List<Expr> truths = new ArrayList<>();
      for (int i = 0; i < operators.size(); i++) {
        truths.add(infix(operators.get(i), operands.get(i), operands.get(i + 1)));
      }
      return reduce(Op.AND, truths);
    }
    Expr result = operands.get(0);
    for (int i = 0; i < operators.size(); i++) {
      result = infix(operators.get(i), result, operands.get(i + 1));
    }
    return result;
  }

  static boolean isComparison(Token operator) {
    return "<>=!".indexOf(operator.text().charAt(0)) >= 0;
  }

  private static Expr infix(Token operator, Expr a, Expr b) {
    return switch (operator.text()) {
      case "+" -> a.plus(b);
      case "-" -> a.minus(b);
      case "*" -> a.times(b);
      case "/" -> a.dividedBy(b);
      case "^" -> ElementaryFunctions.power(a, b);
      case "<" -> a.below(b);
      case "<=" -> a.atMost(b);
      case ">" -> a.above(b);
      case ">=" -> a.atLeast(b);
      case "==" -> a.equalTo(b);
      case "!=" -> a.equalTo(b).not();
      case "and" -> a.and(b);
      case "or" -> a.or(b);
      default -> throw new IllegalStateException("not an operator: " + operator.text());
    };
  }

  /** Returns what to tell someone who used a name that other languages have. */
  static @Nullable String advice(String name, boolean called) {
    return switch (called ? name + "()" : name) {
      case "int()", "integral()", "integrate()", "quad()" -> SyntaxHints.INTEGRALS;
      case "rand", "randn", "rand()", "randn()", "random()" -> SyntaxHints.NOISE;
      case "normal()", "rnorm()", "runif()" -> SyntaxHints.NOISE;
      case "noise", "noise()", "dW", "dW()", "wiener()", "xi()", "ξ()" -> SyntaxHints.NOISE;
      case "delay()", "lag()", "lagvalue()", "past()" -> "write a delayed value as x(t - tau)";
      case "lagderiv()" -> SyntaxHints.NEUTRAL;
      case "sum()" -> "a sum runs over a declared index, as in: index i = 1..10; sum(i, x[i])";
      case "matrix()" -> "give the file's name in double quotes";
      case "later()" -> "later(x) is only for the assignments of an event with 'after'";
      case "rows()" -> "write: at rows(\"FILE\", TIME_COLUMN): ...";
      case "ln()" -> "the natural logarithm is log(x)";
      case "pow()", "power()" -> "write a power as x^y";
      case "ceil()", "ceiling()" -> "write -floor(-x)";
      case "round()" -> "write floor(x + 0.5)";
      case "heav()", "heaviside()", "step()" -> "write a step as if(x >= 0, 1, 0)";
      case "ifelse()" -> "write if(condition, a, b)";
      case "e" -> "write exp(x) for e^x";
      case "time" -> "the time is called t";
      default -> null;
    };
  }
}
