package lagwise.models.internal.sbml;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import org.jspecify.annotations.Nullable;

/** Expresses MathML's operators and functions in those of the model language. */
final class MathFunctions {
  private static final Set<Op> CONDITIONS =
      Set.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.AND, Op.OR, Op.NOT);

  private MathFunctions() {}

  /**
   * Applies an operator.
   *
   * @param qualifier the degree of a root, or the base of a logarithm
   */
  static Expr apply(XmlElement operator, List<Expr> arguments, @Nullable Expr qualifier) {
    return switch (operator.name) {
      case "plus" -> arguments.stream().reduce(MathFunctions::sum).orElse(Constant.ZERO);
      case "times" -> arguments.stream().reduce(MathFunctions::product).orElse(Constant.ONE);
      case "and" -> truths(arguments).reduce(Expr::and).orElse(Constant.ONE);
      case "or" -> truths(arguments).reduce(Expr::or).orElse(Constant.ZERO);
      case "xor" -> truths(arguments).reduce((a, b) -> a.equalTo(b).not()).orElse(Constant.ZERO);
      case "min", "max" ->
          arguments.stream()
              .reduce((a, b) -> Expr.apply(operator.is("min") ? Op.MIN : Op.MAX, a, b))
              .orElseThrow(() -> operator.error("this needs an argument"));
      case "eq" -> chain(arguments, Expr::equalTo);
      case "lt" -> chain(arguments, Expr::below);
      case "gt" -> chain(arguments, Expr::above);
      case "leq" -> chain(arguments, Expr::atMost);
      case "geq" -> chain(arguments, Expr::atLeast);
      case "minus" ->
          arguments.size() == 1 ? arguments.get(0).negated() : binary(operator, arguments);
      case "neq", "divide", "power", "quotient", "rem", "implies" -> binary(operator, arguments);
      default -> {
        // An unknown function is named as such, whatever its number of arguments.
        Expr value =
            unary(operator, arguments.isEmpty() ? Constant.ONE : arguments.get(0), qualifier);
        checkCount(operator, arguments, 1);
        yield value;
      }
    };
  }

  static void checkCount(XmlElement operator, List<Expr> arguments, int count) {
    if (arguments.size() != count) {
      throw operator.error(
          "this takes {} argument{}, but is given {}",
          count,
          count == 1 ? "" : "s",
          arguments.size());
    }
  }

  /** Returns a value as a condition, which is 1 unless the value is 0. */
  static Expr truth(Expr value) {
    boolean isCondition = value instanceof Apply apply && CONDITIONS.contains(apply.operator());
    return isCondition ? value : value.equalTo(Constant.ZERO).not();
  }

  private static Stream<Expr> truths(List<Expr> values) {
    return values.stream().map(MathFunctions::truth);
  }

  private static Expr sum(Expr a, Expr b) {
    return b.is(Op.NEGATE) ? a.minus(b.arguments().get(0)) : a.plus(b);
  }

  private static Expr product(Expr a, Expr b) {
    return a.equals(Expr.number(-1)) ? b.negated() : a.times(b);
  }

  private static Expr chain(List<Expr> values, BinaryOperator<Expr> relation) {
    return IntStream.range(1, values.size())
        .mapToObj(i -> relation.apply(values.get(i - 1), values.get(i)))
        .reduce(Expr::and)
        .orElse(Constant.ONE);
  }

  private static Expr binary(XmlElement operator, List<Expr> arguments) {
    checkCount(operator, arguments, 2);
    Expr a = arguments.get(0);
    Expr b = arguments.get(1);
    return switch (operator.name) {
      case "minus" -> a.minus(b);
      case "divide" -> a.dividedBy(b);
      case "power" -> power(a, b);
      case "neq" -> a.equalTo(b).not();
      case "implies" -> truth(a).not().or(truth(b));
      case "quotient" -> odd(a.dividedBy(b), MathFunctions::floor);
      default -> a.minus(b.times(odd(a.dividedBy(b), MathFunctions::floor)));
    };
  }

  private static Expr unary(XmlElement operator, Expr x, @Nullable Expr qualifier) {
    return switch (operator.name) {
      case "abs", "exp", "floor", "sin", "cos", "tan", "sinh", "cosh", "tanh" ->
          Expr.apply(Op.valueOf(operator.name.toUpperCase(Locale.ROOT)), x);
      case "not" -> truth(x).not();
      case "ceiling" -> Constant.ZERO.minus(floor(x.negated()));
      case "factorial" -> factorial(floor(x));
      case "root" -> root(x, qualifier == null ? Expr.number(2) : qualifier);
      case "ln" -> log(x);
      case "log" ->
          qualifier == null || qualifier.equals(Expr.number(10))
              ? Expr.apply(Op.LOG10, x)
              : log(x).dividedBy(log(qualifier));
      case "sec" -> inverse(Expr.apply(Op.COS, x));
      case "csc" -> inverse(Expr.apply(Op.SIN, x));
      case "cot" -> inverse(Expr.apply(Op.TAN, x));
      case "sech" -> inverse(Expr.apply(Op.COSH, x));
      case "csch" -> inverse(Expr.apply(Op.SINH, x));
      case "coth" -> inverse(Expr.apply(Op.TANH, x));
      case "arcsin" -> Expr.apply(Op.ASIN, x);
      case "arccos" -> Expr.apply(Op.ACOS, x);
      case "arctan" -> Expr.apply(Op.ATAN, x);
      case "arcsec" -> Expr.apply(Op.ACOS, inverse(x));
      case "arccsc" -> Expr.apply(Op.ASIN, inverse(x));
      case "arccot" -> Expr.apply(Op.ATAN, inverse(x));
      case "arcsinh" -> arcsinh(x);
      case "arccosh" -> arccosh(x);
      case "arctanh" -> arctanh(x);
      case "arcsech" -> arccosh(inverse(x));
      case "arccsch" -> arcsinh(inverse(x));
      case "arccoth" -> arctanh(inverse(x));
      default -> throw operator.error("<{}> is not a function in SBML's MathML", operator.name);
    };
  }

  private static Expr root(Expr x, Expr degree) {
    if (degree.equals(Expr.number(2))) {
      return Expr.apply(Op.SQRT, x);
    }
    boolean isOdd = degree instanceof Constant constant && Math.abs(constant.value() % 2) == 1;
    return isOdd ? odd(x, size -> power(size, inverse(degree))) : power(x, inverse(degree));
  }

  /**
   * Stirling's series (Abramowitz and Stegun, 6.1.41), rounded to a whole number. That is exact up
   * to 13!, and right to 12 digits beyond.
   */
  private static Expr factorial(Expr n) {
    Expr square = power(n, Expr.number(2));
    Expr series = Expr.number(1.0 / 1188);
    for (double divisor : new double[] {1680, 1260, 360, 12}) {
      series = Expr.number(1 / divisor).minus(series.dividedBy(square));
    }
    Expr exponent = n.plus(0.5).times(log(n)).minus(n).plus(series.dividedBy(n));
    Expr value = Expr.number(Math.sqrt(2 * Math.PI)).times(Expr.apply(Op.EXP, exponent));
    return n.equalTo(Constant.ZERO).select(Constant.ONE, floor(value.plus(0.5)));
  }

  private static Expr arcsinh(Expr x) {
    return odd(x, size -> log(size.plus(Expr.apply(Op.SQRT, size.times(size).plus(1)))));
  }

  private static Expr arccosh(Expr x) {
    return log(x.plus(Expr.apply(Op.SQRT, x.times(x).minus(1))));
  }

  private static Expr arctanh(Expr x) {
    return log(Constant.ONE.plus(x).dividedBy(Constant.ONE.minus(x))).times(0.5);
  }

  /** Extends a function of numbers from 0 up to an odd function. */
  private static Expr odd(Expr x, UnaryOperator<Expr> function) {
    return x.below(Constant.ZERO)
        .select(Constant.ZERO.minus(function.apply(x.negated())), function.apply(x));
  }

  private static Expr power(Expr base, Expr exponent) {
    return Expr.apply(Op.POWER, base, exponent);
  }

  private static Expr inverse(Expr x) {
    return Constant.ONE.dividedBy(x);
  }

  private static Expr floor(Expr x) {
    return Expr.apply(Op.FLOOR, x);
  }

  private static Expr log(Expr x) {
    return Expr.apply(Op.LOG, x);
  }
}
