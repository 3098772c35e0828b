package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.complex.Complex;

/**
 * The monodromy operator of a periodic orbit, which advances a perturbation of the history by one
 * period, and its eigenvalues, the Floquet multipliers. It is discretised by the orbit's own
 * collocation equations. The trivial multiplier 1 is deflated, so that the multiplier which reaches
 * 1 at a fold stays simple and accurate.
 */
final class MonodromyOperator {
  private static final int MIN_BASIS = 16;
  private static final int MAX_BASIS = 256;
  private static final int SUBSPACE_ITERATIONS = 6;

  /** A basis is large enough once it reaches down to multipliers this small. */
  private static final double SMALL_MULTIPLIER = 0.02;

  /** Largest first, with both members of a pair. */
  final List<Complex> multipliers;

  /** The computed trivial multiplier's distance from 1, which measures the discretisation error. */
  final double trivialMultiplierError;

  private final int count;

  /** The Jacobian's columns, all negative, for the history that one period depends on. */
  private final int[] historyColumns;

  /** The index in that array of each such column, by its absolute value. */
  private final int[] historyIndices;

  private final SparseRow[] historyCoupling;
  private final SparseLu lu;
  private final DMatrixRMaj trivialMode;

  MonodromyOperator(PeriodicProfile profile, ParametrisedSystem system) {
    EquilibriumSolver solver = system.at(profile.parameter);
    double[] scales = system.scales(profile);
    count = profile.values.length;
    SparseRow[] rows = CollocationResidual.jacobian(profile, solver.field, scales);
    historyColumns = historyColumns(rows, profile.size);
    historyIndices = new int[1 - Arrays.stream(historyColumns).min().orElse(0)];
    IntStream.range(0, historyColumns.length).forEach(i -> historyIndices[-historyColumns[i]] = i);
    historyCoupling = new SparseRow[count];
    double[][] within = new double[count][count];
    for (int i = 0; i < count; i++) {
      historyCoupling[i] = new SparseRow();
      for (int entry = 0; entry < rows[i].count; entry++) {
        int column = rows[i].columns[entry];
        if (column < 0) {
          historyCoupling[i].add(historyIndices[-column], -rows[i].values[entry]);
        } else {
          within[i][column] += rows[i].values[entry];
        }
      }
    }
    lu = new SparseLu(within);
    trivialMode = trivialMode(profile, solver.field, scales);

    List<Complex> found = dominantEigenvalues();
    for (int k = 0; k < solver.conserved.size() && !found.isEmpty(); k++) {
      found.remove(Collections.min(found, Comparator.comparingDouble(z -> z.subtract(1).norm())));
    }
    multipliers = List.copyOf(found);
    double trivialMultiplier = CommonOps_DDRM.dot(trivialMode, apply(trivialMode.data));
    trivialMultiplierError = found.isEmpty() ? Double.NaN : Math.abs(trivialMultiplier - 1);
  }

  /** Returns the modulus of the multiplier of this rank, from 0. */
  double modulus(int rank) {
    return rank < multipliers.size() ? multipliers.get(rank).norm() : 0;
  }

  private static int[] historyColumns(SparseRow[] rows, int size) {
    int[] earliest = new int[size];
    for (SparseRow row : rows) {
      for (int entry = 0; entry < row.count; entry++) {
        int state = Math.floorMod(row.columns[entry], size);
        earliest[state] = Math.min(earliest[state], row.columns[entry]);
      }
    }
    return Arrays.stream(earliest)
        .flatMap(first -> IntStream.iterate(first, column -> column < 0, column -> column + size))
        .toArray();
  }

  /** Returns the trivial multiplier's eigenvector: the orbit's derivative, with length 1. */
  private DMatrixRMaj trivialMode(PeriodicProfile profile, VectorField field, double[] scales) {

    double[][] rhs = new double[profile.mesh.nodes][];
    Arrays.setAll(rhs, node -> field.rhs(profile.delayedStates(node, field.delays)));
    DMatrixRMaj velocity = new DMatrixRMaj(historyColumns.length, 1);
    for (int k = 0; k < historyColumns.length; k++) {
      int i = Math.floorMod(historyColumns[k], count);
      velocity.set(k, rhs[i / profile.size][i % profile.size] / scales[i % profile.size]);
    }
    CommonOps_DDRM.divide(velocity, Math.sqrt(CommonOps_DDRM.dot(velocity, velocity)));
    return velocity;
  }

  /** Uses subspace iteration, which converges quickly because the operator is compact. */
  private List<Complex> dominantEigenvalues() {
    for (int width = MIN_BASIS; ; width *= 2) {
      boolean isFullBasis = 2 * width > historyColumns.length;
      DMatrixRMaj basis =
          isFullBasis
              ? CommonOps_DDRM.identity(historyColumns.length)
              : RandomMatrices_DDRM.rectangle(historyColumns.length, width, -1, 1, new Random(1));
      for (int pass = 0; pass < SUBSPACE_ITERATIONS && !isFullBasis; pass++) {
        var factors = DecompositionFactory_DDRM.qr(historyColumns.length, width);
        factors.decompose(applyDeflated(basis));
        basis = factors.getQ(null, true);
      }
      DMatrixRMaj projected = CommonOps_DDRM.multTransA(basis, applyDeflated(basis), null);
      List<Complex> values = new ArrayList<>(Numerics.eigenvalues(projected));
      values.sort(Comparator.comparingDouble(z -> -z.norm()));
      boolean isLast = isFullBasis || values.isEmpty() || width >= MAX_BASIS;
      if (isLast || values.get(width - 2).norm() < SMALL_MULTIPLIER) {
        return values;
      }
    }
  }

  private DMatrixRMaj applyDeflated(DMatrixRMaj basis) {
    DMatrixRMaj image = basis.createLike();
    for (int j = 0; j < basis.numCols; j++) {
      DMatrixRMaj advanced = apply(CommonOps_DDRM.extractColumn(basis, j, null).data);
      CommonOps_DDRM.addEquals(advanced, -CommonOps_DDRM.dot(trivialMode, advanced), trivialMode);
      CommonOps_DDRM.insert(advanced, image, 0, j);
    }
    return image;
  }

  private DMatrixRMaj apply(double[] perturbation) {
    double[] solution = lu.solve(Numerics.vector(count, i -> historyCoupling[i].dot(perturbation)));
    IntToDoubleFunction valueAt =
        column -> column < 0 ? perturbation[historyIndices[-column]] : solution[column];
    return new DMatrixRMaj(
        Arrays.stream(historyColumns).map(column -> column + count).mapToDouble(valueAt).toArray());
  }
}
