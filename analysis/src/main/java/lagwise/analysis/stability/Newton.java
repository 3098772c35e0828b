package lagwise.analysis.stability;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.dense.row.linsol.lu.LinearSolverLu_DDRM;

/** Solves for states that stand still and keep the conserved totals, whatever their scales. */
final class Newton {
  private static final int MOST_STEPS = 60;
  private static final int MOST_INTERIOR_STEPS = 40;
  private static final double RESIDUAL = 1e-13;
  private static final double SINGULAR_PIVOT = 1e-12;

  /** States below these shares of the largest are tried as exact zeros. */
  private static final double[] NEGLIGIBLE = {1e-10, 1e-20, 1e-30, 0};

  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Linear(double[] residual, DMatrixRMaj jacobian) {}

  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Step(double[] change, boolean isSingular) {}

  final Field field;
  final List<Total> totals;

  Newton(Field field) {
    this.field = field;
    totals = Total.of(field);
  }

  Optional<double[]> from(double[] start) {
    return from(start, List.of());
  }

  /** Returns the equilibrium that Newton's method reaches with some states held fixed. */
  Optional<double[]> from(double[] start, List<Integer> held) {
    double[] x = start.clone();
    double scale = Math.max(Field.scale(start), Field.scale(field.initial));
    for (int count = 0; count < MOST_STEPS && Field.scale(x) < 1e15 * scale; count++) {
      Linear linear = linearised(x, held);
      if (!Field.isFinite(linear.residual()) || !Field.isFinite(linear.jacobian().data)) {
        return exactNear(x, scale, held);
      }
      double[] change = step(linear, x).change();
      boolean isSmall = true;
      for (int i = 0; i < x.length; i++) {
        isSmall &= Math.abs(change[i]) <= 1e-9 * (Math.abs(x[i]) + 1e-3 * scale);
        x[i] -= held.contains(i) ? 0 : change[i];
      }
      // A multiple solution is approached slowly, and never with small steps.
      if (isSmall || count == MOST_STEPS - 1) {
        Optional<double[]> exact = exactNear(x, scale, held);
        if (exact.isPresent()) {
          return exact;
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Moves a positive start towards a positive equilibrium, by solving rate / state = 0 for the
   * logarithms. That removes the equilibria with a state at zero, which attract most starts.
   */
  double[] towardsInterior(double[] start) {
    double[] x = start.clone();
    for (int count = 0; count < MOST_INTERIOR_STEPS; count++) {
      Linear linear = linearised(x, List.of());
      for (int i = 0; i < x.length; i++) {
        int row = i;
        if (totals.stream().noneMatch(total -> total.row == row)) {
          linear.jacobian().add(i, i, -linear.residual()[i] / x[i]);
        }
      }
      if (!Field.isFinite(linear.residual()) || !Field.isFinite(linear.jacobian().data)) {
        break;
      }
      double[] change = step(linear, x).change();
      double largest = 0;
      for (int i = 0; i < x.length; i++) {
        double share = change[i] / x[i];
        largest = Math.max(largest, Math.abs(share));
        x[i] *= StrictMath.exp(-Math.max(-1.5, Math.min(1.5, share)));
      }
      if (!(largest > 1e-4)) {
        break;
      }
    }
    return x;
  }

  boolean isSingular(double[] x) {
    Linear linear = linearised(x, List.of());
    return Field.isFinite(linear.jacobian().data) && step(linear, x).isSingular();
  }

  private Optional<double[]> exactNear(double[] x, double scale, List<Integer> held) {
    for (double share : NEGLIGIBLE) {
      double[] tidy = Arrays.stream(x).map(v -> Math.abs(v) <= share * scale ? 0 : v).toArray();
      if (standsStill(tidy, held)) {
        return Optional.of(tidy);
      }
    }
    return Optional.empty();
  }

  private boolean standsStill(double[] x, List<Integer> held) {
    double[] rates = field.rates(x);
    double[] sizes = field.magnitudes(x);
    DMatrixRMaj jacobian = field.jacobian(x);
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < x.length; j++) {
        sizes[i] += x[j] == 0 ? 0 : Math.abs(jacobian.get(i, j) * x[j]);
      }
      if (!(Double.isFinite(rates[i]) && Math.abs(rates[i]) <= RESIDUAL * sizes[i])) {
        return false;
      }
    }
    return totals.stream()
        .filter(total -> !total.involvesOnly(held))
        .allMatch(total -> Math.abs(total.excess(x)) <= 10 * RESIDUAL * total.magnitude(x));
  }

  private Linear linearised(double[] x, List<Integer> held) {
    int n = x.length;
    double[] residual = field.rates(x);
    DMatrixRMaj jacobian = field.jacobian(x);
    for (int state : held) {
      residual[state] = 0;
      Arrays.fill(jacobian.data, state * n, (state + 1) * n, 0);
      jacobian.set(state, state, 1);
    }
    for (Total total : totals) {
      if (!total.involvesOnly(held)) {
        int row = held.contains(total.row) ? total.lastStateOutside(held) : total.row;
        residual[row] = total.excess(x);
        System.arraycopy(total.gradient(x), 0, jacobian.data, row * n, n);
      }
    }
    for (int state : held) {
      IntStream.range(0, n).filter(i -> i != state).forEach(i -> jacobian.set(i, state, 0));
    }
    return new Linear(residual, jacobian);
  }

  /** Solves in relative terms; where that is singular, with the least relative change. */
  private static Step step(Linear linear, double[] x) {
    int n = x.length;
    double floor = 1e-7 * Field.scale(x);
    double[] units = Arrays.stream(x).map(v -> Math.max(Math.abs(v), floor)).toArray();
    DMatrixRMaj matrix = linear.jacobian();
    DMatrixRMaj right = new DMatrixRMaj(linear.residual());
    CommonOps_DDRM.multCols(matrix, units);
    for (int i = 0; i < n; i++) {
      double largest = Field.scale(Arrays.copyOfRange(matrix.data, i * n, (i + 1) * n));
      right.data[i] /= largest;
      for (int j = 0; j < n; j++) {
        matrix.data[i * n + j] /= largest;
      }
    }
    DMatrixRMaj change = new DMatrixRMaj(n, 1);
    LUDecompositionAlt_DDRM factors = new LUDecompositionAlt_DDRM();
    LinearSolverLu_DDRM solver = new LinearSolverLu_DDRM(factors);
    boolean isSingular = !solver.setA(matrix) || hasTinyPivot(matrix, factors.getLU());
    if (isSingular) {
      var leastSquares = LinearSolverFactory_DDRM.pseudoInverse(true);
      if (Field.isFinite(matrix.data) && leastSquares.setA(matrix)) {
        leastSquares.solve(right, change);
      }
    } else {
      solver.solve(right, change);
    }
    CommonOps_DDRM.multRows(units, change);
    return new Step(change.data, isSingular);
  }

  private static boolean hasTinyPivot(DMatrixRMaj matrix, DMatrixRMaj factors) {
    for (int j = 0; j < matrix.numCols; j++) {
      double largest = 0;
      for (int i = 0; i < matrix.numRows; i++) {
        largest = Math.max(largest, Math.abs(matrix.get(i, j)));
      }
      if (!(Math.abs(factors.get(j, j)) > SINGULAR_PIVOT * largest)) {
        return true;
      }
    }
    return false;
  }
}
