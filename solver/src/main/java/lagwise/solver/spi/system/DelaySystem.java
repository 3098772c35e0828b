package lagwise.solver.spi.system;

import java.util.List;
import java.util.Optional;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;

/**
 * A checked system of delay equations, with every name resolved to a variable.
 *
 * <p>Its <em>inputs</em>, which a job may set or vary, are numbered: the parameters first, then the
 * states' initial values. Defaults may use other parameters, initial values and the start of the
 * span, in any order but without a cycle.
 *
 * @param events in the order in which those at one time run
 * @param maxDelay how far back the model promises to look at most, in terms of parameters
 */
public record DelaySystem(
    List<Parameter> parameters,
    List<State> states,
    List<Event> events,
    Optional<Expr> maxDelay,
    Optional<JavaRhs> javaRhs) {

  private static final double SMALL_STATES = 6;
  private static final double SMALL_OPERATIONS = 100;

  /** An integral over the past visits some dozens of segments at every stage. */
  private static final double COST_OF_INTEGRALS = 100;

  /** A parameter. It follows its default, also after events, until it is itself set. */
  public record Parameter(String name, Expr defaultValue) {}

  /**
   * A state.
   *
   * @param initial the default of its value at the start
   * @param history its value before the start, in terms of the time, initial values and the
   *     parameters as they are at the start
   */
  public record State(
      String name, Expr derivative, Expr initial, Expr history, boolean nonnegative) {}

  /** Returns whether any derivative has a noise in it. */
  public boolean hasNoise() {
    return Exprs.postOrder(derivatives()).stream().anyMatch(Diffusion::isNoise);
  }

  /** Returns about how many steps of a small model one of its steps costs, without any chains. */
  public double stepCost() {
    List<Expr> nodes = Exprs.postOrder(derivatives());
    boolean integrates = nodes.stream().anyMatch(Delays::isDistributed);
    double size = Math.max(states.size() / SMALL_STATES, nodes.size() / SMALL_OPERATIONS);
    return Math.max(1, size) * (integrates ? COST_OF_INTEGRALS : 1);
  }

  public List<Expr> derivatives() {
    return states.stream().map(State::derivative).toList();
  }

  public int inputCount() {
    return parameters.size() + states.size();
  }
}
