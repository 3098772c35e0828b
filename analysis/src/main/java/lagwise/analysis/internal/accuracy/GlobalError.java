package lagwise.analysis.internal.accuracy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import lagwise.analysis.ErrorEstimate;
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

  /** A reference solve takes at least so many steps, to resolve what longer steps pass over. */
  private static final int MIN_STEPS = 2000;

  /** Tolerances bound the local error. In a sound run the global error is a few dozen of those. */
  private static final double MAX_TOLERANCES = 100;

  private GlobalError() {}

  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    Map<Long, double[]> sample =
        population.inputs(CheckLimits.sampleIndices(SAMPLE_SIZE, population.size()));
    Times times = withDefaultGrid(runner.times());
    SolverSettings settings = runner.settings();
    double rtol = ReferenceSettings.tightened(settings).rtol();
    SolverSettings tight =
        ReferenceSettings.independent(settings, rtol, (times.until() - times.from()) / MIN_STEPS);
    Comparison comparison = new Comparison(runner, MAX_TOLERANCES, 0, runner.times().toArray());
    sample.forEach(
        (member, inputs) -> {
          MemberResult result = runner.with(settings, times).solveOne(inputs);
          MemberResult reference = runner.with(tight, times).solveOne(inputs);
          comparison.compareValues(member, result, reference);
          comparison.compareStatuses(member, result, reference);
        });
    Findings findings = comparison.findings();
    List<Diagnostic> warnings = new ArrayList<>(findings.warning().stream().toList());
    if (rtol > settings.rtol() / 50) {
      warnings.add(
          Code.RTOL_NEAR_ROUNDING.of(
              "rtol is too near the rounding error for the second solve to be much better"));
    }
    return new ErrorEstimate(
        sample.size(), rtol, findings.differences(), Diagnostic.texts(warnings));
  }

  /** Adds output times if there are too few to show each state's magnitude. */
  private static Times withDefaultGrid(Times times) {
    Times grid = Times.span(times.from(), times.until());
    if (times.count() >= grid.count()) {
      return times;
    }
    DoubleStream both =
        DoubleStream.concat(Arrays.stream(times.toArray()), Arrays.stream(grid.toArray()));
    return Times.at(times.from(), times.until(), both.toArray());
  }
}
