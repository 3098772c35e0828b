package lagwise.analysis.stability.internal.equilibria;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.ScaledSystem;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Decides whether f(x) = 0. A residual at rounding level is not enough: it also occurs on an
 * asymptote, as of exp(-x) for large x, and where x is too large for f to be resolved.
 */
public record ResidualTest(VectorField field) {
  static final double TOLERANCE = 1e-13;

  /** A component counts as flat if it changes by less than this fraction of its terms. */
  private static final double FLAT = 1e-9;

  /** At a true zero, the residual is at most this fraction of its values nearby. */
  private static final double MIN_CONTRAST = 1e-7;

  /** The same for a singular Jacobian, where Newton's method cannot remove a slow drift. */
  private static final double SINGULAR_CONTRAST = 1e-11;

  private static final double UNDERFLOWED = 1e-150;

  /** Returns whether each residual is within the rounding errors of its terms and of x. */
  boolean passes(double[] x) {
    double[] rhs = field.rhs(x);
    return Numerics.isFinite(rhs)
        && (isWithinRounding(rhs, field.magnitudes(x))
            || isWithinRounding(rhs, roundingScales(x, field.jacobian(x))));
  }

  /** Returns whether the midpoint passes, so that two solutions are one to rounding error. */
  boolean passesAtMidpoint(double[] x, double[] y) {
    return passes(Numerics.vector(x.length, i -> (x[i] + y[i]) / 2));
  }

  /** Returns whether a point that passes does so only because of rounding or underflow. */
  boolean isSpurious(double[] x) {
    DMatrixRMaj jacobian = field.jacobian(x);
    double[] scales = roundingScales(x, jacobian);
    ScaledSystem system = new ScaledSystem(jacobian, absolute(x));
    boolean isSingular = system.isSingular(FLAT);
    return lacksContrast(x, isSingular ? SINGULAR_CONTRAST : MIN_CONTRAST)
        || hasUnderflowed(jacobian, scales)
        || IntStream.range(0, x.length).anyMatch(j -> isOnAsymptoteAlong(j, x, jacobian, scales))
        || (isSingular && isOnAsymptote(x, nullDirection(x, jacobian, system)));
  }

  /** Detects a residual no smaller than those nearby, as of sin(x) where x has no digits left. */
  private boolean lacksContrast(double[] x, double contrast) {
    double[] rhs = field.rhs(x);
    double[] allowed = field.magnitudes(x);
    Random random = new Random(2);
    for (int count = 0; count < 4 && !isWithinRounding(rhs, allowed); count++) {
      double[] near =
          field.rhs(Arrays.stream(x).map(v -> v * random.nextDouble(0.9, 1.1)).toArray());
      Arrays.setAll(allowed, i -> Math.max(allowed[i], Math.abs(near[i]) * contrast / TOLERANCE));
    }
    return !isWithinRounding(rhs, allowed);
  }

  /** Detects a component that is nonzero, but underflows together with its derivatives. */
  private boolean hasUnderflowed(DMatrixRMaj jacobian, double[] scales) {
    int n = field.size;
    return IntStream.range(0, n)
        .filter(i -> scales[i] > 0 && scales[i] < UNDERFLOWED)
        .anyMatch(
            i -> IntStream.range(0, n).allMatch(j -> Math.abs(jacobian.get(i, j)) < UNDERFLOWED));
  }

  private boolean isOnAsymptoteAlong(int state, double[] x, DMatrixRMaj jacobian, double[] scales) {
    double length = x[state] == 0 ? field.typicalSizes[state] : x[state];
    if (IntStream.range(0, x.length)
        .anyMatch(i -> Math.abs(jacobian.get(i, state) * length) > FLAT * scales[i])) {
      return false;
    }
    double[] direction = new double[x.length];
    direction[state] = length;
    return isOnAsymptote(x, direction);
  }

  /** Returns the component of x in the Jacobian's numerical null space. */
  private static double[] nullDirection(double[] x, DMatrixRMaj jacobian, ScaledSystem system) {
    double[] product = CommonOps_DDRM.mult(jacobian, new DMatrixRMaj(x), null).data;
    return remainder(x, system.solveMinimumNorm(product, FLAT));
  }

  /**
   * An analytic f that vanishes on a segment vanishes on its whole line. So if f seems to vanish on
   * one side of x, but not elsewhere on the line, x is on an asymptote.
   */
  private boolean isOnAsymptote(double[] x, double[] direction) {
    if (!isFlat(x, direction, 1) && !isFlat(x, direction, -1)) {
      return false;
    }
    double[] origin = remainder(x, direction);
    return IntStream.rangeClosed(-12, 12)
        .mapToDouble(power -> StrictMath.pow(100, power))
        .flatMap(distance -> DoubleStream.of(distance, -distance))
        .mapToObj(distance -> along(origin, direction, distance))
        .filter(y -> !passesAfterCorrection(y))
        .anyMatch(y -> field.isSamePiece(x, y) && Numerics.isFinite(field.rhs(y)));
  }

  private boolean isFlat(double[] x, double[] direction, int side) {
    return passesAfterCorrection(along(x, direction, 0.01 * side))
        && passesAfterCorrection(along(x, direction, 0.7 * side));
  }

  /** Returns whether a point passes after a small correction for the line's inexact direction. */
  private boolean passesAfterCorrection(double[] point) {
    if (passes(point)) {
      return true;
    }
    ScaledSystem system = new ScaledSystem(field.jacobian(point), absolute(point));
    double[] change = system.solveMinimumNorm(field.rhs(point), FLAT);
    return IntStream.range(0, point.length)
            .allMatch(i -> Math.abs(change[i]) <= 1e-6 * Math.abs(point[i]))
        && passes(along(point, change, -1));
  }

  /** Returns the size of each component's terms, plus its sensitivity to rounding x. */
  private double[] roundingScales(double[] x, DMatrixRMaj jacobian) {
    double[] scales = field.magnitudes(x);
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < x.length; j++) {
        scales[i] += x[j] == 0 ? 0 : Math.abs(jacobian.get(i, j) * x[j]);
      }
    }
    return scales;
  }

  private static boolean isWithinRounding(double[] rhs, double[] scales) {
    return IntStream.range(0, rhs.length).allMatch(i -> Math.abs(rhs[i]) <= TOLERANCE * scales[i]);
  }

  private static double[] along(double[] x, double[] direction, double distance) {
    return Numerics.vector(x.length, i -> x[i] + distance * direction[i]);
  }

  /** Returns x less a part of it, with exact zeros where that part is all or x is zero. */
  private static double[] remainder(double[] x, double[] part) {
    return Numerics.vector(
        x.length, i -> x[i] == 0 || Math.abs(1 - part[i] / x[i]) < 1e-14 ? 0 : x[i] - part[i]);
  }

  private static double[] absolute(double[] x) {
    return Arrays.stream(x).map(Math::abs).toArray();
  }
}
