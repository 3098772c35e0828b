package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;

/** The quantile function of a continuous distribution, in pure Java for the same bits anywhere. */
public interface InverseCdf {
  /** Returns the lower end of the support, which may be infinite. */
  double low();

  /** Returns the upper end of the support, which may be infinite. */
  double high();

  /** Returns the quantile function of the distribution truncated to a part of its support. */
  DoubleUnaryOperator truncatedTo(double low, double high);
}
