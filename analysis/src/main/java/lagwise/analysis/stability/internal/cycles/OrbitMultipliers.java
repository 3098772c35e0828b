package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import lagwise.analysis.stability.internal.collocation.MonodromyOperator;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;

/**
 * The Floquet multipliers of a periodic orbit, from its own collocation equations. The trivial
 * multiplier 1 is deflated, so that the one which reaches 1 at a fold stays simple and accurate.
 */
final class OrbitMultipliers {
  private static final int WANTED = 5;

  /** Largest first, with both members of a pair. */
  final List<Complex> multipliers;

  /** The computed trivial multiplier's distance from 1, which measures the discretisation error. */
  final double trivialMultiplierError;

  OrbitMultipliers(PeriodicProfile profile, ParametrisedSystem system) {
    EquilibriumSolver solver = system.at(profile.parameter);
    VectorField field = solver.field;
    double[] scales = system.scales(profile);
    var monodromy = new MonodromyOperator(CollocationResidual.jacobian(profile, field, scales));
    // The trivial multiplier's eigenvector is the orbit's derivative.
    List<double[]> rhs = profile.delayedStates(field.delays).stream().map(field::rhs).toList();
    int n = profile.size;
    DMatrixRMaj trivial = monodromy.unitHistory(i -> rhs.get(i / n)[i % n] / scales[i % n]);
    List<Complex> found = new ArrayList<>(monodromy.eigenvalues(WANTED, 1, trivial));
    for (int k = 0; k < solver.conserved.size() && !found.isEmpty(); k++) {
      found.remove(Collections.min(found, Comparator.comparingDouble(z -> z.subtract(1).norm())));
    }
    multipliers = List.copyOf(found);
    double trivialMultiplier = CommonOps_DDRM.dot(trivial, monodromy.apply(trivial));
    trivialMultiplierError = found.isEmpty() ? Double.NaN : Math.abs(trivialMultiplier - 1);
  }

  /** Returns the modulus of the multiplier of this rank, from 0. */
  double modulus(int rank) {
    return rank < multipliers.size() ? multipliers.get(rank).norm() : 0;
  }
}
