package lagwise.analysis.chaos;

import static lagwise.solver.BadInputException.require;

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
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;

/** Refuses the models whose tangent equations would not describe how nearby solutions diverge. */
record LyapunovPreconditions(Definition model) {
  private static final Set<Op> DISCONTINUOUS =
      EnumSet.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR, Op.MOD);

  void check() {
    DelaySystem system = model.system();
    refuseIf(
        system.javaRhs().isPresent(), "its right-hand side is Java code; write the model as text");
    refuseIf(system.hasNoise(), "it has noise; take a copy without the noise");
    system.events().forEach(this::requireTimed);
    List<Expr> dynamics = model.dynamics();
    Set<Expr> stateDependent = Exprs.dependents(dynamics, DirectionalDerivative::isState);
    for (Expr node : Exprs.postOrder(dynamics)) {
      refuseIf(Delays.isDerivative(node), "it is neutral, with a delayed derivative");
      refuseIf(
          stateDependent.contains(node) && isDiscontinuous(node, stateDependent),
          "it switches on a state, by a comparison, sign, floor, mod or table; write the switch"
              + " with min, max, abs or a steep smooth function");
      if (Delays.readsThePast(node)
          && node.arguments().stream().skip(1).anyMatch(stateDependent::contains)) {
        refuseIf(Delays.isDistributed(node), "the bounds of an integral depend on a state");
        // A state-dependent delay needs a differentiable history, which events would break.
        refuseIf(
            !system.events().isEmpty(), "it has both events and a delay that depends on a state");
      }
    }
  }

  void refuseIf(boolean holds, String why) {
    require(
        !holds, "the Lyapunov exponents of {} cannot be computed because {}", model.name(), why);
  }

  private static boolean isDiscontinuous(Expr node, Set<Expr> stateDependent) {
    if (node.is(Op.IF)) {
      return stateDependent.contains(node.arguments().get(0));
    }
    return node instanceof Apply apply
        && (apply.operator() instanceof TableOperator
            || (apply.operator() instanceof Op op && DISCONTINUOUS.contains(op)));
  }

  private void requireTimed(Event event) {
    String subject = "its event '" + event.label() + "' ";
    refuseIf(
        event.trigger() instanceof Event.Crossing,
        subject + "waits for a condition; only events at given times are taken");
    refuseIf(event.stops(), subject + "stops the run");
    for (Event.Assignment assignment : event.assignments()) {
      boolean readsState = DirectionalDerivative.readsState(assignment.value());
      boolean setsState = DirectionalDerivative.isState(assignment.target());
      refuseIf(readsState && !setsState, subject + "sets a parameter from a state");
    }
  }
}
