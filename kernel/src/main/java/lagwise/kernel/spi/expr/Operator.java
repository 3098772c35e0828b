package lagwise.kernel.spi.expr;

/** What an {@link Apply} node does with its arguments. */
public sealed interface Operator permits MeanOver, Op, RecordOperator, TableOperator {
  /** Returns the result; arguments that the operator does not take are ignored. */
  double evaluate(double a, double b, double c);

  /** Returns whether the result follows from the arguments' present values alone. */
  boolean isPointwise();

  /** Returns a number that tells this operator from every other. */
  long identity();
}
