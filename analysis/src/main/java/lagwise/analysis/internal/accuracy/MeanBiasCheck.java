package lagwise.analysis.internal.accuracy;

import java.util.Map;
import java.util.Optional;
import lagwise.analysis.ErrorEstimate.Bias;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.Population.GroupSample;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Tests whether the solver biases a run's means by more than their sampling error, which in a run
 * to a precision can be far below the errors that a spot check allows.
 */
public final class MeanBiasCheck extends SampleCheck {
  private static final int MIN_SAMPLE = 200;

  /** A fixed step can also bias a probability, which only many members show. */
  private static final int MAX_SAMPLE_OF_FIXED_STEP = 5000;

  private MeanBiasCheck(MemberRunner runner) {
    super(runner);
  }

  /**
   * Solves some members of a round again, more accurately.
   *
   * @param allowed by variable, the standard error that a bias must exceed
   */
  public static Optional<Diagnostic> warning(
      MemberRunner runner, Population round, Map<String, Double> allowed) {
    MeanBiasCheck check = new MeanBiasCheck(runner);
    return FinerSolve.of(runner).flatMap(finer -> check.compare(finer, round, allowed));
  }

  private Optional<Diagnostic> compare(
      FinerSolve finer, Population round, Map<String, Double> allowed) {
    long maxSize = settings.step().isPresent() ? MAX_SAMPLE_OF_FIXED_STEP : MIN_SAMPLE;
    long size = Math.max(MIN_SAMPLE, Math.min(maxSize, round.size() / 25));
    Times times =
        checkedTimes.length == span.count()
            ? span
            : Times.at(span.from(), span.until(), checkedTimes);
    MemberRunner coarse = runner.with(settings.withVectors(Vectors.OFF), times);
    StepBias bias = new StepBias(runner, finer.richardsonFactor(), allowed);
    for (GroupSample group : sample(round, size, coarse)) {
      bias.add(coarse, group, coarse.with(finer.settings()));
    }
    return bias.worstSignificant().map(worst -> describe(worst, finer, allowed));
  }

  private static Diagnostic describe(Bias bias, FinerSolve finer, Map<String, Double> allowed) {
    return Code.BIAS_EXCEEDS_SE.of(
        "{} biases {subject} by about {bias:2}, which is more than the sampling error; more members"
            + " will not mend that, so try {}",
        finer.cause(),
        bias.subject(),
        bias.value(),
        finer.remedy(Math.abs(bias.value()) / allowed.getOrDefault(bias.variable(), 0.0)));
  }
}
