package lagwise.analysis.internal.ensemble;

import java.util.Arrays;
import java.util.Optional;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/**
 * Finds out whether a member failed only because atol left a small state uncontrolled, by solving
 * it once more with a far smaller atol.
 */
final class FailureRetry {
  private static final double ATOL_FACTOR = 1e-6;

  private FailureRetry() {}

  /** Returns advice if that helps within the budget, or in as many steps as the failure took. */
  static Optional<String> advice(
      MemberRunner runner, long member, double[] inputs, Outcome outcome, long budget) {
    SolverSettings settings = runner.settings();
    long tried = outcome.steps() + outcome.rejectedSteps();
    // A smaller atol means more steps, and cannot mend inputs that are impossible.
    if (settings.step().isPresent()
        || settings.atol() == 0
        || tried == 0
        || outcome.status() == Status.TOO_MANY_STEPS
        || outcome.status() == Status.STIFF) {
      return Optional.empty();
    }
    double wanted =
        Math.min(ATOL_FACTOR * settings.atol(), settings.rtol() * smallestStart(runner));
    String atol = MessageFormats.rounded(wanted, 1);
    Times span = runner.times();
    SolverSettings smaller =
        settings
            .withAtol(Double.parseDouble(atol))
            .withMaxSteps(Math.min(settings.maxSteps(), Math.max(budget, tried)));
    Times end = Times.at(span.from(), span.until(), span.until());
    if (Sample.solveOne(runner.with(smaller, end), inputs).outcome.status().isFailure()) {
      return Optional.empty();
    }
    return Optional.of(
        (runner.inputs().isEmpty() ? "the solve" : "member " + member)
            + " does not fail with a smaller atol, so a state is too small for its atol; try withAtol("
            + atol
            + ")");
  }

  /** Returns the smallest size, other than 0, with which a state starts. */
  private static double smallestStart(MemberRunner runner) {
    return Arrays.stream(runner.definition().inputValues())
        .skip(runner.definition().system().parameters().size())
        .map(Math::abs)
        .filter(size -> size > 0)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }
}
