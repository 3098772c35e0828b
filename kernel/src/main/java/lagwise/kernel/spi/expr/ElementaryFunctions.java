package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Expands elementary functions into arithmetic and bit operations, so that scalar code, vector code
 * and the interpreter all give the same bits.
 *
 * <p>Each reduces its argument and sums a Taylor series whose truncation error is below rounding.
 * {@code exp}, {@code log}, {@code pow}, {@code sin} and {@code cos} are within 2 ulp of {@link
 * StrictMath}. Extra precision comes from double-double arithmetic (Dekker, Numer. Math. 18, 1971,
 * 224-242).
 */
public final class ElementaryFunctions {
  private static final double LN2 = 0.6931471805599453;
  private static final double LN2_LO = 2.3190468138462996e-17;

  /** The rounding error of 2/3 as a double. */
  private static final double TWO_THIRDS_LO = 3.700743415417188e-17;

  /** Pi/2 as a sum of three doubles. */
  private static final double[] HALF_PI = {
    1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33
  };

  /** Adding and then subtracting this rounds a number to the nearest integer. */
  private static final double ROUNDING_SHIFT = 0x1.8p52;

  private static final Expr NAN = number(Double.NaN);
  private static final Expr INFINITY = number(Double.POSITIVE_INFINITY);
  private static final Map<Op, Interpreter> INTERPRETERS = new ConcurrentHashMap<>();

  /** The unevaluated sum {@code hi + lo}, which has about twice the precision of a double. */
  record DoubleDouble(Expr hi, Expr lo) {}

  /** The number {@code mantissa * 2^exponent}. */
  private record Decomposed(Expr mantissa, Expr exponent) {}

  private ElementaryFunctions() {}

  /** Returns the expansion of a node, or the node itself if it has none. */
  public static Expr expand(Expr node) {
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
      return node;
    }
    Expr a = apply.argument(0);
    Expr b = apply.argument(apply.arguments().size() - 1);
    return switch (op) {
      case FMA -> a.fma(apply.argument(1), b);
      case SIGN -> a.above(ZERO).select(ONE, a.below(ZERO).select(number(-1), a));
      case FLOOR -> floor(a);
      case MOD -> a.minus(b.times(floor(a.dividedBy(b))));
      case EXP -> exp(a, ZERO);
      case LOG -> log(a);
      case POWER -> pow(a, b);
      case SIN -> sine(a, 0);
      case COS -> sine(a, 1);
      case ERF -> ErrorFunction.erf(a);
      case ERFC -> ErrorFunction.erfc(a);
      default -> node;
    };
  }

  /** Returns {@code base ^ exponent}, by multiplying where the exponent is a small whole number. */
  public static Expr power(Expr base, Expr exponent) {
    double value = exponent instanceof Constant constant ? constant.value() : Double.NaN;
    if (base instanceof Constant || value != Math.rint(value) || value < 1 || value > 16) {
      return Expr.apply(Op.POWER, base, exponent);
    }
    int n = (int) value;
    if (n == 1) {
      return base;
    }
    Expr root = power(base, number(n >> 1));
    return n % 2 == 0 ? root.times(root) : root.times(root).times(base);
  }

  /**
   * Returns {@code x ^ exponent} to within 7%, for x of 0 or more and an exponent within a quarter
   * of zero. Zero counts as 1e-308, and infinity and NaN as 1e308 or more.
   */
  public static Expr approximatePower(Expr x, double exponent) {
    // A number's bits, read as an integer, are a piecewise linear logarithm.
    Expr logarithm = integerToDouble(Expr.apply(Op.SHIFT_RIGHT, x, number(12)));
    double one = 1023 * 0x1p40;
    Expr scaled = logarithm.fma(number(exponent), number(0x1p52 + one - exponent * one));
    return Expr.apply(Op.SHIFT_LEFT, scaled, number(12));
  }

  static double evaluate(Op op, double a, double b) {
    return INTERPRETERS.computeIfAbsent(op, ElementaryFunctions::interpreter).evaluate(a, b)[0];
  }

  private static Interpreter interpreter(Op op) {
    List<Expr> inputs = List.of(Variable.local(0), Variable.local(1));
    Expr call = Apply.of(op, op == Op.POWER ? inputs : inputs.subList(0, 1));
    return new Interpreter(inputs, List.of(expand(call)));
  }

  private static Expr floor(Expr x) {
    Expr shift = x.below(ZERO).select(number(-0x1p52), number(0x1p52));
    Expr nearest = x.plus(shift).minus(shift);
    return x.abs()
        .below(number(0x1p52))
        .select(nearest.above(x).select(nearest.minus(1), nearest), x);
  }

  /** Returns exp(x + lo) as 2^k exp(r), where r = x + lo - k ln 2. */
  static Expr exp(Expr x, Expr lo) {
    Expr bounded = number(-750).max(number(750).min(x));
    Expr k = bounded.fma(number(1 / LN2), number(ROUNDING_SHIFT)).minus(ROUNDING_SHIFT);
    Expr r = accurateFma(k, number(-LN2), bounded).plus(k.fma(number(-LN2_LO), lo));
    Expr series = polynomial(r, taylorCoefficients(2, 1, 12, 1));
    Expr fraction = r.times(r).fma(series, r).plus(1);
    // Two factors, since 2^k alone may overflow where the result does not.
    Expr half = k.fma(number(0.5), number(ROUNDING_SHIFT)).minus(ROUNDING_SHIFT);
    return fraction.times(powerOfTwo(half)).times(powerOfTwo(k.minus(half)));
  }

  private static Expr powerOfTwo(Expr n) {
    return Expr.apply(Op.SHIFT_LEFT, n.plus(0x1p52 + 1023), number(52));
  }

  /** Decomposes x with a mantissa between sqrt(1/2) and sqrt(2). */
  private static Decomposed frexp(Expr x) {
    Expr subnormal = x.below(number(Double.MIN_NORMAL));
    Expr normal = subnormal.select(x.times(0x1p54), x);
    Expr exponent = integerToDouble(Expr.apply(Op.SHIFT_RIGHT, normal, number(52)));
    Expr digits = Expr.apply(Op.BIT_AND, normal, number(Math.nextDown(Double.MIN_NORMAL)));
    Expr mantissa = Expr.apply(Op.BIT_OR, digits, ONE);
    Expr large = mantissa.above(number(Math.sqrt(2)));
    Expr bias = subnormal.select(number(1077), number(1023));
    Expr unbiased = large.select(exponent.plus(1), exponent).minus(bias);
    return new Decomposed(large.select(mantissa.times(0.5), mantissa), unbiased);
  }

  /** Converts a bit pattern below 2^52 to the double with that integer value. */
  private static Expr integerToDouble(Expr bits) {
    return Expr.apply(Op.BIT_OR, bits, number(0x1p52)).minus(0x1p52);
  }

  // log(m) = 2 atanh(s), where s = f / (f + 2). The leading term f = m - 1 is exact.
  private static Expr log(Expr x) {
    Decomposed parts = frexp(x);
    Expr f = parts.mantissa.minus(1);
    Expr s = f.dividedBy(f.plus(2));
    Expr square = s.times(s);
    Expr rest = square.fma(polynomial(square, atanhCoefficients(3, 10)), f.negated());
    Expr small = s.fma(rest, parts.exponent.times(LN2_LO)).plus(f);
    Expr specialCase = x.equalTo(ZERO).select(INFINITY.negated(), x.below(ZERO).select(NAN, x));
    return x.above(ZERO)
        .and(x.below(INFINITY))
        .select(parts.exponent.fma(number(LN2), small), specialCase);
  }

  /**
   * Returns log(x) to the 64 bits that {@code pow} needs, for a positive finite x. It sums 2s +
   * 2s^3/3 + ... as in {@link #log}, with the first two terms in double-double.
   */
  private static DoubleDouble preciseLog(Expr x) {
    Decomposed parts = frexp(x);
    Expr f = parts.mantissa.minus(1);
    DoubleDouble divisor = fastTwoSum(number(2), f);
    Expr inverse = ONE.dividedBy(divisor.hi);
    Expr s = f.times(inverse);
    Expr minus = s.negated();
    Expr sLo = minus.fma(divisor.lo, accurateFma(minus, divisor.hi, f)).times(inverse);
    DoubleDouble square = twoProduct(s, s);
    DoubleDouble cube = twoProduct(square.hi, s);
    Expr higher =
        square.hi.fma(polynomial(square.hi, atanhCoefficients(5, 11)), number(TWO_THIRDS_LO));
    DoubleDouble factor = fastTwoSum(number(2.0 / 3), higher);
    DoubleDouble cubic = twoProduct(cube.hi, factor.hi);
    Expr lo = square.lo.fma(s, cube.lo).fma(factor.hi, cubic.lo);
    lo = cube.hi.fma(factor.lo, lo);
    lo = sLo.fma(square.hi.fma(square.hi.fma(number(2), number(2)), number(2)), lo);
    DoubleDouble exponentTerm = twoProduct(parts.exponent, number(LN2));
    DoubleDouble linear = fastTwoSum(exponentTerm.hi, s.plus(s));
    DoubleDouble all = fastTwoSum(linear.hi, cubic.hi);
    lo = parts.exponent.fma(number(LN2_LO), lo.plus(exponentTerm.lo)).plus(linear.lo).plus(all.lo);
    return fastTwoSum(all.hi, lo);
  }

  private static Expr pow(Expr x, Expr y) {
    Expr abs = x.abs();
    DoubleDouble log = preciseLog(abs);
    Expr finite = abs.below(INFINITY);
    Expr hi = abs.equalTo(ZERO).select(INFINITY.negated(), finite.select(log.hi, abs));
    DoubleDouble exponent = twoProduct(hi, y);
    Expr inRange = exponent.hi.abs().below(number(750));
    Expr magnitude = exp(exponent.hi, inRange.select(log.lo.fma(y, exponent.lo), ZERO));
    Expr half = y.times(0.5);
    Expr sign = floor(y).equalTo(y).select(floor(half).equalTo(half).select(ONE, number(-1)), NAN);
    Expr signed = x.below(ZERO).select(magnitude.times(sign), magnitude);
    return y.equalTo(ZERO).select(ONE, signed);
  }

  /** Returns sin(x + quarterTurns pi/2), or NaN if |x| is 2^48 or more. */
  private static Expr sine(Expr x, int quarterTurns) {
    Expr k = x.fma(number(2 / Math.PI), number(ROUNDING_SHIFT)).minus(ROUNDING_SHIFT);
    Expr rough = accurateFma(k, number(-HALF_PI[0]), x);
    Expr r = k.fma(number(-HALF_PI[2]), accurateFma(k, number(-HALF_PI[1]), rough));
    Expr square = r.times(r);
    Expr sin =
        r.times(square).negated().fma(polynomial(square, taylorCoefficients(3, 2, 9, -1)), r);
    Expr cos = square.negated().fma(polynomial(square, taylorCoefficients(2, 2, 9, -1)), ONE);
    Expr turned = k.plus(quarterTurns);
    Expr turns = turned.minus(1.5).fma(number(0.25), number(ROUNDING_SHIFT)).minus(ROUNDING_SHIFT);
    Expr quadrant = turns.fma(number(-4), turned);
    Expr value = quadrant.minus(2).abs().equalTo(ONE).select(cos, sin);
    return x.abs()
        .below(number(0x1p48))
        .select(quadrant.above(ONE).select(value.negated(), value), NAN);
  }

  /** Returns the exact sum, provided that the first term is zero or the larger in magnitude. */
  private static DoubleDouble fastTwoSum(Expr large, Expr small) {
    Expr hi = large.plus(small);
    return new DoubleDouble(hi, large.minus(hi).plus(small));
  }

  static DoubleDouble twoProduct(Expr a, Expr b) {
    Expr hi = a.times(b);
    return new DoubleDouble(hi, accurateFma(a, b, hi.negated()));
  }

  /** Returns {@code a * b + c} with an exact product, for a c that nearly cancels it. */
  private static Expr accurateFma(Expr a, Expr b, Expr c) {
    if (Processor.HAS_FMA) {
      return a.fma(b, c);
    }
    // Dekker's product: the halves of two doubles multiply without rounding.
    DoubleDouble x = split(a);
    DoubleDouble y = split(b);
    Expr rounded = a.times(b);
    Expr error = x.hi.times(y.hi).minus(rounded);
    error = x.lo.fma(y.lo, x.lo.fma(y.hi, x.hi.fma(y.lo, error)));
    return rounded.plus(c).plus(error);
  }

  private static DoubleDouble split(Expr x) {
    Expr hi = Expr.apply(Op.SHIFT_LEFT, Expr.apply(Op.SHIFT_RIGHT, x, number(27)), number(27));
    return new DoubleDouble(hi, x.minus(hi));
  }

  static Expr polynomial(Expr x, double[] coefficients) {
    Expr value = number(coefficients[coefficients.length - 1]);
    for (int i = coefficients.length - 2; i >= 0; i--) {
      value = value.fma(x, number(coefficients[i]));
    }
    return value;
  }

  /** Returns {@code ratio^i / (first + stride * i)!} for i from 0. */
  private static double[] taylorCoefficients(int first, int stride, int count, int ratio) {
    double[] coefficients = new double[count];
    double factorial = 1;
    int done = 0;
    for (int i = 0, sign = 1; i < count; i++, sign *= ratio) {
      while (done < first + stride * i) {
        factorial *= ++done;
      }
      coefficients[i] = sign / factorial;
    }
    return coefficients;
  }

  /** Returns {@code 2 / n} for odd n from the first. */
  private static double[] atanhCoefficients(int first, int count) {
    return IntStream.range(0, count).mapToDouble(i -> 2.0 / (first + 2 * i)).toArray();
  }
}
