package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import lagwise.analysis.stability.internal.equations.Numerics;
import lagwise.analysis.stability.internal.lags.Lag;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;

/**
 * An irreducible diagonal block of the characteristic matrix {@code z I - sum A[k] lags[k](z)},
 * balanced. Only the first lag is the present.
 */
final class IrreducibleBlock {
  final int size;
  final List<DMatrixRMaj> matrices = new ArrayList<>();
  final List<Lag> lags = new ArrayList<>();
  final double maxDelay;

  /** The largest sum of a row's absolute coefficients. */
  final double norm;

  private IrreducibleBlock(DMatrixRMaj[] jacobians, List<Lag> all, int[] states) {
    size = states.length;
    matrices.add(new DMatrixRMaj(size, size));
    lags.add(Lag.PRESENT);
    for (int lag = 0; lag < all.size(); lag++) {
      DMatrixRMaj part = CommonOps_DDRM.extract(jacobians[lag], states, size, states, size, null);
      if (all.get(lag).isPresent()) {
        CommonOps_DDRM.addEquals(matrices.get(0), part);
      } else if (CommonOps_DDRM.elementMaxAbs(part) > 0) {
        matrices.add(part);
        lags.add(all.get(lag));
      }
    }
    maxDelay = phaseRate(Complex.ZERO);
    OsborneBalancing.apply(matrices, lags.stream().mapToDouble(lag -> lag.bound(0, 0)).toArray());
    norm = CommonOps_DDRM.elementMax(CommonOps_DDRM.sumRows(absolute(0, 0), null));
  }

  /** Splits the system into groups of states that all influence each other. */
  static List<IrreducibleBlock> split(DMatrixRMaj[] jacobians, List<Lag> lags) {
    int n = jacobians[0].numRows;
    BitSet[] reaches = new BitSet[n];
    for (int i = 0; i < n; i++) {
      reaches[i] = new BitSet();
      for (int j = 0; j < n; j++) {
        for (DMatrixRMaj slope : jacobians) {
          reaches[i].set(j, reaches[i].get(j) || i == j || slope.get(i, j) != 0);
        }
      }
    }
    for (int via = 0; via < n; via++) {
      for (BitSet row : reaches) {
        if (row.get(via)) {
          row.or(reaches[via]);
        }
      }
    }
    List<IrreducibleBlock> blocks = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      int first = i;
      int[] states = reaches[i].stream().filter(j -> reaches[j].get(first)).toArray();
      if (states[0] == first) {
        blocks.add(new IrreducibleBlock(jacobians, lags, states));
      }
    }
    return blocks;
  }

  /** Returns the characteristic matrix at z. */
  ZMatrixRMaj at(Complex z) {
    return combined(z, responses(z), DelayKernel.Transform::value);
  }

  /** Returns the characteristic matrix's derivative at z. */
  ZMatrixRMaj slopeAt(Complex z) {
    return combined(Complex.ONE, responses(z), DelayKernel.Transform::derivative);
  }

  Determinant determinant(Complex z) {
    List<DelayKernel.Transform> responses = responses(z);
    return Determinant.of(
        combined(z, responses, DelayKernel.Transform::value),
        combined(Complex.ONE, responses, DelayKernel.Transform::derivative));
  }

  /** Returns how fast the lags' responses turn as z moves. */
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

  /** Returns a number to the right of every root. */
  double realPartBound(double from) {
    return from + smallestPassing(x -> isDominant(from + x, 0));
  }

  /** Returns a bound on the imaginary parts of the roots to the right of a line. */
  double imaginaryPartBound(double line) {
    return smallestPassing(y -> isDominant(line, y));
  }

  /** Returns, to a factor of two, the least positive value that passes a monotone test. */
  private double smallestPassing(DoublePredicate passes) {
    double value = norm > 0 ? norm / 1024 : 1;
    while (Double.isFinite(value) && !passes.test(value)) {
      value *= 2;
    }
    return value;
  }

  /**
   * Returns whether the characteristic matrix is diagonally dominant in some scaling, and so
   * regular, wherever Re z >= x and |Im z| >= y. It is if its comparison matrix has positive
   * pivots.
   */
  private boolean isDominant(double x, double y) {
    DMatrixRMaj comparison = absolute(x, y);
    CommonOps_DDRM.changeSign(comparison);
    for (int i = 0; i < size; i++) {
      double diagonal = matrices.get(0).get(i, i);
      comparison.add(i, i, Math.abs(diagonal) + Math.hypot(Math.max(0, x - diagonal), y));
    }
    return Numerics.hasPositivePivots(comparison);
  }

  private DMatrixRMaj absolute(double x, double y) {
    DMatrixRMaj sum = new DMatrixRMaj(size, size);
    for (int k = 0; k < lags.size(); k++) {
      double weight = lags.get(k).bound(x, y);
      double[] entries = matrices.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        sum.data[i] += weight * Math.abs(entries[i]);
      }
    }
    return sum;
  }

  private List<DelayKernel.Transform> responses(Complex z) {
    return lags.stream().map(lag -> lag.laplaceTransform(z)).toList();
  }

  private ZMatrixRMaj combined(
      Complex diagonal, List<DelayKernel.Transform> responses, Function<DelayKernel.Transform, Complex> part) {
    ZMatrixRMaj sum = new ZMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      sum.set(i, i, diagonal.getReal(), diagonal.getImaginary());
    }
    for (int k = 0; k < lags.size(); k++) {
      Complex factor = part.apply(responses.get(k));
      double re = -factor.getReal();
      double im = -factor.getImaginary();
      double[] entries = matrices.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        sum.data[2 * i] += re * entries[i];
        sum.data[2 * i + 1] += im * entries[i];
      }
    }
    return sum;
  }
}
