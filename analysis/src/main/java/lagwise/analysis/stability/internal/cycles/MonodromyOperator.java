package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.DelayedVectorField;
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

  private final Map<Integer, Integer> historyIndices = new HashMap<>();
  private final SparseRow[] historyCoupling;
  private final SparseLu lu;
  private final double[] trivialMode;

  MonodromyOperator(PeriodicProfile profile, ParametrisedSystem system) {
    EquilibriumSolver solver = system.at(profile.parameter);
    double[] scales = system.scales(profile);
    count = profile.values.length;
    SparseRow[] rows = CollocationResidual.jacobian(profile, solver.field, scales);
    historyColumns = historyColumns(rows, profile.size);
    Arrays.stream(historyColumns)
        .forEach(column -> historyIndices.put(column, historyIndices.size()));
    historyCoupling = new SparseRow[count];
    double[][] within = new double[count][count];
    for (int i = 0; i < count; i++) {
      historyCoupling[i] = new SparseRow();
      for (int entry = 0; entry < rows[i].count(); entry++) {
        int column = rows[i].column(entry);
        if (column < 0) {
          historyCoupling[i].add(historyIndex(column), -rows[i].value(entry));
        } else {
          within[i][column] += rows[i].value(entry);
        }
      }
    }
    lu = new SparseLu(within);
    trivialMode = trivialMode(profile, solver.field, scales);

    List<Complex> found = new ArrayList<>(dominantEigenvalues());
    for (int k = 0; k < solver.conserved.size() && !found.isEmpty(); k++) {
      found.remove(Collections.min(found, Comparator.comparingDouble(z -> z.subtract(1).norm())));
    }
    multipliers = List.copyOf(found);
    trivialMultiplierError =
        found.isEmpty() ? Double.NaN : Math.abs(dot(trivialMode, apply(trivialMode)) - 1);
  }

  /** Returns the modulus of the multiplier of this rank, from 0. */
  double modulus(int rank) {
    return rank < multipliers.size() ? multipliers.get(rank).norm() : 0;
  }

  private static int[] historyColumns(SparseRow[] rows, int size) {
    int[] earliest = new int[size];
    for (SparseRow row : rows) {
      for (int entry = 0; entry < row.count(); entry++) {
        int state = Math.floorMod(row.column(entry), size);
        earliest[state] = Math.min(earliest[state], row.column(entry));
      }
    }
    return Arrays.stream(earliest)
        .flatMap(first -> IntStream.iterate(first, column -> column < 0, column -> column + size))
        .toArray();
  }

  /** Returns the trivial multiplier's eigenvector: the orbit's derivative, with length 1. */
  private double[] trivialMode(PeriodicProfile profile, VectorField field, double[] scales) {
    DelayedVectorField delayed = new DelayedVectorField(field);
    double[][] rhs = new double[profile.mesh.nodes][];
    Arrays.setAll(rhs, node -> delayed.rhs(profile.delayedStates(node, field.delays)));
    double[] velocity =
        Arrays.stream(historyColumns)
            .map(column -> Math.floorMod(column, count))
            .mapToDouble(i -> rhs[i / profile.size][i % profile.size] / scales[i % profile.size])
            .toArray();
    double length = Math.sqrt(dot(velocity, velocity));
    return Arrays.stream(velocity).map(v -> v / length).toArray();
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
      List<Complex> values =
          Numerics.eigenvalues(CommonOps_DDRM.multTransA(basis, applyDeflated(basis), null))
              .stream()
              .sorted(Comparator.comparingDouble(z -> -z.norm()))
              .toList();
      if (isFullBasis
          || values.isEmpty()
          || width >= MAX_BASIS
          || values.get(width - 2).norm() < SMALL_MULTIPLIER) {
        return values;
      }
    }
  }

  private DMatrixRMaj applyDeflated(DMatrixRMaj basis) {
    DMatrixRMaj image = basis.createLike();
    for (int j = 0; j < basis.numCols; j++) {
      double[] advanced = apply(CommonOps_DDRM.extractColumn(basis, j, null).data);
      double component = dot(trivialMode, advanced);
      for (int i = 0; i < advanced.length; i++) {
        image.set(i, j, advanced[i] - component * trivialMode[i]);
      }
    }
    return image;
  }

  private double[] apply(double[] perturbation) {
    double[] rhs = Numerics.vector(count, i -> historyCoupling[i].dot(perturbation));
    double[] solution = lu.solve(rhs);
    return Arrays.stream(historyColumns)
        .map(column -> column + count)
        .mapToDouble(column -> column < 0 ? perturbation[historyIndex(column)] : solution[column])
        .toArray();
  }

  private int historyIndex(int column) {
    return Objects.requireNonNull(historyIndices.get(column));
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
