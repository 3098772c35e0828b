package lagwise.solver.spi.run;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.solver.BadInputException;
import lagwise.solver.internal.step.Stepper;
import lagwise.solver.internal.step.StepperPlan;
import lagwise.solver.internal.system.ChainSelector;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.system.LinearChain;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;

/** Builds a system's steppers, and keeps the idle ones for later jobs. Thread-safe. */
final class StepperPool {
  /** The equations with gamma-distributed delays as integrals, not as linear chains. */
  final Equations equations;

  final Optional<ChainSelector> chainSelector;

  private final Observations observations;
  private final KernelCompiler compiler = new KernelCompiler();
  private final Map<List<LinearChain>, Equations> chained = new ConcurrentHashMap<>();
  private final Map<List<Object>, Queue<Stepper>> idle = new ConcurrentHashMap<>();
  private final Set<List<LinearChain>> refusedByStiff = ConcurrentHashMap.newKeySet();

  StepperPool(DelaySystem system, Observations observations) {
    this.observations = observations;
    equations = new Equations(system, observations);
    chainSelector = ChainSelector.of(equations);
  }

  Stepper borrow(StepperPlan plan, List<LinearChain> chains) {
    Stepper stepper = idle(plan, chains).poll();
    return stepper != null ? stepper : plan.build(equations(chains), compiler);
  }

  /** Returns a stepper like the plan's but with the stiff method, if that takes the equations. */
  Optional<Stepper> borrowStiff(StepperPlan plan, List<LinearChain> chains) {
    try {
      return refusedByStiff.contains(chains)
          ? Optional.empty()
          : Optional.of(borrow(plan.stiff(), chains));
    } catch (BadInputException refusal) {
      // The member goes on as it would with an explicit method, and may end with the status STIFF.
      refusedByStiff.add(chains);
      return Optional.empty();
    }
  }

  void release(StepperPlan plan, List<LinearChain> chains, Stepper stepper) {
    if (stepper.isIdle()) {
      stepper.release();
      idle(plan, chains).add(stepper);
    }
  }

  private Equations equations(List<LinearChain> chains) {
    return chains.isEmpty()
        ? equations
        : chained.computeIfAbsent(
            chains,
            absent -> chainSelector.orElseThrow().rewrite(equations.system, observations, chains));
  }

  private Queue<Stepper> idle(StepperPlan plan, List<LinearChain> chains) {
    return idle.computeIfAbsent(
        List.of(plan.identity(), chains), absent -> new ConcurrentLinkedQueue<>());
  }
}
