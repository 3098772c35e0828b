package lagwise.analysis.internal.accuracy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.Population.GroupSample;
import lagwise.analysis.internal.members.Population.SampledMember;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Solves a sample of a run again: the members, steps and output times that it may use. */
abstract class SampleCheck {
  /** The check of a small run may take as many steps as the run, within these bounds. */
  private static final double MIN_STEPS = 30_000;

  private static final double MAX_STEPS_OF_SMALL_RUN = 250_000;
  private static final double FRACTION_OF_LARGE_RUN = 0.02;
  private static final int MAX_TIMES = 200;
  private static final int MAX_CELLS = 20_000;
  private static final int MIN_PER_GROUP = 16;
  private static final int MAX_GROUPS = 16;
  private static final int MAX_KEPT_VALUES = 2_000_000;

  /** In a spot check, an error of more tolerances than this draws a warning. */
  static final double MAX_TOLERANCES = 1000;

  final MemberRunner runner;
  final SolverSettings settings;
  final Times span;
  final int maxTimes;

  /** The indices of the run's output times, thinned evenly if need be, with the last. */
  final int[] checkedRows;

  final double[] checkedTimes;

  SampleCheck(MemberRunner runner) {
    this.runner = runner;
    settings = runner.settings();
    span = runner.times();
    maxTimes = Math.max(4, Math.min(MAX_TIMES, MAX_CELLS / (runner.series().size() + 1)));
    int count = span.count();
    int stride = count / (maxTimes + 2) + 1;
    checkedRows =
        IntStream.range(0, count).filter(row -> (count - 1 - row) % stride == 0).toArray();
    checkedTimes = Arrays.stream(checkedRows).mapToDouble(span::get).toArray();
  }

  /** Returns the ascending indices of a fixed pseudo-random sample of a run's members. */
  static long[] sampleIndices(int maxCount, long members) {
    return LongStream.range(0, Math.min(maxCount, members))
        .map(i -> SplitMix64.permute(0, i, members))
        .sorted()
        .toArray();
  }

  /**
   * Returns about this many members from some of the groups, if the solver's results for them fit
   * in memory.
   */
  static List<GroupSample> sample(Population population, long size, MemberRunner solver) {
    long maxPerGroup = Math.max(MIN_PER_GROUP, MAX_KEPT_VALUES / Math.max(1, solver.cells()));
    long groups = Math.max(1, Math.min(MAX_GROUPS, size / MIN_PER_GROUP));
    return population.sample((int) groups, size, maxPerGroup);
  }

  static List<MemberResult> solve(MemberRunner runner, List<SampledMember> sample) {
    double[][] inputs = sample.stream().map(SampledMember::inputs).toArray(double[][]::new);
    long[] paths = sample.stream().mapToLong(SampledMember::numberInGroup).toArray();
    return runner.solve(Members.of(inputs, paths));
  }

  /**
   * Returns how many steps the spot check of a run of this many steps may take.
   *
   * @param relativeCost what a step of the run costs, as a fraction of one of the check
   */
  double stepBudget(double runSteps, double relativeCost) {
    double cost = runner.stepCost(spotCheckRtol());
    double small = Math.max(MIN_STEPS / cost, Math.min(runSteps, MAX_STEPS_OF_SMALL_RUN / cost));
    return Math.max(small, FRACTION_OF_LARGE_RUN * relativeCost * runSteps);
  }

  double spotCheckRtol() {
    return tighterRtol(settings);
  }

  static double tighterRtol(SolverSettings settings) {
    return Math.max(ReferenceSettings.MIN_RTOL, Math.min(1e-6, settings.rtol() * 0.01));
  }

  /** Returns a span from the run's start, with the output times of both sets that lie in it. */
  Times union(double until, double[] times, DoubleStream more) {
    double from = span.from();
    DoubleStream both = DoubleStream.concat(Arrays.stream(times), more);
    return Times.at(from, until, both.filter(time -> time >= from && time <= until).toArray());
  }

  /** Returns the result of a spot check that has covered the span up to a time. */
  CheckResult result(int members, double until, Optional<Diagnostic> warning) {
    OptionalDouble end = until == span.until() ? OptionalDouble.empty() : OptionalDouble.of(until);
    return new CheckResult(members, end, warning);
  }
}
