package lagwise.analysis.stability.internal.cycles;

import lagwise.analysis.stability.internal.collocation.CollocationMatrix;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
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
  static CollocationMatrix jacobian(PeriodicProfile profile, VectorField field, double[] scales) {
    CollocationMesh mesh = profile.mesh;
    int n = profile.size;
    CollocationMatrix matrix = new CollocationMatrix(mesh, n);
    for (int node = 0; node < mesh.nodes; node++) {
      DMatrixRMaj[] jacobians = field.jacobians(profile.delayedStates(node, field.delays));
      for (int lag = 0; lag < jacobians.length; lag++) {
        CollocationMesh.Stencil stencil = mesh.delayed(node, field.delays[lag] / profile.period);
        for (int entry = 0; entry < n * n; entry++) {
          int i = entry / n;
          int state = entry % n;
          double coefficient =
              -profile.duration(node) * jacobians[lag].data[entry] * scales[state] / scales[i];
          matrix.add(node, i, state, stencil, coefficient);
        }
      }
    }
    return matrix;
  }
}
