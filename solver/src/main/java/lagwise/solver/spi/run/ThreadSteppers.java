package lagwise.solver.spi.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import lagwise.solver.internal.step.Stepper;
import lagwise.solver.internal.step.StepperPlan;
import lagwise.solver.internal.system.ChainSelector;
import lagwise.solver.internal.system.LinearChain;
import lagwise.solver.internal.tile.MemberStore;
import org.jspecify.annotations.Nullable;

/**
 * One thread's steppers for a job, and which member goes to which. Most jobs need only one. Others
 * are borrowed when a member proves stiff, or when its gamma distributions need other chains.
 */
final class ThreadSteppers {
  private record Waiting(Batch batch, int member) {}

  /** A stepper, and the members that wait for its lanes. */
  private record StepperQueue(
      StepperPlan plan, List<LinearChain> chains, Stepper stepper, Queue<Waiting> waiting) {}

  private final StepperPool pool;
  private final StepperPlan plan;
  private final Job job;
  private final double[] outputTimes;
  private final List<StepperQueue> queues = new ArrayList<>();
  private final Map<List<LinearChain>, StepperQueue> ordinary = new HashMap<>();
  private final Map<List<LinearChain>, Optional<StepperQueue>> stiff = new HashMap<>();
  private final double[] inputs;

  /** Members that were taken from another path, and have yet to start. */
  private final Queue<Waiting> moved = new ArrayDeque<>();

  private long started;

  /** The queue of every member, if the system has no linear chains to select. */
  private final @Nullable StepperQueue only;

  ThreadSteppers(StepperPool pool, StepperPlan plan, Job job, double[] outputTimes) {
    this.pool = pool;
    this.plan = plan;
    this.job = job;
    this.outputTimes = outputTimes;
    boolean chooses = pool.chainSelector.isPresent();
    inputs = chooses ? pool.equations.inputs.given(job.times(), job.given()) : new double[0];
    only = chooses ? null : ordinary(List.of());
  }

  /** Starts a member, and returns its stepper if that is now full. None may be full before. */
  @Nullable Stepper start(Batch batch, int member) {
    Stepper stepper = (only != null ? only : choose(batch, member)).stepper;
    stepper.start(batch, member);
    started++;
    return stepper.hasFreeLane() ? null : stepper;
  }

  /** Starts the members that wait, and returns a stepper whose lanes are full, if there is one. */
  @Nullable Stepper anyFull() {
    for (int i = queues.size() - 1; i >= 0; i--) {
      StepperQueue queue = queues.get(i);
      while (queue.stepper.hasFreeLane() && !queue.waiting.isEmpty()) {
        Waiting next = queue.waiting.remove();
        queue.stepper.start(next.batch, next.member);
      }
      if (!queue.stepper.hasFreeLane()) {
        return queue.stepper;
      }
    }
    Stepper full = null;
    while (full == null && !moved.isEmpty()) {
      Waiting next = moved.remove();
      full = start(next.batch, next.member);
    }
    return full;
  }

  /** Returns how many members have been solved, with fractions for those under way. */
  double progress() {
    return started
        - queues.stream()
            .mapToDouble(queue -> queue.stepper.remaining() + queue.waiting.size())
            .sum();
  }

  /**
   * Hands all unfinished members over, to be solved from their start, and releases the steppers.
   */
  void moveMembersTo(ThreadSteppers other) {
    for (StepperQueue queue : queues) {
      other.moved.addAll(queue.waiting);
      queue.stepper.evict((store, member) -> other.moved.add(new Waiting((Batch) store, member)));
    }
    release();
  }

  @Nullable Stepper anyBusy() {
    for (int i = 0; i < queues.size(); i++) {
      if (!queues.get(i).stepper.isIdle()) {
        return queues.get(i).stepper;
      }
    }
    return null;
  }

  /** Returns whether no stepper has run often enough for the JIT to have compiled its kernels. */
  boolean areCold() {
    for (int i = 0; i < queues.size(); i++) {
      if (!queues.get(i).stepper.isCold()) {
        return false;
      }
    }
    return true;
  }

  long bytes() {
    return queues.stream().mapToLong(queue -> queue.stepper.bytes()).sum();
  }

  void release() {
    queues.forEach(queue -> pool.release(queue.plan, queue.chains, queue.stepper));
  }

  private StepperQueue choose(Batch batch, int member) {
    for (int i = 0; i < job.varied().size(); i++) {
      inputs[job.varied().get(i)] = batch.input(member, i);
    }
    List<LinearChain> chains =
        pool.chainSelector.orElseThrow().choose(inputs, job.settings(), job.times());
    if (!job.settings().switchesWhenStiff() || !ChainSelector.areStiff(chains)) {
      return ordinary(chains);
    }
    Optional<StepperQueue> queue = stiff(chains);
    if (queue.isEmpty()) {
      return ordinary(List.of());
    }
    batch.markStiff(member);
    return queue.get();
  }

  private StepperQueue ordinary(List<LinearChain> chains) {
    StepperQueue queue = ordinary.get(chains);
    if (queue == null) {
      queue = open(plan, chains, pool.borrow(plan, chains));
      queue.stepper.setStiffHandler((store, member) -> takeStiff(chains, store, member));
      ordinary.put(chains, queue);
    }
    return queue;
  }

  private Optional<StepperQueue> stiff(List<LinearChain> chains) {
    return stiff.computeIfAbsent(
        chains,
        absent -> pool.borrowStiff(plan, chains).map(found -> open(plan.stiff(), chains, found)));
  }

  /** Queues a member to be solved again by the stiff method, if that accepts the equations. */
  private boolean takeStiff(List<LinearChain> chains, MemberStore store, int member) {
    Optional<StepperQueue> queue = stiff(chains);
    if (queue.isPresent() && store instanceof Batch batch) {
      batch.markStiff(member);
      return queue.get().waiting.add(new Waiting(batch, member));
    }
    return false;
  }

  private StepperQueue open(StepperPlan stepperPlan, List<LinearChain> chains, Stepper stepper) {
    stepper.prepare(job.settings(), job.times(), outputTimes, job.given(), job.varied());
    StepperQueue queue = new StepperQueue(stepperPlan, chains, stepper, new ArrayDeque<>());
    queues.add(queue);
    return queue;
  }
}
