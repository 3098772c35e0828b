package lagwise.analysis.internal.accuracy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.SpotCheck;
import lagwise.analysis.SpotCheck.Extent;
import lagwise.analysis.internal.accuracy.Comparison.Pair;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;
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
 * Samples a few members during a run, and afterwards solves them again over the whole span.
 *
 * <p>As many as the budget allows are solved twice more: with the run's settings, and with smaller
 * tolerances. If that is none, or none gets to the end, the run's own result for one member is
 * compared with a solve on another mesh. That costs about as much as the member did, and still
 * shows a gross error.
 */
public final class SpotChecker {
  private static final int MAX_MEMBERS = 16;

  /** An error of more tolerances than this draws a warning. */
  static final double MAX_TOLERANCES = 1000;

  /** The two further solves together take about this many times the member's own steps. */
  private static final int TIGHT_CHECK_COST = 5;

  /** A discontinuity may move by this multiple of rtol times the elapsed time. */
  private static final double TIME_SHIFT_IN_RTOLS = 10;

  /** If the budget allows, a reference takes this many steps, to resolve what longer ones miss. */
  private static final int MIN_STEPS = 1000;

  /** Fewer members than this are quicker one by one than in the run's wide tile. */
  private static final int MIN_MEMBERS_IN_TILE = 4;

  /**
   * A sampled member of the run.
   *
   * @param result has no rows if the run's series were not kept
   */
  private record Sampled(long number, MemberResult result, boolean hasSeries) {}

  private final MemberRunner runner;
  private final long runSize;
  private final boolean wholeSpan;
  private final long[] sampleIndices;
  private final Times span;
  private final double timeShift;
  private final Comparison comparison;
  private final List<Sampled> sample = new ArrayList<>();
  private @Nullable Sampled firstFailure;
  private long runSteps;

  /** Prepares to check a run of this many members. */
  public SpotChecker(MemberRunner runner, long runSize, Extent extent) {
    this.runner = runner;
    this.runSize = runSize;
    span = runner.times();
    wholeSpan = extent == Extent.WHOLE_SPAN;
    sampleIndices = CheckLimits.sampleIndices(MAX_MEMBERS, runSize);
    timeShift = Math.min(TIME_SHIFT_IN_RTOLS * runner.settings().rtol(), 1e-4);
    comparison =
        new Comparison(runner, MAX_TOLERANCES, timeShift, CheckLimits.checkedTimes(runner));
  }

  /** Checks a single solve. Without its solution, the check may have to repeat the solve. */
  public static SpotCheck check(
      MemberRunner runner, Outcome outcome, @Nullable Solution solution, Extent extent) {
    double[] none = {};
    MemberResult result =
        solution == null
            ? new MemberResult(none, outcome, none, 0, none, none)
            : MemberResult.of(solution, CheckLimits.checkedRows(runner));
    SpotChecker checker = new SpotChecker(runner, 1, extent);
    checker.runSteps = result.attemptedSteps();
    checker.keep(new Sampled(0, result, solution != null));
    return checker.check(false);
  }

  /** Takes the batches in order. If a sampled member failed, the next member replaces it. */
  public void add(Batch batch, Members.Numbering numbering) {
    for (int member = 0; member < batch.size(); member++) {
      runSteps += batch.steps(member) + batch.rejectedSteps(member);
      boolean failed = batch.status(member).isFailure();
      if (failed ? firstFailure == null : isDue(batch.first() + member)) {
        MemberResult result = MemberResult.of(batch, member, span, CheckLimits.checkedRows(runner));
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

  private boolean isDue(long index) {
    return sample.size() < sampleIndices.length && index >= sampleIndices[sample.size()];
  }

  /** Checks the sample, once the run is over. */
  public SpotCheck check(boolean usedVectors) {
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

  private SpotCheck result(int members, double covered) {
    Optional<Diagnostic> warning = comparison.warning();
    if (warning.isEmpty() && firstFailure != null) {
      warning =
          Advice.forFailure(runner, firstFailure.number, firstFailure.result, (long) budget());
    }
    return CheckLimits.result(members, covered, span, warning);
  }

  /** Returns how many steps the tight check may attempt, in all its solves together. */
  private double budget() {
    long maxSteps = Math.max(runner.settings().maxSteps(), SolverSettings.defaults().maxSteps());
    return wholeSpan
        ? 10.0 * sampleIndices.length * maxSteps
        : CheckLimits.stepBudget(runner, (double) runSteps);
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
    SolverSettings same = runner.settings().withThreads(1).withVectors(vectors);
    long allowed = (long) (budget() / chosen.size() * (TIGHT_CHECK_COST - 1) / TIGHT_CHECK_COST);
    SolverSettings tight =
        adaptive(same, CheckLimits.spotCheckRtol(same), allowed / 4)
            .withMaxSteps(Math.max(1, allowed));
    double[][] inputs = chosen.stream().map(one -> one.result.inputs()).toArray(double[][]::new);
    // Claiming the run's size selects the kernels that the run has warmed up.
    Members members =
        new Members(0, inputs.length, () -> MemberSource.asIf(inTile ? runSize : 1, inputs));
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
        own = own == null ? solve(member, runner.settings()) : own;
        covered = Math.max(covered, compare(member, own, solve(member, other)));
      }
    }
    return covered;
  }

  /**
   * Returns settings to try in turn. The first is {@link ReferenceSettings#independent} of the run,
   * but may need too many steps. The second only halves the run's error.
   */
  private List<SolverSettings> otherMeshes(long steps, long minSteps) {
    SolverSettings same = runner.settings();
    double rtol = Math.max(same.rtol() / 2, ReferenceSettings.MIN_RTOL / 10);
    if (same.step().isPresent()) {
      double factor = Math.pow(0.5, 1.0 / same.method().order());
      return List.of(
          adaptive(same, rtol, minSteps / 4).withMaxSteps(steps / 2),
          same.withStep(factor * same.step().getAsDouble()).withMaxSteps(4 * steps));
    }
    return List.of(
        adaptive(same, rtol, minSteps).withMaxSteps(2 * steps),
        withMethodOf(same, ReferenceSettings.tightened(same, rtol, 0.5)).withMaxSteps(4 * steps));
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

  private MemberResult solve(Sampled member, SolverSettings settings) {
    return runner.with(settings, comparedTimes()).solveOne(member.result.inputs());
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
    double[] checked =
        Arrays.stream(CheckLimits.checkedTimes(runner))
            .flatMap(
                t -> DoubleStream.of(t - timeShift * (t - from), t, t + timeShift * (t - from)))
            .toArray();
    int maxTimes = CheckLimits.maxTimes(runner);
    int points = span.count() < maxTimes / 2 ? maxTimes : 0;
    DoubleStream grid =
        IntStream.range(0, points)
            .mapToDouble(i -> from + (span.until() - from) * i / (points - 1));
    return CheckLimits.union(runner, span.until(), checked, grid);
  }
}
