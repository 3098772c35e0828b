package lagwise.kernel.spi.expr;

import java.util.List;

/**
 * An immutable real-valued expression. A condition is 1 or 0, and anything but 0 counts as true.
 *
 * <p>Equality is structural and takes constant time, so a map keyed on expressions eliminates
 * common subexpressions. Trees may be deep: walk them with {@link Exprs}, which does not recurse.
 */
public sealed interface Expr permits Constant, Variable, Apply {
  static Expr number(double value) {
    return new Constant(value);
  }

  /** Applies an operator, folding it at once if all its arguments are constants. */
  static Expr apply(Operator operator, Expr... arguments) {
    return Apply.of(operator, List.of(arguments));
  }

  default List<Expr> arguments() {
    return List.of();
  }

  default Expr argument(int index) {
    return arguments().get(index);
  }

  default boolean is(Operator operator) {
    return this instanceof Apply apply && apply.operator().equals(operator);
  }

  default boolean is(Variable.Kind kind) {
    return this instanceof Variable variable && variable.kind() == kind;
  }

  default Expr plus(Expr other) {
    return apply(Op.ADD, this, other);
  }

  default Expr plus(double other) {
    return plus(number(other));
  }

  default Expr minus(Expr other) {
    return apply(Op.SUBTRACT, this, other);
  }

  default Expr minus(double other) {
    return minus(number(other));
  }

  default Expr times(Expr other) {
    return apply(Op.MULTIPLY, this, other);
  }

  default Expr times(double other) {
    return times(number(other));
  }

  default Expr dividedBy(Expr other) {
    return apply(Op.DIVIDE, this, other);
  }

  /** Returns {@code this * factor + addend}, rounded once where the processor can. */
  default Expr fma(Expr factor, Expr addend) {
    return Processor.HAS_FMA ? apply(Op.FMA, this, factor, addend) : times(factor).plus(addend);
  }

  default Expr negated() {
    return apply(Op.NEGATE, this);
  }

  default Expr abs() {
    return apply(Op.ABS, this);
  }

  default Expr below(Expr other) {
    return apply(Op.LESS, this, other);
  }

  default Expr above(Expr other) {
    return other.below(this);
  }

  default Expr atMost(Expr other) {
    return apply(Op.LESS_OR_EQUAL, this, other);
  }

  default Expr atLeast(Expr other) {
    return other.atMost(this);
  }

  default Expr equalTo(Expr other) {
    return apply(Op.EQUAL, this, other);
  }

  default Expr and(Expr other) {
    return apply(Op.AND, this, other);
  }

  default Expr or(Expr other) {
    return apply(Op.OR, this, other);
  }

  default Expr not() {
    return apply(Op.NOT, this);
  }

  /** Returns {@code then} where this is true, and {@code otherwise} elsewhere. */
  default Expr select(Expr then, Expr otherwise) {
    return apply(Op.IF, this, then, otherwise);
  }

  /** Returns the smaller, or {@code other} if either is NaN: cheaper than {@link Op#MIN}. */
  default Expr min(Expr other) {
    return below(other).select(this, other);
  }

  /** Returns the larger, or {@code other} if either is NaN: cheaper than {@link Op#MAX}. */
  default Expr max(Expr other) {
    return above(other).select(this, other);
  }
}
