package lagwise.analysis.internal.accuracy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.internal.accuracy.Comparison.Pair;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;
import org.jspecify.annotations.Nullable;

/**
 * Checks a model without noise by solving a sample at the run's tolerances and at smaller ones.
 *
 * <p>A spot check samples members during a run, and solves as many again as its budget allows. If
 * that is none, or none gets to the end, the run's own result for one member is compared with a
 * solve on another mesh. That costs about as much as the member did, and still shows a gross error.
 */
public final class ToleranceCheck extends SampleCheck {
  private static final int MAX_MEMBERS = 16;
  private static final int ESTIMATE_MEMBERS = 32;
  private static final int ESTIMATE_MIN_STEPS = 2000;

  /** Tolerances bound the local error. In a sound run the global error is a few dozen of those. */
  private static final double ESTIMATE_TOLERANCES = 100;

  /** The two further solves together take about this many times the member's own steps. */
  private static final int TIGHT_CHECK_COST = 5;

  /** What a member's fixed step in a full tile costs, as a fraction of a lone adaptive one. */
  private static final double FIXED_STEP_COST = 0.01;

  /** A discontinuity may move by this multiple of rtol times the elapsed time. */
  private static final double TIME_SHIFT_IN_RTOLS = 10;

  /** If the budget allows, a reference takes this many steps, to resolve what longer ones miss. */
  private static final int MIN_STEPS = 1000;

  /**
   * Halves the error of a second-order method. A factor nearer 1 would halve that of a higher order
   * only in the asymptotic regime, which a step that barely resolves a pulse has not reached.
   */
  private static final double STEP_FACTOR = Math.sqrt(0.5);

  /** A member's count leaves out the explicit steps that it took before it proved stiff. */
  private static final int STEPS_TO_PROVE_STIFF = 30_000;

  /** Fewer members than this are quicker one by one than in the run's wide tile. */
  private static final int MIN_MEMBERS_IN_TILE = 4;

  /**
   * A sampled member of the run.
   *
   * @param result has no rows if the run's series were not kept
   */
  private record Sampled(long number, MemberResult result, boolean hasSeries) {}

  private final long runSize;
  private final boolean wholeSpan;
  private final long[] sampleIndices;
  private final double timeShift;
  private final Comparison comparison;
  private final List<Sampled> sample = new ArrayList<>();
  private @Nullable Sampled firstFailure;
  private long runSteps;

  /** Prepares to check a run of this many members. */
  public ToleranceCheck(MemberRunner runner, long runSize, boolean wholeSpan) {
    super(runner);
    this.runSize = runSize;
    this.wholeSpan = wholeSpan;
    sampleIndices = sampleIndices(MAX_MEMBERS, runSize);
    timeShift = Math.min(TIME_SHIFT_IN_RTOLS * settings.rtol(), 1e-4);
    comparison = new Comparison(runner, MAX_TOLERANCES, timeShift, checkedTimes);
  }

  /** Estimates the global error as the difference from solves at much smaller tolerances. */
  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    ToleranceCheck check = new ToleranceCheck(runner, population.size(), true);
    return check.estimate(population.members(sampleIndices(ESTIMATE_MEMBERS, population.size())));
  }

  private ErrorEstimate estimate(List<Population.SampledMember> members) {
    // Too few output times would not show each state's magnitude.
    Times grid = Times.span(span.from(), span.until());
    DoubleStream more = Arrays.stream(grid.toArray());
    Times times = span.count() < grid.count() ? union(span.until(), span.toArray(), more) : span;
    double rtol = ReferenceSettings.tightened(settings).rtol();
    double maxStep = (span.until() - span.from()) / ESTIMATE_MIN_STEPS;
    MemberRunner tight = runner.with(ReferenceSettings.independent(settings, rtol, maxStep), times);
    Comparison strict = new Comparison(runner, ESTIMATE_TOLERANCES, 0, span.toArray());
    for (Population.SampledMember member : members) {
      MemberResult result = runner.with(settings, times).solveOne(member.inputs());
      Pair pair = new Pair(member.number(), result, tight.solveOne(member.inputs()));
      strict.compareValues(pair);
      strict.compareStatuses(pair);
    }
    List<Diagnostic> warnings = new ArrayList<>(strict.warning().stream().toList());
    if (rtol > settings.rtol() / 50) {
      String why = "rtol is too near the rounding error for the second solve to be much better";
      warnings.add(Code.RTOL_NEAR_ROUNDING.of(why));
    }
    return new ErrorEstimate(
        members.size(), rtol, strict.differences(), Diagnostic.texts(warnings));
  }

  /** Checks a single solve. Without its solution, the check may have to repeat the solve. */
  public static CheckResult check(
      MemberRunner runner, Outcome outcome, @Nullable Solution solution, boolean wholeSpan) {
    ToleranceCheck checker = new ToleranceCheck(runner, 1, wholeSpan);
    double[] none = {};
    MemberResult result =
        solution == null
            ? new MemberResult(none, outcome, none, 0, none, none)
            : MemberResult.of(solution, checker.checkedRows);
    checker.runSteps = result.attemptedSteps();
    checker.keep(new Sampled(0, result, solution != null));
    return checker.check(false);
  }

  /** Takes the batches in order. If a sampled member failed, the next member replaces it. */
  public void add(Batch batch, Members.Numbering numbering) {
    for (int member = 0; member < batch.size(); member++) {
      runSteps += batch.steps(member) + batch.rejectedSteps(member);
      boolean failed = batch.status(member).isFailure();
      int next = sample.size();
      boolean isDue = next < sampleIndices.length && batch.first() + member >= sampleIndices[next];
      if (failed ? firstFailure == null : isDue) {
        MemberResult result = MemberResult.of(batch, member, span, checkedRows);
        keep(new Sampled(numbering.of(batch, member), result, true));
      }
    }
  }

  private void keep(Sampled member) {
    if (member.result.failed()) {
      firstFailure = member;
    } else {
      sample.add(member);
    }
  }

  /** Checks the sample, once the run is over. */
  public CheckResult check(boolean usedVectors) {
    if (sample.isEmpty() || span.until() == span.from()) {
      return result(0, span.until());
    }
    List<Sampled> chosen = affordableMembers();
    double[] reached = chosen.isEmpty() ? new double[0] : checkTightly(chosen, usedVectors);
    double covered = span.until();
    if (wholeSpan) {
      for (int i = 0; i < reached.length; i++) {
        covered = Math.min(covered, checkToEnd(chosen.get(i), reached[i]));
      }
    } else {
      covered = checkToEnd(sample.get(0), Arrays.stream(reached).max().orElse(span.from()));
    }
    return result(Math.max(1, chosen.size()), covered);
  }

  private CheckResult result(int members, double covered) {
    Optional<Diagnostic> warning = comparison.warning();
    if (warning.isEmpty() && firstFailure != null) {
      warning =
          Advice.forFailure(runner, firstFailure.number, firstFailure.result, (long) budget());
    }
    return result(members, covered, warning);
  }

  /** Returns how many steps the tight check may attempt, in all its solves together. */
  private double budget() {
    long maxSteps = Math.max(settings.maxSteps(), SolverSettings.defaults().maxSteps());
    return wholeSpan
        ? 10.0 * sampleIndices.length * maxSteps
        : stepBudget((double) runSteps, settings.step().isPresent() ? FIXED_STEP_COST : 1);
  }

  private List<Sampled> affordableMembers() {
    double mean =
        sample.stream().mapToLong(one -> one.result.attemptedSteps()).average().orElseThrow();
    int count = (int) Math.min(sample.size(), budget() / (TIGHT_CHECK_COST * Math.max(1, mean)));
    return IntStream.range(0, count).mapToObj(i -> sample.get(i * sample.size() / count)).toList();
  }

  /** Compares members with tighter solves by the run's method, and returns how far each got. */
  private double[] checkTightly(List<Sampled> chosen, boolean usedVectors) {
    boolean inTile = chosen.size() >= MIN_MEMBERS_IN_TILE;
    Vectors vectors = usedVectors && inTile ? Vectors.ON : Vectors.OFF;
    SolverSettings same = settings.withThreads(1).withVectors(vectors);
    long allowed = (long) (budget() / chosen.size() * (TIGHT_CHECK_COST - 1) / TIGHT_CHECK_COST);
    SolverSettings tight =
        adaptive(same, spotCheckRtol(), allowed / 4).withMaxSteps(Math.max(1, allowed));
    double[][] inputs = chosen.stream().map(one -> one.result.inputs()).toArray(double[][]::new);
    // Claiming the run's size selects the kernels that the run has warmed up.
    Members members =
        new Members(inputs.length, () -> MemberSource.asIf(inTile ? runSize : 1, inputs));
    Times times = comparedTimes();
    List<MemberResult> results = runner.with(same, times).solve(members);
    List<MemberResult> references = runner.with(tight, times).solve(members);
    return IntStream.range(0, chosen.size())
        .mapToDouble(i -> compare(chosen.get(i), results.get(i), references.get(i)))
        .toArray();
  }

  /** Tries other meshes until a check covers the span, and returns the time that it covers. */
  private double checkToEnd(Sampled member, double reached) {
    double covered = reached;
    MemberResult own = member.hasSeries ? member.result : null;
    long steps = member.result.attemptedSteps();
    for (SolverSettings other : otherMeshes(Math.max(MIN_STEPS, steps), steps / 2)) {
      if (covered < span.until()) {
        own = own == null ? solve(member, settings) : own;
        covered = Math.max(covered, compare(member, own, solve(member, other)));
      }
    }
    return covered;
  }

  /**
   * Returns settings to try in turn. The first is {@link ReferenceSettings#independent} of the run,
   * but may need too many steps. The second may only halve the run's error.
   */
  private List<SolverSettings> otherMeshes(long steps, long minSteps) {
    double rtol = Math.max(settings.rtol() / 2, ReferenceSettings.MIN_RTOL / 10);
    if (settings.step().isPresent()) {
      return List.of(
          adaptive(settings, rtol, minSteps / 4).withMaxSteps(steps / 2),
          settings.withStep(STEP_FACTOR * settings.step().getAsDouble()).withMaxSteps(4 * steps));
    }
    long enough = 4 * steps + STEPS_TO_PROVE_STIFF;
    return List.of(
        adaptive(settings, rtol, minSteps).withMaxSteps(2 * steps),
        withMethodOf(settings, ReferenceSettings.tightened(settings, rtol, 0.5))
            .withMaxSteps(enough));
  }

  /** Returns independent settings that take at least {@code min(minSteps, MIN_STEPS)} steps. */
  private SolverSettings adaptive(SolverSettings same, double rtol, long minSteps) {
    double maxStep =
        (span.until() - span.from()) / (double) Math.max(1, Math.min(MIN_STEPS, minSteps));
    return withMethodOf(same, ReferenceSettings.independent(same, rtol, maxStep));
  }

  /** Prefers the run's method, whose kernels are compiled. Those of a fixed step cannot adapt. */
  private static SolverSettings withMethodOf(SolverSettings same, SolverSettings other) {
    boolean fixed = same.step().isPresent();
    return other
        .withMethod(fixed && same.method() != Method.STIFF ? Method.DP5 : same.method())
        .withSwitchWhenStiff(same.switchesWhenStiff())
        .withVectors(fixed ? Vectors.OFF : same.vectors());
  }

  private MemberResult solve(Sampled member, SolverSettings chosen) {
    return runner.with(chosen, comparedTimes()).solveOne(member.result.inputs());
  }

  /** Compares two solves of a member, and returns the time up to which that checks it. */
  private double compare(Sampled member, MemberResult result, MemberResult reference) {
    Pair pair = new Pair(member.number, result, reference);
    comparison.compareValues(pair);
    return switch (reference.outcome().status()) {
      // Running out of steps or digits says nothing about how the true solution ends.
      case TOO_MANY_STEPS, STIFF, STEP_TOO_SMALL, HISTORY_LIMIT, TOO_MANY_JUMPS ->
          reference.outcome().time();
      default -> {
        comparison.compareStatuses(pair);
        yield span.until();
      }
    };
  }

  /** Returns the checked times, each with two close neighbours, and a grid to show magnitudes. */
  private Times comparedTimes() {
    double from = span.from();
    int points = span.count() < maxTimes / 2 ? maxTimes : 0;
    double[] grid = new double[points];
    Arrays.setAll(grid, i -> from + (span.until() - from) * i / (points - 1));
    DoubleFunction<DoubleStream> withNeighbours =
        t -> DoubleStream.of(t - timeShift * (t - from), t, t + timeShift * (t - from));
    return union(span.until(), grid, Arrays.stream(checkedTimes).flatMap(withNeighbours));
  }
}
