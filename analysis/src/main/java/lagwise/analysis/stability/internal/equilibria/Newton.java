package lagwise.analysis.stability.internal.equilibria;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.Numerics;
import lagwise.analysis.stability.internal.equations.Total;
import lagwise.analysis.stability.internal.equations.VectorField;
import org.ejml.data.DMatrixRMaj;

/** Solves for states that stand still and keep the conserved totals, whatever their scales. */
public final class Newton {
  private static final int MAX_STEPS = 60;
  private static final int MAX_INTERIOR_STEPS = 40;
  private static final double SINGULAR_PIVOT = 1e-12;

  /** States below these shares of their own scale are tried as exact zeros. */
  private static final double[] NEGLIGIBLE = {0, 1e-30, 1e-20, 1e-10};

  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Linear(double[] residual, DMatrixRMaj jacobian) {
    boolean isFinite() {
      return Numerics.isFinite(residual) && Numerics.isFinite(jacobian.data);
    }
  }

  public final VectorField field;
  public final List<Total> totals;
  final Standstill standstill;

  public Newton(VectorField field) {
    this(field, Total.of(field));
  }

  public Newton(VectorField field, List<Total> totals) {
    this.field = field;
    this.totals = totals;
    standstill = new Standstill(field);
  }

  Optional<double[]> from(double[] start) {
    return from(start, List.of());
  }

  /** Returns the equilibrium that Newton's method reaches with some states held fixed. */
  public Optional<double[]> from(double[] start, List<Integer> held) {
    double[] x = start.clone();
    double[] scales = new double[x.length];
    Arrays.setAll(scales, i -> Math.max(Math.abs(start[i]), field.units[i]));
    double limit = 1e15 * Numerics.scale(scales);
    for (int count = 0; count < MAX_STEPS && Numerics.scale(x) < limit; count++) {
      Linear linear = linearised(x, held);
      boolean isStuck = !linear.isFinite();
      boolean isSmall = true;
      double[] change = isStuck ? new double[x.length] : step(linear, x);
      for (int i = 0; i < x.length; i++) {
        isSmall &= Math.abs(change[i]) <= 1e-9 * (Math.abs(x[i]) + 1e-3 * scales[i]);
        x[i] -= held.contains(i) ? 0 : change[i];
      }
      // A multiple solution is approached slowly, and never with small steps.
      if (isSmall || count == MAX_STEPS - 1) {
        Optional<double[]> exact = exactNear(x, scales, held);
        if (exact.isPresent() || isStuck) {
          return exact.filter(y -> !standstill.isSpurious(y));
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
    for (int count = 0; count < MAX_INTERIOR_STEPS; count++) {
      Linear linear = linearised(x, List.of());
      for (int i = 0; i < x.length; i++) {
        int row = i;
        if (totals.stream().noneMatch(total -> total.row == row)) {
          linear.jacobian().add(i, i, -linear.residual()[i] / x[i]);
        }
      }
      if (!linear.isFinite()) {
        break;
      }
      double[] change = step(linear, x);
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
    return linear.isFinite() && scaled(linear, x).isSingular(SINGULAR_PIVOT);
  }

  /** Makes negligible states exact zeros, unless that leads to another equilibrium. */
  private Optional<double[]> exactNear(double[] x, double[] scales, List<Integer> held) {
    double[] best = null;
    double[] tried = null;
    for (int level = 0; level <= NEGLIGIBLE.length; level++) {
      double[] tidy = x.clone();
      double largest = Numerics.scale(scales);
      for (int i = 0; i < x.length; i++) {
        double least = level < NEGLIGIBLE.length ? NEGLIGIBLE[level] * scales[i] : 1e-10 * largest;
        tidy[i] = Math.abs(x[i]) <= least ? 0 : x[i];
      }
      if (!Arrays.equals(tidy, tried)
          && standsStill(tidy, held)
          && (best == null || standstill.holdsBetween(best, tidy))) {
        best = tidy;
      }
      tried = tidy;
    }
    return Optional.ofNullable(best);
  }

  private boolean standsStill(double[] x, List<Integer> held) {
    double allowed = 10 * Standstill.RESIDUAL;
    return standstill.holdsAt(x)
        && totals.stream()
            .filter(total -> !total.involvesOnly(held))
            .allMatch(total -> Math.abs(total.excess(x)) <= allowed * total.magnitude(x));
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
  private double[] step(Linear linear, double[] x) {
    ScaledSystem system = scaled(linear, x);
    return system.isSingular(SINGULAR_PIVOT)
        ? system.leastChange(linear.residual(), Math.ulp(1.0))
        : system.solve(linear.residual());
  }

  /** Measures each state by its size, or near zero by a small share of its unit. */
  private ScaledSystem scaled(Linear linear, double[] x) {
    double[] sizes = new double[x.length];
    Arrays.setAll(sizes, i -> x[i] / field.units[i]);
    double floor = 1e-7 * Math.min(1, Numerics.scale(sizes));
    Arrays.setAll(sizes, i -> Math.max(Math.abs(x[i]), floor * field.units[i]));
    return new ScaledSystem(linear.jacobian(), sizes);
  }
}
