package lagwise.analysis.internal.accuracy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.internal.accuracy.Comparison.Pair;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Estimates the global error as the difference from solves at much smaller tolerances. */
public final class GlobalError {
  private static final int SAMPLE_SIZE = 32;

  /** A reference solve takes at least this many steps, to resolve what longer steps pass over. */
  private static final int MIN_STEPS = 2000;

  /** Tolerances bound the local error. In a sound run the global error is a few dozen of those. */
  private static final double MAX_TOLERANCES = 100;

  private GlobalError() {}

  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    Map<Long, double[]> sample =
        population.inputs(CheckLimits.sampleIndices(SAMPLE_SIZE, population.size()));
    Times own = runner.times();
    Times grid = Times.span(own.from(), own.until());
    // Too few output times would not show each state's magnitude.
    Times times =
        own.count() >= grid.count()
            ? own
            : CheckLimits.union(runner, own.until(), own.toArray(), Arrays.stream(grid.toArray()));
    SolverSettings settings = runner.settings();
    double rtol = ReferenceSettings.tightened(settings).rtol();
    SolverSettings tight =
        ReferenceSettings.independent(settings, rtol, (times.until() - times.from()) / MIN_STEPS);
    Comparison comparison = new Comparison(runner, MAX_TOLERANCES, 0, runner.times().toArray());
    sample.forEach(
        (member, inputs) -> {
          MemberResult result = runner.with(settings, times).solveOne(inputs);
          Pair pair = new Pair(member, result, runner.with(tight, times).solveOne(inputs));
          comparison.compareValues(pair);
          comparison.compareStatuses(pair);
        });
    List<Diagnostic> warnings = new ArrayList<>(comparison.warning().stream().toList());
    if (rtol > settings.rtol() / 50) {
      warnings.add(
          Code.RTOL_NEAR_ROUNDING.of(
              "rtol is too near the rounding error for the second solve to be much better"));
    }
    return new ErrorEstimate(
        sample.size(), rtol, comparison.differences(), Diagnostic.texts(warnings));
  }
}
