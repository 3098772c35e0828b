package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.SpotCheck;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/**
 * Picks a few members as a run goes by, and afterwards solves them again over the whole span.
 *
 * <p>As many as the budget allows are solved twice more: as the run did, and more tightly. If that
 * is none, or none gets to the end, the run's own result for one member is compared with a solve on
 * another mesh. That costs about as much as the member did, and still shows a gross error.
 */
public final class SpotChecker {
  private static final int MAX_MEMBERS = 16;
  private static final double FAR_ABOVE = 1000;
  private static final double TIGHTENING = 0.01;

  /** Both solves of the tight check take about this many times the steps that the member took. */
  private static final int TIGHT_CHECK_COST = 5;

  /** A jump may move by this many times rtol of the elapsed time. */
  private static final double SHIFT = 10;

  /** A run's own steps make the kernels warmer, so a small one's check may take as many again. */
  private static final double MIN_BUDGET = 30_000;

  private static final double MAX_BUDGET_OF_SMALL_RUN = 250_000;
  private static final double FRACTION_OF_LARGE_RUN = 0.02;

  /** Where it can afford to, a second solve takes so many steps, to see what longer ones miss. */
  private static final int MIN_STEPS = 1000;

  /** Fewer members than this are quicker one by one than in the run's wide tile. */
  private static final int MIN_MEMBERS_IN_TILE = 4;

  private static final int MAX_TIMES = 200;
  private static final int MAX_CELLS = 20_000;

  /** A member of the run, with its results at the shown times if they were kept. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pick(long number, double[] inputs, Outcome outcome, Sample.@Nullable Solved own) {
    long tried() {
      return outcome.steps() + outcome.rejectedSteps();
    }
  }

  private final MemberRunner runner;
  private final long size;
  private final SpotCheck.Extent extent;
  private final long[] wanted;
  private final List<Pick> picks = new ArrayList<>();
  private @Nullable Pick firstFailure;
  private long steps;

  public SpotChecker(MemberRunner runner, long size, SpotCheck.Extent extent) {
    this.runner = runner;
    this.size = size;
    this.extent = extent;
    wanted = Sample.spread(MAX_MEMBERS, size);
  }

  /** Takes the batches in order. A member that failed has its warning, and the next stands in. */
  void add(Batch batch, Members.Numbering numbering) {
    int width = runner.inputs().size();
    for (int member = 0; member < batch.size(); member++) {
      steps += batch.steps(member) + batch.rejectedSteps(member);
      boolean failed = batch.status(member).isFailure();
      if (failed ? firstFailure == null : isWanted(batch.first() + member)) {
        keep(
            new Pick(
                numbering.of(batch, member),
                Arrays.copyOfRange(batch.inputs(), member * width, (member + 1) * width),
                batch.outcome(member),
                new Sample.Solved(runner, batch, member, shownRows(runner))));
      }
    }
  }

  /** Takes a single solve. Without its solution, the check must solve it once more. */
  public void add(Outcome outcome, @Nullable Solution solution) {
    Sample.Solved own = solution == null ? null : new Sample.Solved(solution, shownRows(runner));
    Pick pick = new Pick(0, new double[0], outcome, own);
    steps += pick.tried();
    keep(pick);
  }

  private void keep(Pick pick) {
    if (pick.outcome.status().isFailure()) {
      firstFailure = pick;
    } else {
      picks.add(pick);
    }
  }

  private boolean isWanted(long index) {
    return picks.size() < wanted.length && index >= wanted[picks.size()];
  }

  /** Checks the sample of a run that is over, and that did or did not use vectors. */
  public SpotCheck check(boolean vectors) {
    Times span = runner.times();
    if (picks.isEmpty() || span.until() == span.from()) {
      return new SpotCheck(0, OptionalDouble.empty(), failureAdvice());
    }
    double[] shown = shownTimes(runner);
    Comparison comparison =
        new Comparison(runner, FAR_ABOVE, shift(), time -> Arrays.binarySearch(shown, time) >= 0);
    List<Pick> chosen = affordablePicks();
    double[] reached = chosen.isEmpty() ? new double[0] : checkTightly(chosen, vectors, comparison);
    double covered;
    if (extent == SpotCheck.Extent.WHOLE_SPAN) {
      covered = span.until();
      for (int i = 0; i < reached.length; i++) {
        covered = Math.min(covered, finish(chosen.get(i), reached[i], comparison));
      }
    } else {
      covered = finish(picks.get(0), Arrays.stream(reached).max().orElse(span.from()), comparison);
    }
    return new SpotCheck(
        Math.max(1, chosen.size()),
        covered == span.until() ? OptionalDouble.empty() : OptionalDouble.of(covered),
        comparison.warning().or(this::failureAdvice));
  }

  private Optional<String> failureAdvice() {
    Pick failed = firstFailure;
    return failed == null
        ? Optional.empty()
        : FailureRetry.advice(
            runner, failed.number, failed.inputs, failed.outcome, (long) budget());
  }

  /** Returns how many steps the tight check may try, in all its solves together. */
  private double budget() {
    return extent == SpotCheck.Extent.WHOLE_SPAN
        ? 10.0
            * wanted.length
            * Math.max(runner.settings().maxSteps(), SolverSettings.defaults().maxSteps())
        : affordableSteps(runner, (double) steps);
  }

  /** Returns how many steps the check of a run of so many may take. */
  static double affordableSteps(MemberRunner runner, double steps) {
    double weight = runner.stepCost(tighter(runner.settings()));
    double small = Math.max(MIN_BUDGET / weight, Math.min(steps, MAX_BUDGET_OF_SMALL_RUN / weight));
    return Math.max(small, FRACTION_OF_LARGE_RUN * steps);
  }

  private static double tighter(SolverSettings settings) {
    return Math.max(ErrorCheck.TIGHTEST_RTOL, Math.min(1e-6, settings.rtol() * TIGHTENING));
  }

  private List<Pick> affordablePicks() {
    double mean = picks.stream().mapToLong(Pick::tried).average().orElseThrow();
    int count = (int) Math.min(picks.size(), budget() / (TIGHT_CHECK_COST * Math.max(1, mean)));
    return IntStream.range(0, count).mapToObj(i -> picks.get(i * picks.size() / count)).toList();
  }

  /** Compares members with tighter solves by the run's method, and returns how far each got. */
  private double[] checkTightly(List<Pick> chosen, boolean vectors, Comparison comparison) {
    boolean inTile = chosen.size() >= MIN_MEMBERS_IN_TILE;
    SolverSettings same =
        runner.settings().withThreads(1).withVectors(vectors && inTile ? Vectors.ON : Vectors.OFF);
    long allowed = (long) (budget() / chosen.size() * (TIGHT_CHECK_COST - 1) / TIGHT_CHECK_COST);
    SolverSettings tight =
        adaptive(same, tighter(same), allowed / 4).withMaxSteps(Math.max(1, allowed));
    double[][] inputs = chosen.stream().map(Pick::inputs).toArray(double[][]::new);
    Times times = comparedTimes();
    List<Sample.Solved> found = Sample.solve(runner.with(same, times), inTile ? size : 1, inputs);
    List<Sample.Solved> precise =
        Sample.solve(runner.with(tight, times), inTile ? size : 1, inputs);
    return IntStream.range(0, chosen.size())
        .mapToDouble(i -> compare(chosen.get(i), found.get(i), precise.get(i), comparison))
        .toArray();
  }

  /** Takes a check that has reached some time to the end, on other meshes, and says how far. */
  private double finish(Pick pick, double reached, Comparison comparison) {
    double covered = reached;
    Sample.Solved own = pick.own;
    for (SolverSettings other : otherMeshes(Math.max(MIN_STEPS, pick.tried()), pick.tried() / 2)) {
      if (covered < runner.times().until()) {
        own = own == null ? solve(pick, runner.settings()) : own;
        covered = Math.max(covered, compare(pick, own, solve(pick, other), comparison));
      }
    }
    return covered;
  }

  /**
   * Returns settings to try in turn. The first shares the run's blind spots in neither step nor
   * atol, but may need too many steps. The second only halves the run's error.
   */
  private List<SolverSettings> otherMeshes(long tried, long minSteps) {
    SolverSettings same = runner.settings();
    double rtol = Math.max(same.rtol() / 2, ErrorCheck.TIGHTEST_RTOL / 10);
    if (same.step().isPresent()) {
      double shorter = Math.pow(0.5, 1.0 / Scheme.Factory.of(same.method()).order());
      return List.of(
          adaptive(same, rtol, minSteps / 4).withMaxSteps(tried / 2),
          same.withStep(shorter * same.step().getAsDouble()).withMaxSteps(4 * tried));
    }
    return List.of(
        adaptive(same, rtol, minSteps).withMaxSteps(2 * tried),
        withMethodOf(same, ErrorCheck.tightened(same, rtol, 0.5)).withMaxSteps(4 * tried));
  }

  /** Returns adaptive steps at an rtol and a far smaller atol, and at least so many if few. */
  private SolverSettings adaptive(SolverSettings same, double rtol, long minSteps) {
    double span = runner.times().until() - runner.times().from();
    double longest = span / (double) Math.max(1, Math.min(MIN_STEPS, minSteps));
    return withMethodOf(same, ErrorCheck.wary(same, rtol, longest));
  }

  /** The run's own method has warm kernels. A fixed step has none that can be used. */
  private static SolverSettings withMethodOf(SolverSettings same, SolverSettings other) {
    boolean fixed = same.step().isPresent();
    return other
        .withMethod(fixed && same.method() != Method.STIFF ? Method.DP5 : same.method())
        .withSwitchWhenStiff(same.switchesWhenStiff())
        .withVectors(fixed ? Vectors.OFF : same.vectors());
  }

  private Sample.Solved solve(Pick pick, SolverSettings settings) {
    return Sample.solveOne(runner.with(settings, comparedTimes()), pick.inputs);
  }

  /** Returns how far the second solve got, or the span's end if its ending tells of the model. */
  private double compare(
      Pick pick, Sample.Solved found, Sample.Solved second, Comparison comparison) {
    comparison.add(pick.number, pick.inputs, found, second);
    if (gaveOut(second)) {
      return second.outcome.time();
    }
    comparison.addEndings(pick.number, found, second);
    return runner.times().until();
  }

  /** Returns whether a solve ended for want of steps or digits, which says nothing of the model. */
  private static boolean gaveOut(Sample.Solved solved) {
    return switch (solved.outcome.status()) {
      case TOO_MANY_STEPS, STIFF, STEP_TOO_SMALL, HISTORY_LIMIT, TOO_MANY_JUMPS -> true;
      default -> false;
    };
  }

  private static int maxTimes(MemberRunner runner) {
    return Math.max(4, Math.min(MAX_TIMES, MAX_CELLS / (runner.series().size() + 1)));
  }

  /** Returns the indices of the run's output times, or of evenly many of them and the last. */
  private static int[] shownRows(MemberRunner runner) {
    int count = runner.times().count();
    int stride = count / (maxTimes(runner) + 2) + 1;
    return IntStream.iterate(
            (count - 1) % stride, row -> row >= 0 && row < count, row -> row + stride)
        .toArray();
  }

  static double[] shownTimes(MemberRunner runner) {
    return Arrays.stream(shownRows(runner)).mapToDouble(runner.times()::get).toArray();
  }

  /** Returns those times, each between two close neighbours, and a grid that shows the sizes. */
  private Times comparedTimes() {
    double from = runner.times().from();
    double until = runner.times().until();
    DoubleStream shown =
        Arrays.stream(shownTimes(runner))
            .flatMap(
                time ->
                    DoubleStream.of(
                        time - shift() * (time - from), time, time + shift() * (time - from)));
    int missing = runner.times().count() < maxTimes(runner) / 2 ? maxTimes(runner) : 0;
    DoubleStream grid =
        IntStream.range(0, missing).mapToDouble(i -> from + (until - from) * i / (missing - 1));
    return Times.at(
        from,
        until,
        DoubleStream.concat(shown, grid).filter(time -> time >= from && time <= until).toArray());
  }

  private double shift() {
    return Math.min(SHIFT * runner.settings().rtol(), 1e-4);
  }
}
