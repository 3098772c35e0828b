package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.collocation.SparseLu;
import lagwise.analysis.stability.internal.collocation.SparseRow;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.BadInputException;

/**
 * Solves {@code u'(s) = T f(u(s), u(s - tau / T), p)} for a profile u of period 1, by piecewise
 * polynomial collocation and Newton's method (Engelborghs, Luzyanina, in 't Hout and Roose 2001,
 * "Collocation methods for the computation of periodic solutions of delay differential equations").
 *
 * <p>The unknowns are u at the nodes, the period T and the parameter p. The collocation equations
 * are bordered by an integral phase condition and by one linear constraint, which fixes p or the
 * pseudo-arclength. Each conserved quantity adds its equation and an unfolding parameter, which is
 * zero at the solution.
 */
final class OrthogonalCollocation {
  private static final int MAX_ITERATIONS = 12;
  private static final double TOLERANCE = 1e-9;
  private static final double DIFFERENCE_STEP = 1e-7;

  /** Scales the dense border rows down, so that they are pivoted last and cause no fill-in. */
  private static final double BORDER_SCALE = 1e-6;

  /**
   * An orbit, and the tangent of its branch.
   *
   * @param tangent has a positive product with the constraint
   */
  record Result(PeriodicProfile profile, PeriodicProfile tangent, int iterations) {}

  /** Corrects a guess on the guess's mesh. The result is empty if Newton's method fails. */
  interface Corrector {
    Optional<Result> correct(PeriodicProfile guess);
  }

  private final ParametrisedSystem system;
  private final PeriodicProfile guess;
  private final double[] scales;
  private final PeriodicProfile constraint;
  private final double[] phaseCondition;
  private final int count;

  private OrthogonalCollocation(
      ParametrisedSystem system, PeriodicProfile guess, PeriodicProfile constraint) {
    this.system = system;
    this.guess = guess;
    this.constraint = constraint;
    scales = system.scales(guess);
    count = guess.values.length;
    phaseCondition = new double[count];
    for (int i = 0; i < count; i++) {
      int node = i / guess.size;
      double derivative =
          guess.localDerivative(node, i % guess.size) / guess.mesh.width(node / guess.mesh.degree);
      phaseCondition[i] = guess.mesh.quadratureWeight(node) * derivative / scales[i % guess.size];
    }
  }

  /** Returns the corrector that keeps the parameter. */
  static Corrector atParameter(ParametrisedSystem system) {
    return guess -> {
      var constraint = new PeriodicProfile(guess.mesh, new double[guess.values.length], 0, 1);
      return new OrthogonalCollocation(system, guess, constraint).solve();
    };
  }

  static Corrector orthogonalTo(
      ParametrisedSystem system, PeriodicProfile direction, ArclengthMetric metric) {
    return guess -> {
      PeriodicProfile constraint = metric.covector(direction.interpolatedOn(guess.mesh));
      return new OrthogonalCollocation(system, guess, constraint).solve();
    };
  }

  private Optional<Result> solve() {
    try {
      return iterate();
    } catch (BadInputException e) {
      // The iteration reached an invalid parameter value, such as a negative delay.
      return Optional.empty();
    }
  }

  private Optional<Result> iterate() {
    boolean isParameterFixed =
        constraint.period == 0 && Arrays.stream(constraint.values).allMatch(v -> v == 0);
    PeriodicProfile profile = guess;
    double previousSize = Double.POSITIVE_INFINITY;
    for (int step = 1; step <= MAX_ITERATIONS && system.hasValidPeriod(profile); step++) {
      EquilibriumSolver solver = system.at(profile.parameter);
      double[] residual = residual(profile, solver);
      SparseLu lu = new SparseLu(jacobian(profile, solver, residual));
      PeriodicProfile correction = unscaled(lu.solve(residual));
      PeriodicProfile next =
          profile.plus(-1, isParameterFixed ? correction.with(correction.period, 0) : correction);
      double ofScalars =
          Math.abs(correction.period) / guess.period
              + Math.abs(correction.parameter) / system.width();
      double size = Math.max(next.distance(profile, system.scales(next)) / 10, ofScalars);
      profile = next;
      if (!Double.isFinite(size) || hasCollapsed(profile)) {
        break;
      }
      // A small step that no longer shrinks is rounding error.
      if (size < TOLERANCE || (size < 1e-6 && size > previousSize / 4)) {
        double[] tangentRhs = new double[residual.length];
        tangentRhs[count + 1] = BORDER_SCALE;
        return Optional.of(new Result(profile, unscaled(lu.solve(tangentRhs)), step));
      }
      if (step > 3 && size > previousSize) {
        break;
      }
      previousSize = size;
    }
    return Optional.empty();
  }

  /** An equilibrium solves the equations too, with any period. */
  private boolean hasCollapsed(PeriodicProfile profile) {
    double[] before = guess.amplitudes();
    double[] now = profile.amplitudes();
    return IntStream.range(0, now.length)
        .noneMatch(i -> now[i] > 1e-3 * before[i] && before[i] > 1e-3 * scales[i]);
  }

  private double[] residual(PeriodicProfile profile, EquilibriumSolver solver) {
    Numerics.checkInterrupt();
    double[] collocation = CollocationResidual.of(profile, solver.field, scales);
    double[] residual = Arrays.copyOf(collocation, count + 2 + solver.conserved.size());
    PeriodicProfile offset = profile.plus(-1, guess);
    double ofScalars = constraint.period * offset.period + constraint.parameter * offset.parameter;
    residual[count + 1] = BORDER_SCALE * ofScalars;
    for (int i = 0; i < count; i++) {
      residual[count] +=
          BORDER_SCALE * phaseCondition[i] * offset.values[i] / scales[i % profile.size];
      residual[count + 1] += BORDER_SCALE * constraint.values[i] * offset.values[i];
    }
    // A conserved quantity equals the mean over the nodes of its value for a constant history.
    for (int k = 0; k < solver.conserved.size(); k++) {
      ConservedQuantity quantity = solver.conserved.get(k);
      for (int node = 0; node < profile.mesh.nodes; node++) {
        residual[count + 2 + k] +=
            quantityWeight(quantity, node) * quantity.residual(profile.node(node));
      }
    }
    return residual;
  }

  private double[][] jacobian(
      PeriodicProfile profile, EquilibriumSolver solver, double[] residual) {
    int n = profile.size;
    double[][] matrix = new double[residual.length][residual.length];
    SparseRow[] rows = CollocationResidual.jacobian(profile, solver.field, scales).rows;
    for (int i = 0; i < count; i++) {
      for (int entry = 0; entry < rows[i].count; entry++) {
        matrix[i][Math.floorMod(rows[i].columns[entry], count)] += rows[i].values[entry];
      }
      matrix[count][i] = BORDER_SCALE * phaseCondition[i];
      matrix[count + 1][i] = BORDER_SCALE * constraint.values[i] * scales[i % n];
    }
    for (int k = 0; k < solver.conserved.size(); k++) {
      ConservedQuantity quantity = solver.conserved.get(k);
      for (int node = 0; node < profile.mesh.nodes; node++) {
        double[] gradient = quantity.gradient(profile.node(node));
        for (int i = 0; i < n; i++) {
          matrix[count + 2 + k][node * n + i] =
              quantityWeight(quantity, node) * gradient[i] * scales[i];
        }
        matrix[node * n + quantity.row][count + 2 + k] = profile.duration(node) / profile.period;
      }
    }
    // Finite differences suffice for T and p: they affect the convergence, but not the solution.
    double period = profile.period + DIFFERENCE_STEP * guess.period;
    double[] periodPerturbed = residual(profile.with(period, profile.parameter), solver);
    double perturbed = system.perturbed(profile.parameter);
    double[] parameterPerturbed =
        residual(profile.with(profile.period, perturbed), system.at(perturbed));
    for (int i = 0; i < residual.length; i++) {
      matrix[i][count] = (periodPerturbed[i] - residual[i]) / DIFFERENCE_STEP;
      matrix[i][count + 1] =
          (parameterPerturbed[i] - residual[i]) / (perturbed - profile.parameter) * system.width();
    }
    return matrix;
  }

  private double quantityWeight(ConservedQuantity quantity, int node) {
    return BORDER_SCALE * guess.mesh.quadratureWeight(node) / scales[quantity.row];
  }

  private PeriodicProfile unscaled(double[] x) {
    double[] values = Numerics.vector(count, i -> x[i] * scales[i % guess.size]);
    return new PeriodicProfile(
        guess.mesh, values, x[count] * guess.period, x[count + 1] * system.width());
  }
}
