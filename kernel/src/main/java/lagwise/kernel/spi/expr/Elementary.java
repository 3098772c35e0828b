package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Spells functions in the few operations that vectors have, so that every path computes them alike.
 *
 * <p>The polynomials are Taylor series, long enough that rounding is the only error: {@code exp},
 * {@code log}, {@code pow}, {@code sin} and {@code cos} are within 2 ulp of {@link StrictMath}.
 */
public final class Elementary {
  private static final double LN2 = 0.6931471805599453;
  private static final double LN2_TAIL = 2.3190468138462996e-17;
  private static final double[] HALF_PI = {
    1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33
  };

  /** Adding this leaves the nearest integer in a number's lowest bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final Expr NAN = number(Double.NaN);
  private static final Expr INFINITY = number(Double.POSITIVE_INFINITY);
  private static final Map<Op, Interpreter> INTERPRETERS = new ConcurrentHashMap<>();

  /** A number held as an unevaluated sum, for about twice the precision. */
  record Pair(Expr head, Expr tail) {}

  private Elementary() {}

  /** Returns the node in simpler operations, or the node itself if it has no such spelling. */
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
      case POWER -> power(a, b);
      case SIN -> sine(a, 0);
      case COS -> sine(a, 1);
      case ERF -> ErrorFunction.erf(a);
      case ERFC -> ErrorFunction.erfc(a);
      default -> node;
    };
  }

  /** Returns {@code base ^ exponent}, by multiplying where the exponent is a small whole number. */
  public static Expr raise(Expr base, Expr exponent) {
    if (!(exponent instanceof Constant constant)
        || base instanceof Constant
        || constant.value() != Math.rint(constant.value())
        || constant.value() < 1
        || constant.value() > 16) {
      return Expr.apply(Op.POWER, base, exponent);
    }
    int whole = (int) constant.value();
    if (whole == 1) {
      return base;
    }
    Expr root = raise(base, number(whole >> 1));
    return whole % 2 == 0 ? root.times(root) : root.times(root).times(base);
  }

  /**
   * Returns {@code x ^ exponent} to within 7%, for x of 0 or more and an exponent within a quarter
   * of zero. Zero counts as 1e-308, and infinity and NaN as 1e308 or more.
   */
  public static Expr roughPower(Expr x, double exponent) {
    // A number's bits, read as an integer, are a piecewise linear logarithm.
    Expr logarithm = integer(Expr.apply(Op.SHIFT_RIGHT, x, number(12)));
    double one = 1023 * 0x1p40;
    Expr scaled = logarithm.fma(number(exponent), number(0x1p52 + one - exponent * one));
    return Expr.apply(Op.SHIFT_LEFT, scaled, number(12));
  }

  static double evaluate(Op op, double a, double b) {
    return INTERPRETERS.computeIfAbsent(op, Elementary::interpreter).evaluate(a, b)[0];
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

  static Expr exp(Expr x, Expr tail) {
    Expr bounded = number(-750).max(number(750).min(x));
    Expr k = bounded.fma(number(1 / LN2), number(ROUNDER)).minus(ROUNDER);
    Expr r = remainder(k, number(-LN2), bounded).plus(k.fma(number(-LN2_TAIL), tail));
    Expr series = polynomial(r, taylor(2, 1, 12, 1));
    Expr fraction = r.times(r).fma(series, r).plus(1);
    // Two factors, since 2^k alone may overflow where the result does not.
    Expr half = k.fma(number(0.5), number(ROUNDER)).minus(ROUNDER);
    return fraction.times(twoTo(half)).times(twoTo(k.minus(half)));
  }

  private static Expr twoTo(Expr whole) {
    return Expr.apply(Op.SHIFT_LEFT, whole.plus(0x1p52 + 1023), number(52));
  }

  /** Splits x as {@code head * 2^tail}, with the head between sqrt(1/2) and sqrt(2). */
  private static Pair split(Expr x) {
    Expr subnormal = x.below(number(Double.MIN_NORMAL));
    Expr normal = subnormal.select(x.times(0x1p54), x);
    Expr exponent = integer(Expr.apply(Op.SHIFT_RIGHT, normal, number(52)));
    Expr digits = Expr.apply(Op.BIT_AND, normal, number(Math.nextDown(Double.MIN_NORMAL)));
    Expr mantissa = Expr.apply(Op.BIT_OR, digits, ONE);
    Expr large = mantissa.above(number(Math.sqrt(2)));
    return new Pair(
        large.select(mantissa.times(0.5), mantissa),
        large
            .select(exponent.plus(1), exponent)
            .minus(subnormal.select(number(1077), number(1023))));
  }

  private static Expr integer(Expr bits) {
    return Expr.apply(Op.BIT_OR, bits, number(0x1p52)).minus(0x1p52);
  }

  // log(m) = 2 atanh(s) with s = (m - 1) / (m + 1), arranged so that the exact m - 1 leads.
  private static Expr log(Expr x) {
    Pair parts = split(x);
    Expr f = parts.head.minus(1);
    Expr s = f.dividedBy(f.plus(2));
    Expr square = s.times(s);
    Expr rest = square.fma(polynomial(square, atanh(3, 10)), f.negated());
    Expr small = s.fma(rest, parts.tail.times(LN2_TAIL)).plus(f);
    Expr edge = x.equalTo(ZERO).select(INFINITY.negated(), x.below(ZERO).select(NAN, x));
    return x.above(ZERO).and(x.below(INFINITY)).select(parts.tail.fma(number(LN2), small), edge);
  }

  /** The logarithm of a positive finite number to about 64 bits, which {@code pow} needs. */
  private static Pair preciseLog(Expr x) {
    Pair parts = split(x);
    Expr f = parts.head.minus(1);
    Pair divisor = sum(number(2), f);
    Expr inverse = ONE.dividedBy(divisor.head);
    Expr s = f.times(inverse);
    Expr minus = s.negated();
    Expr sTail = minus.fma(divisor.tail, remainder(minus, divisor.head, f)).times(inverse);
    Pair square = product(s, s);
    Pair cube = product(square.head, s);
    Expr higher =
        square.head.fma(polynomial(square.head, atanh(5, 11)), number(3.700743415417188e-17));
    Pair factor = sum(number(2.0 / 3), higher);
    Pair cubic = product(cube.head, factor.head);
    Expr tail = square.tail.fma(s, cube.tail).fma(factor.head, cubic.tail);
    tail = cube.head.fma(factor.tail, tail);
    tail = sTail.fma(square.head.fma(square.head.fma(number(2), number(2)), number(2)), tail);
    Pair octaves = product(parts.tail, number(LN2));
    Pair linear = sum(octaves.head, s.plus(s));
    Pair all = sum(linear.head, cubic.head);
    tail =
        parts.tail.fma(number(LN2_TAIL), tail.plus(octaves.tail)).plus(linear.tail).plus(all.tail);
    return sum(all.head, tail);
  }

  private static Expr power(Expr x, Expr y) {
    Expr size = x.abs();
    Pair log = preciseLog(size);
    Expr finite = size.below(INFINITY);
    Expr head = size.equalTo(ZERO).select(INFINITY.negated(), finite.select(log.head, size));
    Pair exponent = product(head, y);
    Expr inRange = exponent.head.abs().below(number(750));
    Expr magnitude = exp(exponent.head, inRange.select(log.tail.fma(y, exponent.tail), ZERO));
    Expr half = y.times(0.5);
    Expr sign = floor(y).equalTo(y).select(floor(half).equalTo(half).select(ONE, number(-1)), NAN);
    Expr signed = x.below(ZERO).select(magnitude.times(sign), magnitude);
    return y.equalTo(ZERO).select(ONE, signed);
  }

  /** Returns the sine of x plus a number of quarter turns, or NaN where x has no fraction left. */
  private static Expr sine(Expr x, int quarters) {
    Expr k = x.fma(number(2 / Math.PI), number(ROUNDER)).minus(ROUNDER);
    Expr rough = remainder(k, number(-HALF_PI[0]), x);
    Expr r = k.fma(number(-HALF_PI[2]), remainder(k, number(-HALF_PI[1]), rough));
    Expr square = r.times(r);
    Expr sin = r.times(square).negated().fma(polynomial(square, taylor(3, 2, 9, -1)), r);
    Expr cos = square.negated().fma(polynomial(square, taylor(2, 2, 9, -1)), ONE);
    Expr turned = k.plus(quarters);
    Expr turns = turned.minus(1.5).fma(number(0.25), number(ROUNDER)).minus(ROUNDER);
    Expr quadrant = turns.fma(number(-4), turned);
    Expr size = quadrant.minus(2).abs().equalTo(ONE).select(cos, sin);
    return x.abs()
        .below(number(0x1p48))
        .select(quadrant.above(ONE).select(size.negated(), size), NAN);
  }

  /** An exact sum, if the first term is zero or the larger. */
  private static Pair sum(Expr large, Expr small) {
    Expr head = large.plus(small);
    return new Pair(head, large.minus(head).plus(small));
  }

  static Pair product(Expr a, Expr b) {
    Expr head = a.times(b);
    return new Pair(head, remainder(a, b, head.negated()));
  }

  /**
   * Returns {@code a * b + c} where the two nearly cancel, so that all the product's bits count.
   */
  private static Expr remainder(Expr a, Expr b, Expr c) {
    if (Processor.HAS_FMA) {
      return a.fma(b, c);
    }
    // Dekker's way: the products of half-length numbers are exact.
    Pair x = halves(a);
    Pair y = halves(b);
    Expr rounded = a.times(b);
    Expr lost = x.head.times(y.head).minus(rounded);
    lost = x.tail.fma(y.tail, x.tail.fma(y.head, x.head.fma(y.tail, lost)));
    return rounded.plus(c).plus(lost);
  }

  private static Pair halves(Expr x) {
    Expr head = Expr.apply(Op.SHIFT_LEFT, Expr.apply(Op.SHIFT_RIGHT, x, number(27)), number(27));
    return new Pair(head, x.minus(head));
  }

  static Expr polynomial(Expr x, double[] coefficients) {
    Expr value = number(coefficients[coefficients.length - 1]);
    for (int i = coefficients.length - 2; i >= 0; i--) {
      value = value.fma(x, number(coefficients[i]));
    }
    return value;
  }

  /** Returns {@code ratio^i / (first + stride * i)!} for i from 0. */
  private static double[] taylor(int first, int stride, int count, int ratio) {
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
  private static double[] atanh(int first, int count) {
    double[] coefficients = new double[count];
    for (int i = 0; i < count; i++) {
      coefficients[i] = 2.0 / (first + 2 * i);
    }
    return coefficients;
  }
}
