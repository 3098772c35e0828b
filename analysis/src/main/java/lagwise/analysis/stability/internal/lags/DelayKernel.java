package lagwise.analysis.stability.internal.lags;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.complex.Complex;

/** The kernel k(s) of a distributed delay, normalised to integral 1. The age s is the delay. */
public sealed interface DelayKernel permits GammaKernel, TabulatedKernel {
  /** Returns the integral of {@code k(s) exp(-z s)}, and its derivative by z. */
  Transform laplaceTransform(Complex z);

  /** Returns a bound on the transform's modulus wherever Re z >= x and |Im z| >= y. */
  double bound(double x, double y);

  /** Estimates how fast the transform's argument changes with z: tau for a discrete delay. */
  double phaseRate(Complex z);

  double meanDelay();

  /** Returns the mean of a function of the age. */
  double mean(DoubleUnaryOperator function);

  /** Returns the real part left of which the transform is too inaccurate to search for roots. */
  double searchLimit();

  /** Returns the real part left of which no root may be reported. */
  double reportLimit();

  /** A Laplace transform at some z, and its derivative. */
  record Transform(Complex value, Complex derivative) {}
}
