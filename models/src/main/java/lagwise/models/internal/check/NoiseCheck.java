package lagwise.models.internal.check;

import java.util.List;
import java.util.Set;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Diffusion;

/** Checks that white noise occurs only in right-hand sides, linearly and without a delay. */
final class NoiseCheck {
  private NoiseCheck() {}

  /** Checks one equation's right-hand side. */
  static void equation(CheckContext context, ElementBinding equation, Expr derivative) {
    if (!context.uses(derivative, Variable.Kind.NOISE)) {
      return;
    }
    Set<Expr> noisy = Exprs.dependents(List.of(derivative), Diffusion::isNoise);
    if (noisy.stream().anyMatch(node -> node.is(Op.PAST))) {
      throw context.error(
          equation.token(),
          "the equation of '{}' has a noise that is delayed, or is in a delay; let the noise drive a state, and use that",
          equation.name());
    }
    if (!Diffusion.isLinear(derivative, noisy)) {
      throw context.error(
          equation.token(),
          "the equation of '{}' is not linear in its noises; a noise may only be added, or multiplied by something without noise, as in x' = -x + sigma*x*W",
          equation.name());
    }
  }

  /** Refuses the delayed derivative of a state with noise, which is itself a delayed noise. */
  static void delayedDerivatives(CheckContext context, DelaySystem system) {
    for (Expr past : context.delays()) {
      if (past.is(Op.PAST)
          && past.argument(0) instanceof Variable variable
          && Delays.isDerivative(variable)) {
        DelaySystem.State state = system.states().get(variable.index());
        if (context.uses(state.derivative(), Variable.Kind.NOISE)) {
          throw context.errorAtDelay(
              past,
              "'{}' has noise in its equation, so it has no derivative to delay; let the noise drive another state, and use that",
              state.name());
        }
      }
    }
  }
}
