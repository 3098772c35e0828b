package lagwise.analysis.stability.internal.numerics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.ejml.dense.row.linsol.lu.LinearSolverLu_DDRM;
import org.ejml.dense.row.linsol.svd.SolvePseudoInverseSvd_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** A linear system, equilibrated by given column scales and by each row's largest entry. */
public final class ScaledSystem {
  private final DMatrixRMaj matrix;
  private final double[] columnScales;
  private final double[] rowScales;
  private final LUDecompositionAlt_DDRM factors = new LUDecompositionAlt_DDRM();
  private final LinearSolverLu_DDRM solver = new LinearSolverLu_DDRM(factors);

  /** An unknown whose scale is 0 is held at 0. */
  public ScaledSystem(DMatrixRMaj jacobian, double[] columnScales) {
    int n = columnScales.length;
    this.columnScales = columnScales;
    matrix = jacobian.createLike();
    Arrays.setAll(
        matrix.data, i -> columnScales[i % n] == 0 ? 0 : jacobian.data[i] * columnScales[i % n]);
    rowScales =
        Numerics.vector(
            n, i -> Numerics.maxAbsOrOne(Arrays.copyOfRange(matrix.data, i * n, (i + 1) * n)));
    CommonOps_DDRM.divideRows(rowScales, matrix);
    solver.setA(matrix);
  }

  /** Returns whether a pivot is below this fraction of its column's largest entry. */
  public boolean isSingular(double tolerance) {
    for (int j = 0; j < columnScales.length; j++) {
      double largest = 0;
      for (int i = 0; i < columnScales.length; i++) {
        largest = Math.max(largest, Math.abs(matrix.get(i, j)));
      }
      if (columnScales[j] != 0 && !(Math.abs(factors.getLU().get(j, j)) > tolerance * largest)) {
        return true;
      }
    }
    return false;
  }

  public double[] solve(double[] rhs) {
    return solve(solver, rhs);
  }

  /** Solves by the pseudo-inverse, dropping singular values below a relative tolerance. */
  public double[] solveMinimumNorm(double[] rhs, double tolerance) {
    SolvePseudoInverseSvd_DDRM leastSquares = new SolvePseudoInverseSvd_DDRM();
    leastSquares.setThreshold(tolerance);
    return Numerics.isFinite(matrix.data) && leastSquares.setA(matrix)
        ? solve(leastSquares, rhs)
        : new double[columnScales.length];
  }

  private double[] solve(LinearSolverDense<DMatrixRMaj> method, double[] rhs) {
    DMatrixRMaj scaled = new DMatrixRMaj(rhs);
    CommonOps_DDRM.divideRows(rowScales, scaled);
    DMatrixRMaj change = scaled.createLike();
    method.solve(scaled, change);
    CommonOps_DDRM.multRows(columnScales, change);
    return change.data;
  }
}
