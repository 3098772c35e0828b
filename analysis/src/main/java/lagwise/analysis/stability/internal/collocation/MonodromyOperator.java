package lagwise.analysis.stability.internal.collocation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.ComputationException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The monodromy operator of a linear periodic delay equation, which advances a history by one
 * period, and its eigenvalues, the Floquet multipliers. It solves the collocation equations one
 * interval after another.
 */
public final class MonodromyOperator {
  /** The longest delay allowed, in periods, which bounds the operator's size. */
  public static final int MAX_PERIODS = 100;

  private static final long MAX_ENTRIES = 15_000_000;
  private static final int MIN_BASIS = 16;
  private static final int MAX_BASIS = 256;
  private static final int MIN_PASSES = 6;

  /** A basis is too small if one pass leaves more than this share of the modes outside it. */
  private static final double SLOW_CONVERGENCE = 0.5;

  private static final double TOLERANCE = 1e-11;

  private final int count;
  private final int size;
  private final int degree;

  /** The matrix's columns, all negative, for the history that one period depends on. */
  private final int[] historyColumns;

  /** How far those reach back. A column plus this is an index into the history and the period. */
  private final int offset;

  /** Each equation's terms in earlier intervals. */
  private final SparseRow[] earlier;

  private final SparseLu[] factors;

  /**
   * Factorises each interval's equations.
   *
   * @throws ComputationException if the factors are too large
   */
  public MonodromyOperator(CollocationMatrix matrix) {
    count = matrix.rows.length;
    size = matrix.size;
    degree = matrix.mesh.degree;
    historyColumns = historyColumns(matrix.rows);
    offset = -Arrays.stream(historyColumns).min().orElse(0);
    earlier = new SparseRow[count];
    factors = new SparseLu[matrix.mesh.intervals];
    long entries = 0;
    for (int interval = 0; interval < factors.length; interval++) {
      factors[interval] = factorise(matrix.rows, interval * degree * size);
      entries += factors[interval].entries();
      if (entries > MAX_ENTRIES) {
        throw new ComputationException(
            "the Floquet multipliers need too fine a mesh for so many coupled states");
      }
    }
  }

  /** Returns a periodic function as a history of length 1, given its value at each index. */
  public DMatrixRMaj unitHistory(IntToDoubleFunction values) {
    DMatrixRMaj history = new DMatrixRMaj(historyColumns.length, 1);
    Arrays.setAll(history.data, k -> values.applyAsDouble(Math.floorMod(historyColumns[k], count)));
    CommonOps_DDRM.divide(history, Math.sqrt(CommonOps_DDRM.dot(history, history)));
    return history;
  }

  /**
   * Returns the largest eigenvalues, largest first and with both members of a pair, or none if they
   * overflow. Subspace iteration converges quickly, because the operator is compact.
   *
   * @param wanted how many must be accurate
   * @param threshold any that are larger than this must be accurate too
   * @param deflated an eigenvector of length 1 whose eigenvalue is to be replaced by 0
   */
  public List<Complex> eigenvalues(int wanted, double threshold, @Nullable DMatrixRMaj deflated) {
    int order = historyColumns.length;
    // A delay of many periods crowds the multipliers together, and powers part them again.
    int power = Math.max(1, offset / count);
    for (int width = Math.max(MIN_BASIS, 2 * wanted); 2 * width <= order; width *= 2) {
      DMatrixRMaj basis = RandomMatrices_DDRM.rectangle(order, width, -1, 1, new Random(1));
      for (int passes = MIN_PASSES; ; passes += MIN_PASSES) {
        basis = iterate(basis, power, deflated);
        List<Complex> values = ritzValues(basis, deflated);
        if (values.isEmpty()) {
          return values;
        }
        double least = Math.max(values.get(wanted - 1).norm(), 1e-9 * values.get(0).norm());
        double rate =
            StrictMath.pow(values.get(width - 2).norm() / Math.min(threshold, least), power);
        if (!(StrictMath.pow(rate, passes + 1) > TOLERANCE)
            || (rate > SLOW_CONVERGENCE && width >= MAX_BASIS)) {
          return values;
        }
        if (rate > SLOW_CONVERGENCE) {
          break;
        }
      }
    }
    return ritzValues(CommonOps_DDRM.identity(order), deflated);
  }

  /** Returns the history one period later. */
  public DMatrixRMaj apply(DMatrixRMaj history) {
    double[] values = new double[offset + count];
    for (int k = 0; k < historyColumns.length; k++) {
      values[offset + historyColumns[k]] = history.data[k];
    }
    double[] rhs = new double[degree * size];
    for (int interval = 0; interval < factors.length; interval++) {
      int first = interval * rhs.length;
      for (int i = 0; i < rhs.length; i++) {
        rhs[byState(i)] = -earlier[first + i].dot(values);
      }
      double[] solution = factors[interval].solve(rhs);
      for (int i = 0; i < rhs.length; i++) {
        values[offset + first + i] = solution[byState(i)];
      }
    }
    DMatrixRMaj advanced = history.createLike();
    Arrays.setAll(advanced.data, k -> values[offset + count + historyColumns[k]]);
    return advanced;
  }

  private int[] historyColumns(SparseRow[] rows) {
    int[] earliest = new int[size];
    for (SparseRow row : rows) {
      for (int entry = 0; entry < row.count; entry++) {
        if (row.columns[entry] < 0) {
          int state = Math.floorMod(row.columns[entry], size);
          earliest[state] = Math.min(earliest[state], row.columns[entry]);
        }
      }
    }
    return Arrays.stream(earliest)
        .flatMap(first -> IntStream.iterate(first, column -> column < 0, column -> column + size))
        .toArray();
  }

  private SparseLu factorise(SparseRow[] rows, int first) {
    Numerics.checkInterrupt();
    double[][] within = new double[degree * size][degree * size];
    for (int i = 0; i < within.length; i++) {
      SparseRow row = rows[first + i];
      earlier[first + i] = new SparseRow();
      for (int entry = 0; entry < row.count; entry++) {
        int column = row.columns[entry];
        if (column < first) {
          earlier[first + i].add(offset + column, row.values[entry]);
        } else {
          within[byState(i)][byState(column - first)] += row.values[entry];
        }
      }
    }
    return new SparseLu(within);
  }

  /** Orders an interval's unknowns by state, which keeps the factors of a chain banded. */
  private int byState(int index) {
    return index % size * degree + index / size;
  }

  private DMatrixRMaj iterate(DMatrixRMaj start, int power, @Nullable DMatrixRMaj deflated) {
    DMatrixRMaj basis = start;
    for (int pass = 0; pass < MIN_PASSES; pass++) {
      for (int k = 0; k < power; k++) {
        basis = applyToColumns(basis, deflated);
        CommonOps_DDRM.divide(basis, Numerics.maxAbsOrOne(basis.data));
      }
      var qr = DecompositionFactory_DDRM.qr(basis.numRows, basis.numCols);
      qr.decompose(basis);
      basis = qr.getQ(null, true);
    }
    return basis;
  }

  private List<Complex> ritzValues(DMatrixRMaj basis, @Nullable DMatrixRMaj deflated) {
    DMatrixRMaj projected = CommonOps_DDRM.multTransA(basis, applyToColumns(basis, deflated), null);
    double scale = Numerics.maxAbsOrOne(projected.data);
    CommonOps_DDRM.divide(projected, scale);
    return Numerics.eigenvalues(projected).stream()
        .map(z -> z.multiply(scale))
        .sorted(Comparator.comparingDouble(z -> -z.norm()))
        .toList();
  }

  private DMatrixRMaj applyToColumns(DMatrixRMaj basis, @Nullable DMatrixRMaj deflated) {
    Numerics.checkInterrupt();
    DMatrixRMaj image = basis.createLike();
    for (int j = 0; j < basis.numCols; j++) {
      DMatrixRMaj advanced = apply(CommonOps_DDRM.extractColumn(basis, j, null));
      if (deflated != null) {
        CommonOps_DDRM.addEquals(advanced, -CommonOps_DDRM.dot(deflated, advanced), deflated);
      }
      CommonOps_DDRM.insert(advanced, image, 0, j);
    }
    return image;
  }
}
