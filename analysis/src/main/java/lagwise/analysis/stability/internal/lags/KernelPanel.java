package lagwise.analysis.stability.internal.lags;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Chebyshev;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.complex.Complex;

/**
 * A kernel on a short range of ages, as its Chebyshev interpolant. The interpolant's product with
 * {@code exp(-z age)} is integrated exactly, as in Filon quadrature, so high frequencies need no
 * more panels.
 */
final class KernelPanel {
  private static final int DEGREE = 16;
  private static final int TAYLOR_TERMS = 36;

  /** Below this size of z times the half length, integration by parts would lose digits. */
  private static final double SMALL = 4;

  private static final Chebyshev GRID = new Chebyshev(DEGREE);
  private static final double[] COSINES =
      Numerics.vector(2 * DEGREE, i -> StrictMath.cos(Math.PI * i / DEGREE));
  private static final GaussIntegrator GAUSS = new GaussIntegratorFactory().legendre(DEGREE);

  final double from;
  final double until;

  /** The largest absolute weight at the nodes. */
  final double maxWeight;

  /** An estimate of the interpolation error, from the last two Chebyshev coefficients. */
  final double error;

  /** The weight's total variation over the nodes. */
  final double variation;

  private final double centre;
  private final double halfWidth;

  /** The coefficients of the powers of u, which runs from -1 to 1. */
  private final double[] powers = new double[DEGREE + 1];

  private final Integrand plain;
  private final Integrand timesAge;

  KernelPanel(DoubleUnaryOperator weight, double from, double until) {
    this.from = from;
    this.until = until;
    halfWidth = (until - from) / 2;
    centre = from + halfWidth;
    double[] ages = Numerics.vector(DEGREE + 1, i -> centre + halfWidth * COSINES[i]);
    ages[DEGREE] = from;
    double[] values = Arrays.stream(ages).map(weight).toArray();
    maxWeight = Arrays.stream(values).map(Math::abs).max().orElseThrow();
    variation =
        IntStream.range(0, DEGREE).mapToDouble(i -> Math.abs(values[i + 1] - values[i])).sum();
    double[] series = Numerics.vector(DEGREE + 1, n -> chebyshevCoefficient(values, n));
    error = Math.abs(series[DEGREE]) + Math.abs(series[DEGREE - 1]);
    addPowers(series);
    double[] aged = new double[DEGREE + 2];
    Arrays.setAll(
        aged,
        k -> (k <= DEGREE ? centre * powers[k] : 0) + (k > 0 ? halfWidth * powers[k - 1] : 0));
    plain = new Integrand(powers);
    timesAge = new Integrand(aged);
  }

  double at(double age) {
    double sum = 0;
    for (int k = DEGREE; k >= 0; k--) {
      sum = sum * (age - centre) / halfWidth + powers[k];
    }
    return sum;
  }

  double integral(DoubleUnaryOperator function) {
    return halfWidth
        * GAUSS.integrate(
            u -> at(centre + halfWidth * u) * function.applyAsDouble(centre + halfWidth * u));
  }

  DelayKernel.Transform laplaceTransform(Complex z) {
    Complex scaled = z.multiply(halfWidth);
    if (scaled.norm() < SMALL) {
      Complex shift = Lag.shift(z, centre).multiply(halfWidth);
      return new DelayKernel.Transform(
          shift.multiply(horner(plain.moments, scaled.negate())),
          shift.multiply(horner(timesAge.moments, scaled.negate())).negate());
    }
    Complex inverse = scaled.reciprocal();
    Complex first = Lag.shift(z, from).multiply(inverse).multiply(halfWidth);
    Complex last = Lag.shift(z, until).multiply(inverse).multiply(halfWidth);
    return new DelayKernel.Transform(
        plain.byParts(inverse, first, last), timesAge.byParts(inverse, first, last).negate());
  }

  /** A polynomial's moments over their factorials, and its derivatives at both ends. */
  private static final class Integrand {
    final double[] moments = new double[TAYLOR_TERMS];
    final double[] atFirst;
    final double[] atLast;

    Integrand(double[] powers) {
      double factorial = 1;
      for (int n = 0; n < TAYLOR_TERMS; factorial *= ++n) {
        for (int k = n % 2; k < powers.length; k += 2) {
          moments[n] += 2 * powers[k] / (n + k + 1) / factorial;
        }
      }
      atFirst = new double[powers.length];
      atLast = new double[powers.length];
      double[] derivative = powers.clone();
      for (int n = 0; n < powers.length; n++) {
        for (int k = 0; k < powers.length - n; k++) {
          atLast[n] += derivative[k];
          atFirst[n] += k % 2 == 0 ? derivative[k] : -derivative[k];
          derivative[k] = k + 1 < powers.length ? (k + 1) * derivative[k + 1] : 0;
        }
      }
    }

    Complex byParts(Complex inverse, Complex first, Complex last) {
      return first
          .multiply(horner(atFirst, inverse))
          .subtract(last.multiply(horner(atLast, inverse)));
    }
  }

  private static Complex horner(double[] coefficients, Complex x) {
    double re = 0;
    double im = 0;
    for (int k = coefficients.length - 1; k >= 0; k--) {
      double next = re * x.getReal() - im * x.getImaginary() + coefficients[k];
      im = re * x.getImaginary() + im * x.getReal();
      re = next;
    }
    return new Complex(re, im);
  }

  private static double chebyshevCoefficient(double[] values, int order) {
    double sum = 0;
    for (int i = 0; i <= DEGREE; i++) {
      sum += GRID.halvedAtEnds(i) * values[i] * COSINES[order * i % COSINES.length];
    }
    return GRID.halvedAtEnds(order) * sum * 2 / DEGREE;
  }

  /** Converts a Chebyshev series to powers, by the three-term recurrence. */
  private void addPowers(double[] series) {
    double[] before = new double[DEGREE + 2];
    double[] current = new double[DEGREE + 2];
    current[0] = 1;
    for (int n = 0; n <= DEGREE; n++) {
      double[] next = new double[DEGREE + 2];
      for (int k = 0; k <= n; k++) {
        powers[k] += series[n] * current[k];
        next[k + 1] += (n == 0 ? 1 : 2) * current[k];
        next[k] -= before[k];
      }
      before = current;
      current = next;
    }
  }
}
