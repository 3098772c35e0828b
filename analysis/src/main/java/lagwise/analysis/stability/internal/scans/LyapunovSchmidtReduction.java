package lagwise.analysis.stability.internal.scans;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.ScaledSystem;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The Lyapunov-Schmidt reduction of the equilibrium equations near a simple zero root. All
 * equations but one are solved for all states but one, u. That leaves one equation g(u) = 0, whose
 * derivatives tell how the equilibria branch.
 */
final class LyapunovSchmidtReduction {
  /** A sum below this fraction of its terms is zero to rounding error. */
  private static final double CANCELLATION_TOLERANCE = 1e-10;

  /** An entry of a null vector below this fraction of the pivot's is a rounding error. */
  private static final double NEGLIGIBLE = 1e-13;

  /** The equation and the state that are kept. */
  record Pivot(int row, int column) {}

  private final EquilibriumSolver solver;
  private final VectorField field;
  private final double[] state;
  private final HigherDerivatives higher;
  private final double[] scales;
  private final DMatrixRMaj jacobian;

  /** Each conserved quantity replaces the equation that it makes redundant. */
  LyapunovSchmidtReduction(EquilibriumSolver solver, double[] state, HigherDerivatives higher) {
    this.solver = solver;
    this.higher = higher;
    this.state = state;
    field = solver.field;
    scales = field.scalesAt(state);
    jacobian = field.jacobian(state);
    for (ConservedQuantity quantity : solver.conserved) {
      System.arraycopy(
          quantity.gradient(state), 0, jacobian.data, quantity.row * field.size, field.size);
    }
  }

  /** Picks the null vectors' largest entries, by inverse iteration shifted towards a neighbour. */
  Pivot pivot(LyapunovSchmidtReduction neighbour) {
    DMatrixRMaj regular = jacobian.createLike();
    CommonOps_DDRM.add(1 - 1e-4, jacobian, 1e-4, neighbour.jacobian, regular);
    return new Pivot(
        dominantIndex(CommonOps_DDRM.transpose(regular, null), vector(i -> 1 / scales[i])),
        dominantIndex(regular, scales));
  }

  /** Returns g', g'' and g''' by u. The last two are 0 where their terms cancel. */
  double[] derivatives(Pivot pivot) {
    int n = field.size;
    double[] kept = vector(j -> jacobian.get(pivot.row, j));
    DMatrixRMaj bordered = jacobian.copy();
    Arrays.fill(bordered.data, pivot.row * n, (pivot.row + 1) * n, 0);
    bordered.set(pivot.row, pivot.column, 1);
    ScaledSystem system = new ScaledSystem(bordered, scales);
    double[] right =
        withoutNegligible(system.solve(vector(i -> i == pivot.row ? 1 : 0)), scales, pivot.column);
    double[] inverseScales = vector(i -> 1 / scales[i]);
    double[] multipliers =
        new ScaledSystem(CommonOps_DDRM.transpose(bordered, null), inverseScales).solve(kept);
    double[] left =
        withoutNegligible(
            vector(i -> i == pivot.row ? 1 : -multipliers[i]), inverseScales, pivot.row);

    double[] quadratic = multilinearForm(right, right);
    double[] secondOrder = system.solve(vector(i -> i == pivot.row ? 0 : -quadratic[i]));
    double[] cubic = multilinearForm(right, right, right);
    double[] mixed = multilinearForm(right, secondOrder);
    double cubicMagnitude =
        magnitude(left, right, right, right) + 3 * magnitude(left, right, secondOrder);
    return new double[] {
      dot(kept, right),
      unlessCancelled(dot(left, quadratic), magnitude(left, right, right)),
      unlessCancelled(dot(left, cubic) + 3 * dot(left, mixed), cubicMagnitude)
    };
  }

  /** Applies a derivative to directions that are the same at every lag. */
  private double[] multilinearForm(double[]... directions) {
    double[] values = higher.at(field, state, atLags(directions, -1));
    for (ConservedQuantity quantity : solver.conserved) {
      values[quantity.row] = 0;
      for (int lag = 1; lag < field.delays.length; lag++) {
        double inTransit = quantity.weighted(higher.at(field, state, atLags(directions, lag)));
        values[quantity.row] += field.delays[lag] * inTransit;
      }
    }
    return values;
  }

  private double magnitude(double[] left, double[]... directions) {
    double[] terms = higher.magnitudes(field, state, atLags(directions, -1));
    return dot(vector(i -> Math.abs(left[i])), terms);
  }

  /** Repeats each direction at one lag, or at all for -1. */
  private double[][] atLags(double[][] directions, int lag) {
    int n = field.size;
    int width = n * field.delays.length;
    return Arrays.stream(directions)
        .map(v -> Numerics.vector(width, i -> lag < 0 || i / n == lag ? v[i % n] : 0))
        .toArray(double[][]::new);
  }

  private int dominantIndex(DMatrixRMaj matrix, double[] sizes) {
    ScaledSystem system = new ScaledSystem(matrix, sizes);
    double[] iterate = system.solve(system.solve(vector(i -> sizes[i] * Math.sqrt(i + 2.0))));
    return Numerics.argMax(field.size, i -> Math.abs(iterate[i]) / sizes[i]);
  }

  private double[] withoutNegligible(double[] values, double[] sizes, int pivot) {
    return vector(i -> Math.abs(values[i]) < NEGLIGIBLE * sizes[i] / sizes[pivot] ? 0 : values[i]);
  }

  private static double unlessCancelled(double sum, double magnitude) {
    return Double.isFinite(sum) && Math.abs(sum) <= CANCELLATION_TOLERANCE * magnitude ? 0 : sum;
  }

  /** An equation without weight does not count, even if its derivative is not finite. */
  private static double dot(double[] weights, double[] values) {
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] != 0)
        .mapToDouble(i -> weights[i] * values[i])
        .sum();
  }

  private double[] vector(IntToDoubleFunction entry) {
    return Numerics.vector(field.size, entry);
  }
}
