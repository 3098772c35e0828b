package lagwise.kernel.spi.expr;

import java.util.List;

/**
 * An operator applied to arguments.
 *
 * <p>Equality compares a 128-bit fingerprint of the structure, since comparing two trees that share
 * subtrees node by node can take exponential time.
 */
public final class Apply implements Expr {
  private final Operator operator;
  private final List<Expr> arguments;
  private final long high;
  private final long low;

  private Apply(Operator operator, List<Expr> arguments) {
    this.operator = operator;
    this.arguments = arguments;
    long first = mix(operator.identity());
    long second = mix(~operator.identity());
    for (Expr argument : arguments) {
      long left;
      long right;
      if (argument instanceof Apply apply) {
        left = apply.high;
        right = apply.low;
      } else if (argument instanceof Variable variable) {
        left = variable.index();
        right = variable.kind().name().hashCode();
      } else {
        left = Double.doubleToLongBits(((Constant) argument).value());
        right = 1;
      }
      first = mix(mix(first + left) + second);
      second = mix(mix(second + right) + first);
    }
    this.high = first;
    this.low = second;
  }

  /** Applies an operator, with constant folding, also of an {@code IF} on a constant condition. */
  public static Expr of(Operator operator, List<Expr> arguments) {
    if (operator == Op.IF && arguments.get(0) instanceof Constant condition) {
      return arguments.get(condition.value() != 0 ? 1 : 2);
    }
    if (!operator.isPointwise()) {
      return new Apply(operator, List.copyOf(arguments));
    }
    double[] values = new double[3];
    for (int i = 0; i < arguments.size(); i++) {
      if (!(arguments.get(i) instanceof Constant constant)) {
        return new Apply(operator, List.copyOf(arguments));
      }
      values[i] = constant.value();
    }
    return new Constant(operator.evaluate(values[0], values[1], values[2]));
  }

  public Operator operator() {
    return operator;
  }

  @Override
  public List<Expr> arguments() {
    return arguments;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Apply that && high == that.high && low == that.low;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(low);
  }

  @Override
  public String toString() {
    return operator + arguments.toString();
  }

  /** The finaliser of SplitMix64. */
  static long mix(long value) {
    long mixed = value + 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
    return mixed ^ (mixed >>> 31);
  }
}
