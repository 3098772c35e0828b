package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import lagwise.analysis.stability.internal.lags.Lag;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.spi.system.Digraphs;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;

/**
 * An irreducible diagonal block of the {@link CharacteristicMatrix}, balanced. The system's roots
 * are the union of its blocks' roots. Only the first lag is the present.
 */
final class IrreducibleBlock {
  final int size;
  final List<DMatrixRMaj> jacobians = new ArrayList<>();
  final List<Lag> lags = new ArrayList<>();
  final CharacteristicMatrix matrix = new CharacteristicMatrix(jacobians, lags);
  final double maxDelay;

  /** The largest sum of a row's absolute coefficients. */
  final double norm;

  private IrreducibleBlock(DMatrixRMaj[] full, List<Lag> all, int[] states) {
    size = states.length;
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
    OsborneBalancing.apply(jacobians, absolute(0, 0));
    norm = CommonOps_DDRM.elementMax(CommonOps_DDRM.sumRows(absolute(0, 0), null));
  }

  /** Splits the system into the strongly connected components of its Jacobians' graph. */
  static List<IrreducibleBlock> split(DMatrixRMaj[] full, List<Lag> lags) {
    List<Integer> states = IntStream.range(0, full[0].numRows).boxed().toList();
    return Digraphs.components(
            states, i -> states.stream().filter(j -> dependsOn(full, i, j)).toList())
        .stream()
        .map(component -> component.stream().mapToInt(i -> i).sorted().toArray())
        .sorted(Comparator.comparingInt(component -> component[0]))
        .map(component -> new IrreducibleBlock(full, lags, component))
        .toList();
  }

  private static boolean dependsOn(DMatrixRMaj[] full, int i, int j) {
    return Arrays.stream(full).anyMatch(jacobian -> jacobian.get(i, j) != 0);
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
