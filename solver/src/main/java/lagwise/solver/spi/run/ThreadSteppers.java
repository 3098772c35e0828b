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
import lagwise.solver.internal.system.ChainChoice;
import lagwise.solver.internal.system.LinearChain;
import lagwise.solver.internal.tile.MemberStore;
import org.jspecify.annotations.Nullable;

/**
 * One thread's steppers for a job, and which member goes to which. Most jobs need only one. Others
 * are borrowed when a member proves stiff, or when its gamma laws need other chains.
 */
final class ThreadSteppers {
  private record Waiting(Batch batch, int member) {}

  /** A stepper, and the members that wait for its lanes. */
  private record Line(
      StepperPlan plan, List<LinearChain> chains, Stepper stepper, Queue<Waiting> waiting) {}

  private final StepperPool pool;
  private final StepperPlan plan;
  private final Job job;
  private final double[] outputTimes;
  private final List<Line> lines = new ArrayList<>();
  private final Map<List<LinearChain>, Line> ordinary = new HashMap<>();
  private final Map<List<LinearChain>, Optional<Line>> stiff = new HashMap<>();
  private final double[] inputs;

  /** The queue of every member, if the system has no linear chains to select. */
  private final @Nullable Line only;

  ThreadSteppers(StepperPool pool, StepperPlan plan, Job job, double[] outputTimes) {
    this.pool = pool;
    this.plan = plan;
    this.job = job;
    this.outputTimes = outputTimes;
    boolean chooses = pool.chainChoice.isPresent();
    inputs = chooses ? pool.equations.inputs.given(job.times(), job.given()) : new double[0];
    only = chooses ? null : ordinary(List.of());
  }

  /** Starts a member, and returns its stepper if that is now full. None may be full before. */
  @Nullable Stepper start(Batch batch, int member) {
    Stepper stepper = (only != null ? only : choose(batch, member)).stepper;
    stepper.start(batch, member);
    return stepper.hasFreeLane() ? null : stepper;
  }

  /** Starts the members that wait, and returns a stepper whose lanes are full, if there is one. */
  @Nullable Stepper anyFull() {
    for (int i = lines.size() - 1; i >= 0; i--) {
      Line line = lines.get(i);
      while (line.stepper.hasFreeLane() && !line.waiting.isEmpty()) {
        Waiting next = line.waiting.remove();
        line.stepper.start(next.batch, next.member);
      }
      if (!line.stepper.hasFreeLane()) {
        return line.stepper;
      }
    }
    return null;
  }

  @Nullable Stepper anyBusy() {
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).stepper.isIdle()) {
        return lines.get(i).stepper;
      }
    }
    return null;
  }

  /** Returns whether no stepper has run often enough for the JIT to have compiled its kernels. */
  boolean areCold() {
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).stepper.isCold()) {
        return false;
      }
    }
    return true;
  }

  long bytes() {
    return lines.stream().mapToLong(line -> line.stepper.bytes()).sum();
  }

  void giveBack() {
    lines.forEach(line -> pool.giveBack(line.plan, line.chains, line.stepper));
  }

  private Line choose(Batch batch, int member) {
    for (int i = 0; i < job.varied().size(); i++) {
      inputs[job.varied().get(i)] = batch.input(member, i);
    }
    List<LinearChain> chains =
        pool.chainChoice.orElseThrow().choose(inputs, job.settings(), job.times());
    if (!job.settings().switchesWhenStiff() || !ChainChoice.areStiff(chains)) {
      return ordinary(chains);
    }
    Optional<Line> line = stiff(chains);
    if (line.isEmpty()) {
      return ordinary(List.of());
    }
    batch.markStiff(member);
    return line.get();
  }

  private Line ordinary(List<LinearChain> chains) {
    Line line = ordinary.get(chains);
    if (line == null) {
      line = open(plan, chains, pool.borrow(plan, chains));
      line.stepper.handStiffMembersTo((store, member) -> takeStiff(chains, store, member));
      ordinary.put(chains, line);
    }
    return line;
  }

  private Optional<Line> stiff(List<LinearChain> chains) {
    return stiff.computeIfAbsent(
        chains,
        absent -> pool.borrowStiff(plan, chains).map(found -> open(plan.stiff(), chains, found)));
  }

  /** Queues a member to be solved again by the stiff method, if that accepts the equations. */
  private boolean takeStiff(List<LinearChain> chains, MemberStore store, int member) {
    Optional<Line> line = stiff(chains);
    if (line.isPresent() && store instanceof Batch batch) {
      batch.markStiff(member);
      return line.get().waiting.add(new Waiting(batch, member));
    }
    return false;
  }

  private Line open(StepperPlan builtTo, List<LinearChain> chains, Stepper stepper) {
    stepper.prepare(job.settings(), job.times(), outputTimes, job.given(), job.varied());
    Line line = new Line(builtTo, chains, stepper, new ArrayDeque<>());
    lines.add(line);
    return line;
  }
}
