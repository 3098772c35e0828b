package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import lagwise.analysis.stability.internal.equations.VectorField;
import org.ejml.data.DMatrixRMaj;

/**
 * The scaled residual {@code u' - T f} of a profile at its collocation nodes, and its Jacobian. The
 * nodes include each interval's right end, which damps stiff components as Radau nodes do.
 */
final class CollocationResidual {
  private CollocationResidual() {}

  static double[] of(PeriodicProfile profile, VectorField field, double[] scales) {

    double[] residuals = new double[profile.values.length];
    for (int node = 0; node < profile.mesh.nodes; node++) {
      double[] rhs = field.rhs(profile.delayedStates(node, field.delays));
      double duration = profile.duration(node);
      for (int i = 0; i < profile.size; i++) {
        residuals[node * profile.size + i] =
            (profile.localDerivative(node, i) - duration * rhs[i]) / scales[i];
      }
    }
    return residuals;
  }

  /** Returns the Jacobian by the profile's values. Negative columns are in earlier periods. */
  static SparseRow[] jacobian(PeriodicProfile profile, VectorField field, double[] scales) {

    CollocationMesh mesh = profile.mesh;
    int n = profile.size;
    SparseRow[] rows = new SparseRow[profile.values.length];
    Arrays.setAll(rows, row -> differentiationRow(mesh, row / n, row % n, n));
    for (int node = 0; node < mesh.nodes; node++) {
      DMatrixRMaj[] jacobians = field.jacobians(profile.delayedStates(node, field.delays));
      for (int lag = 0; lag < jacobians.length; lag++) {
        CollocationMesh.Stencil stencil =
            field.delays[lag] == 0
                ? new CollocationMesh.Stencil(node, new double[] {1})
                : mesh.stencil(Math.min(1, mesh.phase(node) - field.delays[lag] / profile.period));
        for (int entry = 0; entry < n * n; entry++) {
          int i = entry / n;
          int state = entry % n;
          double coefficient =
              -profile.duration(node) * jacobians[lag].data[entry] * scales[state] / scales[i];
          for (int j = 0; coefficient != 0 && j < stencil.weights().length; j++) {
            rows[node * n + i].add(
                (stencil.first() + j) * n + state, coefficient * stencil.weights()[j]);
          }
        }
      }
    }
    return rows;
  }

  private static SparseRow differentiationRow(CollocationMesh mesh, int node, int state, int size) {
    SparseRow row = new SparseRow();
    int local = node % mesh.degree + 1;
    double sum = 0;
    for (int j = 0; j <= mesh.degree; j++) {
      if (j != local) {
        double coefficient = mesh.grid.differentiation(local, j);
        row.add((node - local + j) * size + state, coefficient);
        sum += coefficient;
      }
    }
    row.add(node * size + state, -sum);
    return row;
  }
}
