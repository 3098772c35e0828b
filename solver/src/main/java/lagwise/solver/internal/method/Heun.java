package lagwise.solver.internal.method;

import java.util.List;
import java.util.OptionalInt;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.spi.system.Diffusion;

/**
 * Heun's method, the explicit trapezoidal rule, extended to Itô noise. Both stages add the same
 * Brownian increments, times the factors at the step's start. That has weak order 2 for additive
 * noise, and the orders of Euler-Maruyama otherwise (Kloeden and Platen, Numerical Solution of
 * Stochastic Differential Equations, 1992, section 15.1). The dense output is linear, since a path
 * is not smooth.
 *
 * @param halvings how often the noise's step was halved along the same Brownian paths
 */
record Heun(int halvings) implements Scheme.Factory {
  private static final Tableau TABLEAU = Tableaus.heun();

  @Override
  public int order() {
    return TABLEAU.order();
  }

  @Override
  public int terms() {
    return 2;
  }

  @Override
  public int trackedOrder() {
    return 1;
  }

  @Override
  public List<Double> lookupNodes() {
    return TABLEAU.lookupNodes();
  }

  @Override
  public boolean estimatesError() {
    return false;
  }

  @Override
  public List<Object> identity() {
    return List.of("heun", halvings);
  }

  @Override
  public Scheme bind(Rows rows, Segment segment, RhsEvaluator rhs) {
    OptionalInt last = rhs.diffusions.stream().mapToInt(Diffusion::noise).max();
    Noise noise =
        last.isEmpty() ? null : new Noise(rows, rhs.noiseFactors, last.getAsInt() + 1, halvings);
    return new RungeKutta(TABLEAU, rows, segment, rhs, noise);
  }
}
