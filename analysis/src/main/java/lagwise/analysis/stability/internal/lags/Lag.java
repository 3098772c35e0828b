package lagwise.analysis.stability.internal.lags;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.complex.Complex;
import org.jspecify.annotations.Nullable;

/** A discrete delay, plus a distributed one if it has a kernel. */
public record Lag(double delay, @Nullable DelayKernel kernel) {
  public static final Lag PRESENT = new Lag(0, null);

  public boolean isPresent() {
    return delay == 0 && kernel == null;
  }

  /** Returns the factor by which this lag multiplies {@code exp(z t)}. */
  public DelayKernel.Transform laplaceTransform(Complex z) {
    Complex shift = shift(z, delay);
    if (kernel == null) {
      return new DelayKernel.Transform(shift, shift.multiply(-delay));
    }
    DelayKernel.Transform ofKernel = kernel.laplaceTransform(z);
    return new DelayKernel.Transform(
        shift.multiply(ofKernel.value()),
        shift.multiply(ofKernel.derivative().subtract(ofKernel.value().multiply(delay))));
  }

  /** Returns {@code exp(-z delay)}. */
  static Complex shift(Complex z, double delay) {
    double modulus = StrictMath.exp(-z.getReal() * delay);
    double angle = z.getImaginary() * delay;
    return new Complex(modulus * StrictMath.cos(angle), -modulus * StrictMath.sin(angle));
  }

  /** Returns a bound on the transform's modulus wherever Re z >= x and |Im z| >= y. */
  public double bound(double x, double y) {
    return StrictMath.exp(-x * delay) * (kernel == null ? 1 : kernel.bound(x, y));
  }

  public double phaseRate(Complex z) {
    return delay + (kernel == null ? 0 : kernel.phaseRate(z));
  }

  public double meanDelay() {
    return delay + (kernel == null ? 0 : kernel.meanDelay());
  }

  public double mean(DoubleUnaryOperator ofAge) {
    return kernel == null
        ? ofAge.applyAsDouble(delay)
        : kernel.mean(age -> ofAge.applyAsDouble(delay + age));
  }
}
