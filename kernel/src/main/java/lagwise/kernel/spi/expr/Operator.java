package lagwise.kernel.spi.expr;

/** What an {@link Apply} node does with its arguments. */
public sealed interface Operator permits Marker, MeanOver, Op, RecordOperator, TableOperator {
  /** Returns the result of a pointwise operator. Arguments that it does not take are ignored. */
  default double evaluate(double a, double b, double c) {
    throw new IllegalStateException(this + " is not pointwise");
  }

  /** Returns whether the result follows from the arguments' present values alone. */
  default boolean isPointwise() {
    return false;
  }

  /** Returns a hash that identifies this operator, and is the same in every JVM. */
  long identity();
}
