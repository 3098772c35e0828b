package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import lagwise.analysis.stability.internal.lags.Lag;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.OsborneBalancing;
import lagwise.analysis.stability.internal.numerics.SparsityGraph;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * An irreducible diagonal block of the {@link CharacteristicMatrix}, balanced. The system's roots
 * are the union of its blocks' roots. Only the first lag is the present.
 */
final class IrreducibleBlock {
  /** With more states, or more delayed ones, the eigenvalues of a discretisation are costly. */
  private static final int MAX_SMALL_SIZE = 24;

  private static final int MAX_SMALL_DELAYED = 11;

  final int size;
  final List<DMatrixRMaj> jacobians = new ArrayList<>();
  final List<Lag> lags = new ArrayList<>();
  final CharacteristicMatrix matrix;
  final double maxDelay;

  /** The largest sum of a row's absolute coefficients. */
  final double norm;

  /** Bounds that are sharp for diffusion. Only a large block has them. */
  private final @Nullable NumericalRange range;

  private IrreducibleBlock(
      DMatrixRMaj[] full, DMatrixRMaj pattern, List<Lag> all, int[] component) {
    size = component.length;
    boolean isLarge = size > MAX_SMALL_SIZE || delayedStates(full, component) > MAX_SMALL_DELAYED;
    int[] states = isLarge ? SparsityGraph.banded(pattern, component) : component;
    matrix = new CharacteristicMatrix(jacobians, lags, SparsityGraph.bandwidth(pattern, states));
    jacobians.add(new DMatrixRMaj(size, size));
    lags.add(Lag.PRESENT);
    for (int lag = 0; lag < all.size(); lag++) {
      DMatrixRMaj part = CommonOps_DDRM.extract(full[lag], states, size, states, size, null);
      if (all.get(lag).isPresent()) {
        CommonOps_DDRM.addEquals(jacobians.get(0), part);
      } else if (CommonOps_DDRM.elementMaxAbs(part) > 0) {
        jacobians.add(part);
        lags.add(all.get(lag));
      }
    }
    maxDelay = phaseRate(Complex.ZERO);
    balance(isLarge);
    range = isLarge ? new NumericalRange(matrix) : null;
    norm = CommonOps_DDRM.elementMax(CommonOps_DDRM.sumRows(absolute(0, 0), null));
  }

  /** Splits the system into the strongly connected components of its Jacobians' graph. */
  static List<IrreducibleBlock> split(DMatrixRMaj[] full, List<Lag> lags) {
    DMatrixRMaj pattern = full[0].createLike();
    for (DMatrixRMaj jacobian : full) {
      Arrays.setAll(pattern.data, i -> pattern.data[i] + Math.abs(jacobian.data[i]));
    }
    return SparsityGraph.components(pattern).stream()
        .map(component -> new IrreducibleBlock(full, pattern, lags, component))
        .toList();
  }

  private static long delayedStates(DMatrixRMaj[] full, int[] states) {
    return Arrays.stream(states)
        .filter(
            j ->
                Arrays.stream(full)
                    .skip(1)
                    .anyMatch(a -> Arrays.stream(states).anyMatch(i -> a.get(i, j) != 0)))
        .count();
  }

  /**
   * Powers of two keep the entries exact, but would spoil the symmetry that bounds a large block.
   */
  private void balance(boolean isLarge) {
    double[] logs = OsborneBalancing.logFactors(absolute(0, 0));
    int[] powers = Arrays.stream(logs).mapToInt(OsborneBalancing::binaryExponent).toArray();
    for (DMatrixRMaj jacobian : jacobians) {
      double[] a = jacobian.data;
      for (int i = 0; i < a.length; i++) {
        if (a[i] != 0) {
          a[i] =
              isLarge
                  ? a[i] * StrictMath.exp(logs[i % size] - logs[i / size])
                  : Math.scalb(a[i], powers[i % size] - powers[i / size]);
        }
      }
    }
  }

  boolean isLarge() {
    return range != null;
  }

  /** Returns a line a little left of a real part that keeps clear of the known roots. */
  double separatingLine(List<Root> known, double realPart) {
    double maxGap = Math.min(0.1 / maxDelay, 0.1 * (norm + Math.abs(realPart)));
    double upper = realPart;
    for (Root root : known) {
      if (root.re() < upper - 1e-6 * maxGap - 100 * root.error()) {
        return upper - Math.min(maxGap, (upper - root.re()) / 2);
      }
      upper = Math.min(upper, root.re());
    }
    return upper - maxGap;
  }

  /** Estimates how fast the arguments of the lags' transforms change with z. */
  double phaseRate(Complex z) {
    double fastest = 0;
    for (Lag lag : lags) {
      fastest = Math.max(fastest, lag.phaseRate(z));
    }
    return fastest;
  }

  List<DelayKernel> kernels() {
    return lags.stream().map(Lag::kernel).filter(Objects::nonNull).toList();
  }

  /** Returns the size against which errors in a root near z are measured. */
  double scale(Complex z) {
    return z.norm() + Math.min(1 / maxDelay, norm);
  }

  /** Returns a number to the right of every root. */
  double realPartBound(double from) {
    return from
        + smallestPassing(x -> isDominant(from + x, 0), bounds -> bounds.realPart(from) - from);
  }

  /** Returns a bound on the imaginary parts of the roots to the right of a line. */
  double imaginaryPartBound(double line) {
    return smallestPassing(y -> isDominant(line, y), bounds -> bounds.imaginaryPart(line));
  }

  /**
   * Returns, to a factor of two, the least positive value that passes a monotone test, or a smaller
   * bound.
   */
  private double smallestPassing(DoublePredicate passes, ToDoubleFunction<NumericalRange> bound) {
    if (range != null) {
      double least = scale(Complex.ZERO) / 16;
      double value = Math.max(0, bound.applyAsDouble(range)) + least;
      while (value > 64 * least && Double.isFinite(value) && passes.test(value / 4)) {
        value /= 4;
      }
      return value;
    }
    double value = norm > 0 ? norm / 1024 : 1;
    while (Double.isFinite(value) && !passes.test(value)) {
      value *= 2;
    }
    return value;
  }

  /**
   * Returns whether the characteristic matrix is an H-matrix, and so nonsingular, wherever Re z >=
   * x and |Im z| >= y. It is if its comparison matrix has positive pivots.
   */
  private boolean isDominant(double x, double y) {
    DMatrixRMaj comparison = absolute(x, y);
    CommonOps_DDRM.changeSign(comparison);
    for (int i = 0; i < size; i++) {
      double diagonal = jacobians.get(0).get(i, i);
      comparison.add(i, i, Math.abs(diagonal) + Math.hypot(Math.max(0, x - diagonal), y));
    }
    return Numerics.hasPositivePivots(comparison);
  }

  private DMatrixRMaj absolute(double x, double y) {
    DMatrixRMaj sum = new DMatrixRMaj(size, size);
    for (int k = 0; k < lags.size(); k++) {
      double weight = lags.get(k).bound(x, y);
      double[] entries = jacobians.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        sum.data[i] += weight * Math.abs(entries[i]);
      }
    }
    return sum;
  }
}
