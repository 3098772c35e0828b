package lagwise.analysis.stability.internal.equilibria;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.ScaledSystem;
import org.ejml.data.DMatrixRMaj;

/**
 * Newton's method for f(x) = 0, with each conserved quantity in place of the equation that it makes
 * redundant. Steps and tests are scaled, so the states' units do not matter.
 */
public final class EquilibriumSolver {
  private static final int MAX_ITERATIONS = 60;
  private static final int MAX_INTERIOR_ITERATIONS = 40;
  private static final double SINGULAR_PIVOT = 1e-12;

  /** States below these fractions of their scale are tried as exact zeros. */
  private static final double[] NEGLIGIBLE = {0, 1e-30, 1e-20, 1e-10};

  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Linearised(double[] residual, DMatrixRMaj jacobian) {
    boolean isFinite() {
      return Numerics.isFinite(residual) && Numerics.isFinite(jacobian.data);
    }
  }

  public final VectorField field;
  public final List<ConservedQuantity> conserved;
  final ResidualTest residualTest;

  public static EquilibriumSolver of(
      DifferentiableEquations equations, Map<Integer, Double> overrides) {
    VectorField field = new VectorField(equations, overrides);
    return new EquilibriumSolver(field, ConservedQuantity.of(field));
  }

  public EquilibriumSolver(VectorField field, List<ConservedQuantity> conserved) {
    this.field = field;
    this.conserved = conserved;
    residualTest = new ResidualTest(field);
  }

  public Optional<double[]> solve(double[] start) {
    return solve(start, List.of());
  }

  /** Returns the equilibrium that Newton's method reaches with some states held fixed. */
  public Optional<double[]> solve(double[] start, List<Integer> fixed) {
    double[] x = start.clone();
    double[] scales = field.scalesAt(start);
    double limit = 1e15 * Numerics.maxAbsOrOne(scales);
    for (int count = 0; count < MAX_ITERATIONS && Numerics.maxAbsOrOne(x) < limit; count++) {
      Linearised linearised = linearised(x, fixed);
      boolean isStuck = !linearised.isFinite();
      boolean isSmall = true;
      double[] change = isStuck ? new double[x.length] : correction(linearised, x);
      for (int i = 0; i < x.length; i++) {
        isSmall &= Math.abs(change[i]) <= 1e-9 * (Math.abs(x[i]) + 1e-3 * scales[i]);
        x[i] -= fixed.contains(i) ? 0 : change[i];
      }
      // At a multiple root convergence is linear, and the steps may never get small.
      if (isSmall || count == MAX_ITERATIONS - 1) {
        Optional<double[]> exact = snapToZeros(x, scales, fixed);
        if (exact.isPresent() || isStuck) {
          return exact.filter(y -> !residualTest.isSpurious(y));
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Moves a positive start towards a positive equilibrium, by solving f_i / x_i = 0 for log x. That
   * deflates the equilibria with a state at zero, which attract most starts.
   */
  double[] towardsInterior(double[] start) {
    double[] x = start.clone();
    for (int count = 0; count < MAX_INTERIOR_ITERATIONS; count++) {
      Linearised linearised = linearised(x, List.of());
      for (int i = 0; i < x.length; i++) {
        int row = i;
        if (conserved.stream().noneMatch(quantity -> quantity.row == row)) {
          linearised.jacobian().add(i, i, -linearised.residual()[i] / x[i]);
        }
      }
      if (!linearised.isFinite()) {
        break;
      }
      double[] change = correction(linearised, x);
      double largest = 0;
      for (int i = 0; i < x.length; i++) {
        double relativeChange = change[i] / x[i];
        largest = Math.max(largest, Math.abs(relativeChange));
        x[i] *= StrictMath.exp(-Math.max(-1.5, Math.min(1.5, relativeChange)));
      }
      if (!(largest > 1e-4)) {
        break;
      }
    }
    return x;
  }

  boolean isSingular(double[] x) {
    Linearised linearised = linearised(x, List.of());
    return linearised.isFinite() && scaled(linearised, x).isSingular(SINGULAR_PIVOT);
  }

  /** Makes negligible states exact zeros, unless that leads to another equilibrium. */
  private Optional<double[]> snapToZeros(double[] x, double[] scales, List<Integer> fixed) {
    double[] best = null;
    double[] tried = null;
    for (int level = 0; level <= NEGLIGIBLE.length; level++) {
      double[] snapped = x.clone();
      double largest = Numerics.maxAbsOrOne(scales);
      for (int i = 0; i < x.length; i++) {
        double threshold =
            level < NEGLIGIBLE.length ? NEGLIGIBLE[level] * scales[i] : 1e-10 * largest;
        snapped[i] = Math.abs(x[i]) <= threshold ? 0 : x[i];
      }
      if (!Arrays.equals(snapped, tried)
          && isSolution(snapped, fixed)
          && (best == null || residualTest.passesAtMidpoint(best, snapped))) {
        best = snapped;
      }
      tried = snapped;
    }
    return Optional.ofNullable(best);
  }

  private boolean isSolution(double[] x, List<Integer> fixed) {
    double allowed = 10 * ResidualTest.TOLERANCE;
    return residualTest.passes(x)
        && conserved.stream()
            .filter(quantity -> !quantity.involvesOnly(fixed))
            .allMatch(
                quantity -> Math.abs(quantity.residual(x)) <= allowed * quantity.magnitude(x));
  }

  private Linearised linearised(double[] x, List<Integer> fixed) {
    Numerics.checkInterrupt();
    int n = x.length;
    double[] residual = field.rhs(x);
    DMatrixRMaj jacobian = field.jacobian(x);
    for (int state : fixed) {
      residual[state] = 0;
      Arrays.fill(jacobian.data, state * n, (state + 1) * n, 0);
      jacobian.set(state, state, 1);
    }
    for (ConservedQuantity quantity : conserved) {
      if (!quantity.involvesOnly(fixed)) {
        int row = fixed.contains(quantity.row) ? quantity.lastStateOutside(fixed) : quantity.row;
        residual[row] = quantity.residual(x);
        System.arraycopy(quantity.gradient(x), 0, jacobian.data, row * n, n);
      }
    }
    for (int state : fixed) {
      IntStream.range(0, n).filter(i -> i != state).forEach(i -> jacobian.set(i, state, 0));
    }
    return new Linearised(residual, jacobian);
  }

  /** Returns the Newton correction, or the one of least relative norm if the system is singular. */
  private double[] correction(Linearised linearised, double[] x) {
    ScaledSystem system = scaled(linearised, x);
    return system.isSingular(SINGULAR_PIVOT)
        ? system.solveMinimumNorm(linearised.residual(), Math.ulp(1.0))
        : system.solve(linearised.residual());
  }

  /** Scales each state by its size, or near zero by a small fraction of its typical size. */
  private ScaledSystem scaled(Linearised linearised, double[] x) {
    double[] sizes = Numerics.vector(x.length, i -> x[i] / field.typicalSizes[i]);
    double floor = 1e-7 * Math.min(1, Numerics.maxAbsOrOne(sizes));
    Arrays.setAll(sizes, i -> Math.max(Math.abs(x[i]), floor * field.typicalSizes[i]));
    return new ScaledSystem(linearised.jacobian(), sizes);
  }
}
