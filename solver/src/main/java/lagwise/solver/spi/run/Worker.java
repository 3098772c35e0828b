package lagwise.solver.spi.run;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import lagwise.solver.internal.step.Stepper;
import lagwise.solver.internal.step.StepperPlan;
import org.jspecify.annotations.Nullable;

/** One thread's loop: keeps its steppers' lanes full, from as many batches as that takes. */
final class Worker<P> {
  private static final long MAX_NANOSECONDS_ALONE = 4_000_000_000L;

  /** This many steps of a tile show how many a member needs. */
  private static final int PILOT_STEPS = 200;

  private final BatchScheduler<P> scheduler;
  private final PathSelector path;
  private final Function<StepperPlan, ThreadSteppers> newSteppers;
  private final List<BatchScheduler.Task<P>> open = new ArrayList<>();
  private BatchScheduler.@Nullable Task<P> current;
  private int nextMember;
  private ThreadSteppers steppers;

  private @Nullable Stepper stepping;

  Worker(
      BatchScheduler<P> scheduler,
      PathSelector path,
      Function<StepperPlan, ThreadSteppers> newSteppers) {
    this.scheduler = scheduler;
    this.path = path;
    this.newSteppers = newSteppers;
    steppers = newSteppers.apply(path.plan());
  }

  /**
   * Works alone until the JIT has compiled the kernels: more threads would only take cores from the
   * JIT. In a small heap it also waits for a member to end, which shows how large the histories
   * grow.
   */
  void run() {
    if (path.needsEstimate()) {
      choosePath();
    }
    long began = System.nanoTime();
    boolean measuring = scheduler.isShortOfHeap();
    boolean running = true;
    while (running
        && (measuring || steppers.areCold())
        && System.nanoTime() - began < MAX_NANOSECONDS_ALONE) {
      running = !scheduler.isCancelled() && advance();
      measuring = measuring && stepping != null && !stepping.hasFreeLane();
    }
    scheduler.startWorkers(steppers.bytes());
    while (!scheduler.isCancelled() && advance()) {}
    steppers.release();
  }

  /** The members that are under way start again if the path changes, and so get the same bits. */
  private void choosePath() {
    int steps = 0;
    while (steps < PILOT_STEPS && !scheduler.isCancelled() && advance()) {
      steps++;
    }
    if (path.estimate(steps * path.plan().lanes() / Math.max(steppers.progress(), 1e-9))) {
      ThreadSteppers scalar = steppers;
      steppers = newSteppers.apply(path.plan());
      scalar.moveMembersTo(steppers);
      stepping = null;
    }
  }

  // A method of its own, so that the JIT needs no on-stack replacement.
  private boolean advance() {
    if (stepping == null || stepping.hasFreeLane()) {
      deliverFinished();
      stepping = fillLanes();
    }
    if (stepping == null) {
      return !open.isEmpty() || !scheduler.isExhausted();
    }
    stepping.step();
    return true;
  }

  /** Returns a full stepper, or failing that any that has work. */
  private @Nullable Stepper fillLanes() {
    Stepper full = steppers.anyFull();
    while (full == null) {
      if (current == null) {
        // Waiting while holding unfinished work could block the very batch that others wait for.
        current = scheduler.isExhausted() ? null : scheduler.claim(open.isEmpty());
        if (current == null) {
          return steppers.anyBusy();
        }
        open.add(current);
        nextMember = 0;
      }
      full = steppers.start(current.batch, nextMember++);
      current = nextMember < current.batch.size() ? current : null;
    }
    return full;
  }

  private void deliverFinished() {
    for (int i = open.size() - 1; i >= 0; i--) {
      if (open.get(i).batch.isFinished()) {
        scheduler.deliver(open.remove(i));
      }
    }
  }
}
