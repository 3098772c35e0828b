package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.Total;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.solver.BadInputException;

/**
 * Newton's method for a periodic orbit. The unknowns are the nodes, the period and the parameter.
 * One further equation fixes the phase, and one the place on the branch. Each conserved total adds
 * its own equation, and a leak in its state, which comes out as zero.
 */
final class Collocation {
  private static final int MAX_STEPS = 12;
  private static final double CONVERGED = 1e-9;
  private static final double NUDGE = 1e-7;

  /** Keeps the full rows from becoming pivots early, which would fill the matrix. */
  private static final double BORDER = 1e-6;

  /**
   * An orbit, and the direction of its branch.
   *
   * @param tangent points the same way as the direction that was held
   */
  record Solved(Circuit curve, Circuit tangent, int steps) {}

  private final Family family;
  private final Circuit guess;
  private final double[] scales;
  private final Circuit held;
  private final double[] phase;
  private final int count;

  private Collocation(Family family, Circuit guess, Circuit held) {
    this.family = family;
    this.guess = guess;
    this.held = held;
    scales = guess.scales(family.units());
    count = guess.values.length;
    phase = new double[count];
    for (int i = 0; i < count; i++) {
      int node = i / guess.size;
      double slope = guess.rise(node, i % guess.size) / guess.mesh.width(node / guess.mesh.degree);
      phase[i] = guess.mesh.weight(node) * slope / scales[i % guess.size];
    }
  }

  /** Corrects a guess without changing its parameter. */
  static Optional<Solved> atParameter(Family family, Circuit guess) {
    return new Collocation(family, guess, guess.alongParameter()).solve();
  }

  /** Corrects a guess at right angles to a direction. */
  static Optional<Solved> across(Family family, Circuit guess, Circuit direction, Metric metric) {
    return new Collocation(family, guess, metric.dual(direction.on(guess.mesh))).solve();
  }

  private Optional<Solved> solve() {
    try {
      return iterate();
    } catch (BadInputException impossible) {
      // The parameter strayed to where the model has no meaning, such as a negative delay.
      return Optional.empty();
    }
  }

  private Optional<Solved> iterate() {
    boolean isPinned = held.period == 0 && Arrays.stream(held.values).allMatch(v -> v == 0);
    Circuit curve = guess;
    double last = Double.POSITIVE_INFINITY;
    for (int step = 1; step <= MAX_STEPS && family.fits(curve); step++) {
      Newton model = family.at(curve.parameter);
      double[] residual = residual(curve, model);
      Elimination system = new Elimination(jacobian(curve, model, residual));
      Circuit change = unscaled(system.solve(residual));
      Circuit next = curve.plus(-1, isPinned ? change.with(change.period, 0) : change);
      double size =
          Math.max(
              next.distance(curve, next.scales(family.units())) / 10,
              Math.abs(change.period) / guess.period + Math.abs(change.parameter) / family.width());
      curve = next;
      if (!Double.isFinite(size) || hasCollapsed(curve)) {
        break;
      }
      // A small step that no longer shrinks is rounding error.
      if (size < CONVERGED || (size < 1e-6 && size > last / 4)) {
        double[] onwards = new double[residual.length];
        onwards[count + 1] = BORDER;
        return Optional.of(new Solved(curve, unscaled(system.solve(onwards)), step));
      }
      if (step > 3 && size > last) {
        break;
      }
      last = size;
    }
    return Optional.empty();
  }

  /** An equilibrium solves the equations too, with any period. */
  private boolean hasCollapsed(Circuit curve) {
    double[] before = guess.amplitudes();
    double[] now = curve.amplitudes();
    return IntStream.range(0, now.length)
        .noneMatch(i -> now[i] > 1e-3 * before[i] && before[i] > 1e-3 * scales[i]);
  }

  private double[] residual(Circuit curve, Newton model) {
    double[] residual =
        Arrays.copyOf(Defects.of(curve, model.field, scales), count + 2 + model.totals.size());
    Circuit moved = curve.plus(-1, guess);
    residual[count + 1] = BORDER * (held.period * moved.period + held.parameter * moved.parameter);
    for (int i = 0; i < count; i++) {
      residual[count] += BORDER * phase[i] * moved.values[i] / scales[i % curve.size];
      residual[count + 1] += BORDER * held.values[i] * moved.values[i];
    }
    // Over a period, what is in transit has the same mean as if each state stood still in turn.
    for (int k = 0; k < model.totals.size(); k++) {
      Total total = model.totals.get(k);
      for (int node = 0; node < curve.mesh.nodes; node++) {
        residual[count + 2 + k] += totalWeight(total, node) * total.excess(curve.node(node));
      }
    }
    return residual;
  }

  private double[][] jacobian(Circuit curve, Newton model, double[] residual) {
    int n = curve.size;
    double[][] matrix = new double[residual.length][residual.length];
    SparseRow[] rows = Defects.slopes(curve, model.field, scales);
    for (int i = 0; i < count; i++) {
      for (int entry = 0; entry < rows[i].count(); entry++) {
        matrix[i][Math.floorMod(rows[i].column(entry), count)] += rows[i].value(entry);
      }
      matrix[count][i] = BORDER * phase[i];
      matrix[count + 1][i] = BORDER * held.values[i] * scales[i % n];
    }
    for (int k = 0; k < model.totals.size(); k++) {
      Total total = model.totals.get(k);
      for (int node = 0; node < curve.mesh.nodes; node++) {
        double[] gradient = total.gradient(curve.node(node));
        for (int i = 0; i < n; i++) {
          matrix[count + 2 + k][node * n + i] = totalWeight(total, node) * gradient[i] * scales[i];
        }
        matrix[node * n + total.row][count + 2 + k] = Defects.duration(curve, node) / curve.period;
      }
    }
    // Differences serve for these two columns, since they only steer the iteration.
    double[] later =
        residual(curve.with(curve.period + NUDGE * guess.period, curve.parameter), model);
    double nudged = family.nudged(curve.parameter);
    double[] further = residual(curve.with(curve.period, nudged), family.at(nudged));
    for (int i = 0; i < residual.length; i++) {
      matrix[i][count] = (later[i] - residual[i]) / NUDGE;
      matrix[i][count + 1] =
          (further[i] - residual[i]) / (nudged - curve.parameter) * family.width();
    }
    return matrix;
  }

  private double totalWeight(Total total, int node) {
    return BORDER * guess.mesh.weight(node) / scales[total.row];
  }

  private Circuit unscaled(double[] x) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> x[i] * scales[i % guess.size]);
    return new Circuit(guess.mesh, values, x[count] * guess.period, x[count + 1] * family.width());
  }
}
