package lagwise.solver.spi.run;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Supplier;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.system.InputCheck;
import lagwise.solver.internal.system.LinearChain;
import lagwise.solver.internal.system.MaxDelayBound;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;
import org.jspecify.annotations.Nullable;

/**
 * Solves one system for any number of members. Thread-safe. It keeps its compiled kernels and idle
 * steppers, so later jobs start warm.
 */
public final class Engine {
  private static final int MAX_BATCH_MEMBERS = 256;
  private static final long MAX_MEMBER_NUMBERS = 200_000_000;

  /** What a step with chains costs, as a fraction of one with integrals over the past. */
  private static final double RELATIVE_COST_OF_CHAINS = 0.015;

  /** The share of a network's step that vectors shorten. Reading its links is bound by memory. */
  private static final double VECTOR_SHARE_OF_NETWORKS = 0.2;

  private final DelaySystem system;
  private final Observations observations;
  private final StepperPool pool;
  private final Equations equations;

  private final DoubleAdder work = new DoubleAdder();
  private volatile @Nullable InputCheck check;

  private volatile double stepCost;

  public Engine(DelaySystem system, Observations observations) {
    this.system = system;
    this.observations = observations;
    pool = new StepperPool(system, observations);
    equations = pool.equations;
  }

  /** Returns what is invalid about a member with these varied inputs, if anything is. */
  public Optional<String> findInvalidInput(Job job, double[] varied) {
    InputCheck known = check;
    if (known == null) {
      known = new InputCheck(equations);
      check = known;
    }
    return known.findInvalidInput(job.times(), job.given(), job.varied(), varied);
  }

  /** Returns an upper bound on every delay, in terms of the inputs; infinite if there is none. */
  public Expr maxDelay() {
    return MaxDelayBound.of(equations);
  }

  /** Returns whether a node is a parameter that events change, directly or through its default. */
  public boolean isChangedByEvents(Expr node) {
    return equations.inputs.changes(node);
  }

  /** Returns about how many steps of a small model a step costs, for the job's given inputs. */
  public double stepCost(Job job) {
    if (stepCost == 0) {
      stepCost = system.stepCost();
    }
    if (pool.chainSelector.isEmpty()) {
      return stepCost;
    }
    double[] inputs = equations.inputs.given(job.times(), job.given());
    List<LinearChain> chains = pool.chainSelector.get().choose(inputs, job.settings(), job.times());
    return chains.isEmpty() ? stepCost : RELATIVE_COST_OF_CHAINS * stepCost;
  }

  /**
   * Solves every member of the source and hands the results to the reducer.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  public <P> RunReport run(Job job, MemberSource source, Reducer<P> reducer) {
    int maxCapacity = batchCapacity(job);
    long members = Math.max(1, source.expectedMembers());
    int capacity = (int) Math.min(maxCapacity, Math.max(members, 8));
    int wanted = (int) Math.min(job.settings().threads(), (members - 1) / capacity + 1);
    Scheme.Factory method =
        equations.isNoisy() ? Scheme.Factory.forNoise(job.settings()) : job.method();
    double share = equations.network.isEmpty() ? 1 : VECTOR_SHARE_OF_NETWORKS;
    double cost = members == 1 ? 0 : share * stepCost(job) / wanted;
    PathSelector path = new PathSelector(job, method, members, equations.stateCount(), cost, work);
    int lanes = path.needsEstimate() ? Program.MAX_LANES : path.plan().lanes();
    HeapBudget budget = new HeapBudget(memberNumbers(job), capacity, lanes);
    int threads = budget.threads(wanted);
    Supplier<Batch> batches = () -> new Batch(capacity, job, observations);
    BatchScheduler<P> scheduler =
        new BatchScheduler<>(source, reducer, batches, budget.batches(threads));
    double[] times = Arrays.copyOf(job.times().toArray(), job.times().count() + 1);
    times[times.length - 1] = Double.POSITIVE_INFINITY;
    scheduler.run(
        threads,
        () ->
            new Worker<>(scheduler, path, plan -> new ThreadSteppers(pool, plan, job, times))
                .run());
    int vectorBits = path.plan().vector() ? KernelCompiler.vectorLength() * Double.SIZE : 0;
    return new RunReport(
        scheduler.members(),
        scheduler.stiffMembers(),
        scheduler.threads(),
        vectorBits,
        path.whyScalar());
  }

  /** Checks the job. The size depends on it alone, so statistics merge alike everywhere. */
  private int batchCapacity(Job job) {
    SolverSettings settings = job.settings();
    if (equations.isNoisy()) {
      checkNoiseSettings(settings);
    }
    require(
        settings.step().isPresent() || job.method().estimatesError(),
        "{method} has no error estimate, so it needs a fixed step: give {}",
        settings.method().label(),
        Setting.STEP);
    List<String> states = system.states().stream().map(DelaySystem.State::name).toList();
    for (String name : settings.stateAtol().keySet()) {
      require(
          states.stream().anyMatch(state -> state.equals(name) || state.startsWith(name + "[")),
          "an atol is given for '{state}', but the states are {}",
          name,
          String.join(", ", states));
    }
    long numbers = memberNumbers(job);
    require(
        numbers <= MAX_MEMBER_NUMBERS,
        "one member's outputs would be {count} numbers, and the limit is 200,000,000; ask for fewer times",
        numbers);
    // Members with tangents run long, so even a few hundred are worth sharing among the threads.
    boolean runsLong = system.events().stream().anyMatch(event -> event.tangents().isPresent());
    int maxMembers = runsLong ? Program.MAX_LANES : MAX_BATCH_MEMBERS;
    return (int) Math.max(1, Math.min(maxMembers, HeapBudget.BATCH_NUMBERS / (numbers + 1)));
  }

  private long memberNumbers(Job job) {
    return (long) job.times().count() * observations.series().size();
  }

  /** Settings that name no method leave the choice to the solver, which takes Heun's. */
  private static void checkNoiseSettings(SolverSettings settings) {
    require(
        settings.method() == Method.HEUN || settings.switchesWhenStiff(),
        "{method} cannot take noise: leave out {}, and give {}",
        settings.method().label(),
        Setting.METHOD,
        Setting.STEP);
    require(
        settings.step().isPresent(),
        "a model with noise needs a fixed step: give {}, such as a hundredth of its shortest delay or time scale",
        Setting.STEP);
  }
}
