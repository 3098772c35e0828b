package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;

/**
 * A law without a closed quantile function. It is described on a scale of positions, {@code y},
 * that covers the whole real line and on which its density is smooth.
 */
interface SmoothLaw extends Law {
  double value(double y);

  double position(double value);

  /** Returns the probability of a lower position, with full relative precision in the tail. */
  double below(double y);

  /** Returns the probability of a higher position, with full relative precision in the tail. */
  double above(double y);

  double density(double y);

  @Override
  default double low() {
    return value(Double.NEGATIVE_INFINITY);
  }

  @Override
  default double high() {
    return value(Double.POSITIVE_INFINITY);
  }

  @Override
  default DoubleUnaryOperator quantiles(double low, double high) {
    return new QuantileTable(this, position(low), position(high));
  }
}
