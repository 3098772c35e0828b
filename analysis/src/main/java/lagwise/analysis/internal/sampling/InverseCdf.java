package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;

/** A continuous probability law. Only pure Java arithmetic is used, for the same bits anywhere. */
public interface InverseCdf {
  /** Returns the lower end of the support, which may be infinite. */
  double low();

  /** Returns the upper end of the support, which may be infinite. */
  double high();

  /** Returns the quantile function given that the value lies in a part of the support. */
  DoubleUnaryOperator truncatedTo(double low, double high);
}
