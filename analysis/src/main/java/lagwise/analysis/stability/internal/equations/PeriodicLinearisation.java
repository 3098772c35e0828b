package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.ComputationException;

/**
 * The linear periodic equation {@code x' = sum A[k](t) x(t - delay[k](t))} that small disturbances
 * of an equilibrium obey. Time is counted in phases, from 0 to 1 over a period.
 */
public final class PeriodicLinearisation {
  /** A right-hand side below this fraction of its terms is zero. */
  private static final double TOLERANCE = 1e-10;

  public final DifferentiableEquations equations;
  public final double period;

  /** The places of the Jacobian's entries, and then of the new infections' entries. */
  public final List<DifferentiableEquations.Entry> entries = new ArrayList<>();

  /** The index of the first entry of the new infections. */
  public final int infections;

  private final CoefficientMesh mesh;
  private final PeriodicEquations periodic;

  /**
   * Linearises at x.
   *
   * @throws NotPeriodicException if the equations do not repeat, or x is not always at rest
   */
  PeriodicLinearisation(PeriodicCoefficients coefficients, double[] x, double[] scales) {
    equations = coefficients.equations;
    periodic = coefficients.periodic;
    period = coefficients.period;
    entries.addAll(equations.jacobian.entries());
    infections = entries.size();
    for (var entry : equations.infectionJacobian.entries()) {
      entries.add(
          new DifferentiableEquations.Entry(
              entry.lag(), equations.infected.get(entry.row()), entry.column()));
    }
    mesh = new CoefficientMesh(coefficients, x, coefficients.start);
    coefficients.requireRepetition(mesh, x, scales);
    if (!Numerics.isFinite(mesh.largest)) {
      throw new ComputationException(
          "the equations have no finite derivative at the equilibrium at some time of the period");
    }
    double[] sensitivities = new double[x.length];
    for (int i = 0; i < infections; i++) {
      sensitivities[entries.get(i).row()] += mesh.largest[i] * Math.abs(x[entries.get(i).column()]);
    }
    mesh.phases.forEach(phase -> requireRest(x, phase, sensitivities));
  }

  private void requireRest(double[] x, double phase, double[] sensitivities) {
    double[] rhs = mesh.evaluate(equations.rhs, phase);
    for (int i = 0; i < rhs.length; i++) {
      if (rhs[i] != 0
          && !(Math.abs(rhs[i])
              <= TOLERANCE * (sensitivities[i] + mesh.evaluate(equations.magnitudes, phase)[i]))) {
        throw new NotPeriodicException(
            equations,
            "the state near {equilibrium} is a forced oscillation, not an equilibrium: {state} does"
                + " not stay still throughout the period; simulate it with {} or {}",
            equations.describe(
                Arrays.stream(x)
                    .map(v -> Double.parseDouble(MessageFormats.rounded(v, 2)))
                    .toArray()),
            equations.names.get(i),
            Setting.ORBITS,
            Setting.LYAPUNOV);
      }
    }
  }

  /** Returns the entries' values and then each lag's delay, as limits from the left. */
  public double[] before(double phase) {
    return mesh.evaluate(periodic.coefficients, phase - mesh.margin);
  }

  /** Returns the largest absolute value of one of those numbers. */
  public double largest(int index) {
    return mesh.largest[index];
  }

  /** Returns the ends of intervals on which the coefficients are close to polynomials. */
  public double[] breakpoints() {
    return mesh.breakpoints();
  }

  /** Returns the phases at which a coefficient has a jump or a corner. */
  public List<Double> jumps() {
    return mesh.jumps;
  }

  /** Returns whether the new infections are nowhere negative, beyond rounding error. */
  public boolean hasNonnegativeInfections() {
    return mesh.phases.stream()
        .map(phase -> mesh.evaluate(periodic.coefficients, phase))
        .allMatch(
            values ->
                IntStream.range(infections, entries.size())
                    .filter(i -> equations.infected.contains(entries.get(i).column()))
                    .allMatch(i -> values[i] >= -TOLERANCE * largest(i)));
  }
}
