package lagwise.analysis.internal.accuracy;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import lagwise.analysis.SpotCheck;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** The members, steps and output times that a check may use, and how far it gets with them. */
final class CheckLimits {
  /** The check of a small run may take as many steps as the run, within these bounds. */
  private static final double MIN_STEPS = 30_000;

  private static final double MAX_STEPS_OF_SMALL_RUN = 250_000;
  private static final double FRACTION_OF_LARGE_RUN = 0.02;
  private static final int MAX_TIMES = 200;
  private static final int MAX_CELLS = 20_000;

  private CheckLimits() {}

  /** Returns the ascending indices of a fixed pseudo-random sample of a run's members. */
  static long[] sampleIndices(int maxCount, long members) {
    return LongStream.range(0, Math.min(maxCount, members))
        .map(i -> SplitMix64.permute(0, i, members))
        .sorted()
        .toArray();
  }

  /** Returns how many steps the spot check of a run of this many steps may take. */
  static double stepBudget(MemberRunner runner, double runSteps) {
    double cost = runner.stepCost(spotCheckRtol(runner.settings()));
    double small = Math.max(MIN_STEPS / cost, Math.min(runSteps, MAX_STEPS_OF_SMALL_RUN / cost));
    return Math.max(small, FRACTION_OF_LARGE_RUN * runSteps);
  }

  static double spotCheckRtol(SolverSettings settings) {
    return Math.max(ReferenceSettings.MIN_RTOL, Math.min(1e-6, settings.rtol() * 0.01));
  }

  static int maxTimes(MemberRunner runner) {
    return Math.max(4, Math.min(MAX_TIMES, MAX_CELLS / (runner.series().size() + 1)));
  }

  /** Returns the indices of the run's output times, thinned evenly if need be, with the last. */
  static int[] checkedRows(MemberRunner runner) {
    int count = runner.times().count();
    int stride = count / (maxTimes(runner) + 2) + 1;
    return IntStream.iterate(
            (count - 1) % stride, row -> row >= 0 && row < count, row -> row + stride)
        .toArray();
  }

  static double[] checkedTimes(MemberRunner runner) {
    return Arrays.stream(checkedRows(runner)).mapToDouble(runner.times()::get).toArray();
  }

  /** Returns a span from the run's start, with the output times of both sets that lie in it. */
  static Times union(MemberRunner runner, double until, double[] times, DoubleStream more) {
    double from = runner.times().from();
    DoubleStream both = DoubleStream.concat(Arrays.stream(times), more);
    return Times.at(from, until, both.filter(time -> time >= from && time <= until).toArray());
  }

  /** Returns the result of a spot check that has covered the span up to a time. */
  static SpotCheck result(int members, double until, Times span, Optional<Diagnostic> warning) {
    OptionalDouble end = until == span.until() ? OptionalDouble.empty() : OptionalDouble.of(until);
    return new SpotCheck(members, end, warning.map(Diagnostic::text), warning.stream().toList());
  }
}
