package lagwise.analysis.stability.internal.lags;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.complex.Complex;

/** Weights over the ages of a distributed delay, which add up to 1. */
public sealed interface DelayKernel permits GammaKernel, TabulatedKernel {
  /** Returns the mean of {@code exp(-z age)}, which is the weights' Laplace transform. */
  Transform laplaceTransform(Complex z);

  /** Returns a bound on the response wherever Re z >= x and |Im z| >= y. */
  double bound(double x, double y);

  /** Returns about how fast the response turns as z moves, as a single delay would. */
  double phaseRate(Complex z);

  double meanDelay();

  /** Returns the mean of a function of the age. */
  double mean(DoubleUnaryOperator function);

  /**
   * Returns the real part left of which the response is not known well enough to look for roots.
   */
  double searchLimit();

  /** Returns the real part left of which no root may be reported. */
  double reportLimit();

  /** A response at some z, and its derivative. */
  record Transform(Complex value, Complex derivative) {}
}
