package lagwise.analysis.stability.internal.lags;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import lagwise.analysis.stability.internal.lags.DelayKernel.Transform;
import org.hipparchus.complex.Complex;

/**
 * An untruncated gamma density, whose Laplace transform is {@code (1 + scale z)^-shape}.
 *
 * @param tabulated the same density, for means that have no closed form
 */
record GammaKernel(double shape, double scale, Supplier<DelayKernel> tabulated)
    implements DelayKernel {
  @Override
  public Transform laplaceTransform(Complex z) {
    double re = scale * z.getReal();
    double im = scale * z.getImaginary();
    // log1p keeps the digits that a large shape would magnify.
    double logSize =
        re > -0.5
            ? StrictMath.log1p(re * (2 + re) + im * im) / 2
            : StrictMath.log(StrictMath.hypot(1 + re, im));
    double size = StrictMath.exp(-shape * logSize);
    double angle = shape * StrictMath.atan2(im, 1 + re);
    Complex value = new Complex(size * StrictMath.cos(angle), -size * StrictMath.sin(angle));
    return new Transform(value, value.multiply(-meanDelay()).divide(new Complex(1 + re, im)));
  }

  @Override
  public double bound(double x, double y) {
    return StrictMath.pow(StrictMath.hypot(1 + scale * x, scale * y), -shape);
  }

  @Override
  public double phaseRate(Complex z) {
    return (shape + 2) * scale / z.multiply(scale).add(1).norm();
  }

  @Override
  public double meanDelay() {
    return shape * scale;
  }

  @Override
  public double mean(DoubleUnaryOperator function) {
    return tabulated.get().mean(function);
  }

  @Override
  public double searchLimit() {
    return 0.9999 * reportLimit();
  }

  @Override
  public double reportLimit() {
    return -1 / scale;
  }
}
