package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;

/**
 * A distribution whose quantile function has no closed form, and is a {@link QuantileTable}. It is
 * described by a transformed variable y, which ranges over all real numbers and has a smooth
 * density.
 */
interface TabulatedDistribution extends InverseCdf {
  double inverseTransform(double y);

  double transform(double value);

  /** Returns the probability of a lower y, with full relative precision in the tail. */
  double cdf(double y);

  /** Returns the probability of a higher y, with full relative precision in the tail. */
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
