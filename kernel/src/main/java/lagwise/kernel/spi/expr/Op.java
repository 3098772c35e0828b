package lagwise.kernel.spi.expr;

/** The built-in operators. {@link #evaluate} gives the same bits as every compiled kernel. */
public enum Op implements Operator {
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  FMA,
  NEGATE,
  ABS,
  SQRT,
  MIN,
  MAX,
  LESS,
  LESS_OR_EQUAL,
  EQUAL,
  AND,
  OR,
  NOT,
  /** {@code (condition, then, otherwise)}. */
  IF,
  SIGN,
  FLOOR,
  /** {@code a - b * floor(a / b)}, which has the sign of {@code b}. */
  MOD,
  POWER,
  EXP,
  LOG,
  LOG10,
  SIN,
  COS,
  TAN,
  ASIN,
  ACOS,
  ATAN,
  /** {@code (y, x)}. */
  ATAN2,
  SINH,
  COSH,
  TANH,
  ERF,
  ERFC,
  /** This and the next five treat a number as its 64 bits. A shift's distance is a constant. */
  BIT_AND,
  BIT_OR,
  BIT_XOR,
  BIT_ADD,
  SHIFT_LEFT,
  SHIFT_RIGHT,
  /** {@code (x, time)}: the value that any expression x had at an earlier time. */
  PAST,
  /**
   * {@code (x, from, until)}: the integral of x over {@link Variable#AGE}. It is never nested. A
   * bound is constant, or t plus a constant. {@link DelayDensity#asIntegrals} adds three arguments.
   */
  PAST_INTEGRAL,
  /** {@code (x)}: the value at the end of the run. This and the rest occur only in measures. */
  FINAL,
  /** {@code (x, time)}: the value at a fixed time. */
  VALUE_AT,
  /** {@code (x, from, until)}: the largest value. */
  PEAK,
  /** {@code (x, from, until)}: the first time of the largest value. */
  PEAK_TIME,
  /** {@code (x, from, until)}: the integral over time. */
  INTEGRAL,
  /** {@code (x, from, until)}: the first time at which x is 0 or more, or NaN if there is none. */
  FIRST_TIME,
  /** {@code (x, from, until)}: the last such time. */
  LAST_TIME;

  @Override
  public boolean isPointwise() {
    return compareTo(PAST) < 0;
  }

  /** Returns whether this is arithmetic, a comparison, logic or {@code IF}, and not a function. */
  public boolean isBasic() {
    return compareTo(IF) <= 0;
  }

  /** Returns whether a node applies a function, and not a basic operator. */
  public static boolean isFunction(Expr node) {
    return node instanceof Apply apply && !(apply.operator() instanceof Op op && op.isBasic());
  }

  /** Returns whether this operator reduces a whole run to one number. */
  public boolean isMeasure() {
    return compareTo(FINAL) >= 0;
  }

  @Override
  public long identity() {
    return name().hashCode();
  }

  @Override
  public double evaluate(double a, double b, double c) {
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case FMA -> Processor.fma(a, b, c);
      case NEGATE -> -a;
      case ABS -> Math.abs(a);
      case SQRT -> Math.sqrt(a);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case LESS -> a < b ? 1 : 0;
      case LESS_OR_EQUAL -> a <= b ? 1 : 0;
      case EQUAL -> a == b ? 1 : 0;
      case AND -> a != 0 && b != 0 ? 1 : 0;
      case OR -> a != 0 || b != 0 ? 1 : 0;
      case NOT -> a == 0 ? 1 : 0;
      case IF -> a != 0 ? b : c;
      case SIGN -> Math.signum(a);
      case FLOOR -> Math.floor(a) + 0.0;
      case MOD -> a - b * (Math.floor(a / b) + 0.0);
      case POWER, EXP, LOG, SIN, COS, ERF, ERFC -> ElementaryFunctions.evaluate(this, a, b);
      case LOG10 -> StrictMath.log10(a);
      case TAN -> StrictMath.tan(a);
      case ASIN -> StrictMath.asin(a);
      case ACOS -> StrictMath.acos(a);
      case ATAN -> StrictMath.atan(a);
      case ATAN2 -> StrictMath.atan2(a, b);
      case SINH -> StrictMath.sinh(a);
      case COSH -> StrictMath.cosh(a);
      case TANH -> StrictMath.tanh(a);
      case BIT_AND -> Double.longBitsToDouble(bits(a) & bits(b));
      case BIT_OR -> Double.longBitsToDouble(bits(a) | bits(b));
      case BIT_XOR -> Double.longBitsToDouble(bits(a) ^ bits(b));
      case BIT_ADD -> Double.longBitsToDouble(bits(a) + bits(b));
      case SHIFT_LEFT -> Double.longBitsToDouble(bits(a) << (int) b);
      case SHIFT_RIGHT -> Double.longBitsToDouble(bits(a) >>> (int) b);
      case PAST, PAST_INTEGRAL, FINAL, VALUE_AT, PEAK, PEAK_TIME, INTEGRAL, FIRST_TIME, LAST_TIME ->
          throw new IllegalStateException(this + " needs a whole solution");
    };
  }

  private static long bits(double value) {
    return Double.doubleToRawLongBits(value);
  }
}
