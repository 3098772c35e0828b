package lagwise.analysis.chaos;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;

/** Refuses the models whose tangent equations would not describe how nearby solutions diverge. */
final class LyapunovPreconditions {
  private static final Set<Op> DISCONTINUOUS =
      EnumSet.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR, Op.MOD);

  private LyapunovPreconditions() {}

  static void check(Definition model) {
    DelaySystem system = model.system();
    if (system.javaRhs().isPresent()) {
      throw refusal(model, "its right-hand side is Java code; write the model as text");
    }
    if (system.hasNoise()) {
      throw refusal(model, "it has noise; take a copy without the noise");
    }
    system.events().forEach(event -> requireTimed(model, event));
    List<Expr> dynamics = model.dynamics();
    Set<Expr> stateDependent = Exprs.dependents(dynamics, DirectionalDerivative::isState);
    for (Expr node : Exprs.postOrder(dynamics)) {
      if (Delays.isDerivative(node)) {
        throw refusal(model, "it is neutral, with a delayed derivative");
      }
      if (!stateDependent.contains(node)) {
        continue;
      }
      if (isDiscontinuous(node, stateDependent)) {
        throw refusal(
            model,
            "it switches on a state, by a comparison, sign, floor, mod or table; write the switch"
                + " with min, max, abs or a steep smooth function");
      }
      if (Delays.readsThePast(node)
          && node.arguments().stream().skip(1).anyMatch(stateDependent::contains)) {
        requireSmoothPast(model, node);
      }
    }
  }

  static BadInputException refusal(Definition model, String why) {
    return new BadInputException(
        "the Lyapunov exponents of " + model.name() + " cannot be computed because " + why);
  }

  private static boolean isDiscontinuous(Expr node, Set<Expr> stateDependent) {
    if (node.is(Op.IF)) {
      return stateDependent.contains(node.arguments().get(0));
    }
    return node instanceof Apply apply
        && (apply.operator() instanceof TableOperator
            || (apply.operator() instanceof Op op && DISCONTINUOUS.contains(op)));
  }

  /** A state-dependent delay needs a differentiable history, which events would break. */
  private static void requireSmoothPast(Definition model, Expr node) {
    if (Delays.isDistributed(node)) {
      throw refusal(model, "the bounds of an integral depend on a state");
    }
    if (!model.system().events().isEmpty()) {
      throw refusal(model, "it has both events and a delay that depends on a state");
    }
  }

  private static void requireTimed(Definition model, Event event) {
    String subject = "its event '" + event.label() + "' ";
    if (event.trigger() instanceof Event.Crossing) {
      throw refusal(model, subject + "waits for a condition; only events at given times are taken");
    }
    if (event.stops()) {
      throw refusal(model, subject + "stops the run");
    }
    for (Event.Assignment assignment : event.assignments()) {
      if (!DirectionalDerivative.isState(assignment.target())
          && DirectionalDerivative.readsState(assignment.value())) {
        throw refusal(model, subject + "sets a parameter from a state");
      }
    }
  }
}
