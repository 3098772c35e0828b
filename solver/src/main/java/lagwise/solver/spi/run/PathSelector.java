package lagwise.solver.spi.run;

import java.util.Optional;
import java.util.concurrent.atomic.DoubleAdder;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.step.StepperPlan;

/**
 * Chooses between scalar loops and vectors for one job. They give the same bits, but vector kernels
 * are slow until the JIT has compiled them, which only enough work repays. Adaptive steps cannot be
 * counted in advance, so such a job starts on scalar loops, and changes once it has an estimate.
 */
final class PathSelector {
  /** The steps of a small model that take one thread as long as the vectors' warm-up does. */
  private static final double STEPS_WORTH_VECTORS = 4e6;

  /** A member costs at least as much as this many steps, for its start and its results. */
  private static final double MIN_STEPS = 10;

  /** What a fixed step costs, as a fraction of an adaptive one. */
  private static final double FIXED_STEP_COST = 0.3;

  private static final int MIN_MEMBERS = 4;
  private static final int SCALAR_LANES = 16;

  /** A larger system takes half as many lanes, so that its rows and its past stay in the cache. */
  private static final int MAX_STATES_IN_FULL_TILE = 32;

  private final long members;
  private final int states;
  private final double stepCost;
  private final DoubleAdder engineWork;
  private StepperPlan plan;
  private Optional<String> whyScalar = Optional.of(RunReport.TOO_SHORT);
  private boolean needsEstimate;

  /**
   * Makes the first choice.
   *
   * @param stepCost in steps of a small model, divided by the number of threads
   * @param engineWork the steps of all the engine's jobs, since many short ones repay the warm-up
   *     too
   */
  PathSelector(
      Job job,
      Scheme.Factory method,
      long members,
      int states,
      double stepCost,
      DoubleAdder engineWork) {
    SolverSettings settings = job.settings();
    boolean fixed = settings.step().isPresent();
    this.members = members;
    this.states = states;
    this.stepCost = stepCost;
    this.engineWork = engineWork;
    plan =
        new StepperPlan(
            method, fixed, Integer.highestOneBit((int) Math.min(members, SCALAR_LANES)), false);
    if (settings.vectors() == Vectors.OFF) {
      whyScalar = Optional.of("they were asked for");
    } else if (settings.vectors() == Vectors.ON) {
      useVectors();
    } else if (members >= MIN_MEMBERS) {
      double span = job.times().until() - job.times().from();
      double steps = fixed ? FIXED_STEP_COST * span / settings.step().getAsDouble() : 0;
      needsEstimate = !addWork(MIN_STEPS + steps) && !fixed;
    }
  }

  /** Returns the plan. It changes only before other threads start. */
  StepperPlan plan() {
    return plan;
  }

  Optional<String> whyScalar() {
    return whyScalar;
  }

  boolean needsEstimate() {
    return needsEstimate;
  }

  /** Takes the steps that a member is likely to need, and returns whether the plan has changed. */
  boolean estimate(double steps) {
    needsEstimate = false;
    addWork(steps);
    return plan.vector();
  }

  private boolean addWork(double stepsPerMember) {
    engineWork.add(Math.min(STEPS_WORTH_VECTORS, stepsPerMember * members * stepCost));
    boolean isWorthVectors = engineWork.sum() >= STEPS_WORTH_VECTORS;
    if (isWorthVectors) {
      useVectors();
    }
    return isWorthVectors;
  }

  private void useVectors() {
    whyScalar = KernelCompiler.vectorObstacle();
    if (whyScalar.isEmpty()) {
      int fullTile = Program.MAX_LANES / (states > MAX_STATES_IN_FULL_TILE ? 2 : 1);
      int lanes = members < Program.MAX_LANES / 2 ? KernelCompiler.vectorLength() : fullTile;
      plan = new StepperPlan(plan.method(), plan.fixedStep(), lanes, true);
    }
  }
}
