package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;

/**
 * A law without a closed quantile function. It is described on a scale of positions, {@code y},
 * that covers the whole real line and on which its density is smooth.
 */
interface TabulatedDistribution extends InverseCdf {
  double inverseTransform(double y);

  double transform(double value);

  /** Returns the probability of a lower position, with full relative precision in the tail. */
  double cdf(double y);

  /** Returns the probability of a higher position, with full relative precision in the tail. */
  double survival(double y);

  double density(double y);

  @Override
  default double low() {
    return inverseTransform(Double.NEGATIVE_INFINITY);
  }

  @Override
  default double high() {
    return inverseTransform(Double.POSITIVE_INFINITY);
  }

  @Override
  default DoubleUnaryOperator truncatedTo(double low, double high) {
    return new QuantileTable(this, transform(low), transform(high));
  }
}
