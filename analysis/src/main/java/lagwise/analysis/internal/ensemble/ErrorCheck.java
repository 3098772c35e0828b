package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.internal.members.Population;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Estimates the global error by solving some members again with a much tighter tolerance. */
public final class ErrorCheck {
  private static final int SAMPLE = 32;
  private static final double TIGHTENING = 1e-4;
  private static final double LOOSEST_REFERENCE = 1e-10;
  static final double TIGHTEST_RTOL = 1e-14;

  /** A second solve has an atol so far below the run's that it follows what the run lost. */
  private static final double ATOL_TIGHTENING = 1e-6;

  /** It takes at least so many steps, to see what longer ones pass over. */
  private static final int LOOKS = 2000;

  /** Tolerances bound each step's error, and a sound run adds up a few dozen of those. */
  private static final double FAR_ABOVE = 100;

  private ErrorCheck() {}

  public static ErrorEstimate of(MemberRunner runner, Population population) {
    Map<Long, double[]> sample = population.inputs(Sample.spread(SAMPLE, population.size()));
    Times asked = runner.times();
    double[] shown = asked.toArray();
    SolverSettings settings = runner.settings();
    double rtol = tightened(settings).rtol();
    MemberRunner plain = runner.with(settings, withRoundTimes(asked));
    MemberRunner precise =
        runner.with(wary(settings, rtol, (asked.until() - asked.from()) / LOOKS), plain.times());
    Comparison comparison =
        new Comparison(runner, FAR_ABOVE, 0, time -> Arrays.binarySearch(shown, time) >= 0);
    sample.forEach(
        (number, inputs) -> {
          Sample.Solved found = Sample.solveOne(plain, inputs);
          Sample.Solved reference = Sample.solveOne(precise, inputs);
          comparison.add(number, inputs, found, reference);
          comparison.addEndings(number, found, reference);
        });
    List<String> warnings = new ArrayList<>(comparison.warning().stream().toList());
    if (rtol > settings.rtol() / 50) {
      warnings.add("rtol is too near the rounding error for the second solve to be much better");
    }
    return new ErrorEstimate(sample.size(), rtol, comparison.differences(), List.copyOf(warnings));
  }

  /**
   * Returns settings for a second solve that shares the run's blind spots in neither step nor atol.
   */
  static SolverSettings wary(SolverSettings settings, double rtol, double longestStep) {
    SolverSettings tight = tightened(settings, rtol, ATOL_TIGHTENING);
    return longestStep > 0 ? tight.withMaxStep(Math.min(longestStep, settings.maxStep())) : tight;
  }

  // A few output times say little of how large a state gets.
  private static Times withRoundTimes(Times times) {
    Times round = Times.span(times.from(), times.until());
    if (times.count() >= round.count()) {
      return times;
    }
    DoubleStream both =
        DoubleStream.concat(Arrays.stream(times.toArray()), Arrays.stream(round.toArray()));
    return Times.at(times.from(), times.until(), both.toArray());
  }

  /** Returns settings whose error is far below that of these. */
  public static SolverSettings tightened(SolverSettings settings) {
    double rtol =
        Math.max(TIGHTEST_RTOL, Math.min(LOOSEST_REFERENCE, settings.rtol() * TIGHTENING));
    return tightened(settings, rtol, Math.min(1, rtol / settings.rtol()));
  }

  /**
   * Returns adaptive {@code dop853}, or the stiff method, at this rtol, with every atol multiplied
   * by the factor.
   */
  public static SolverSettings tightened(SolverSettings settings, double rtol, double factor) {
    SolverSettings tight =
        settings
            .withMethod(settings.method() == Method.STIFF ? Method.STIFF : Method.DOP853)
            .withSwitchWhenStiff(settings.switchesWhenStiff())
            .withAdaptiveStep()
            .withRtol(rtol)
            .withAtol(settings.atol() * factor)
            .withMaxSteps(Math.max(settings.maxSteps(), SolverSettings.defaults().maxSteps()));
    for (String state : settings.stateAtol().keySet()) {
      tight = tight.withAtol(state, settings.atol(state) * factor);
    }
    return tight;
  }
}
