package lagwise.analysis.internal.accuracy;

import static lagwise.diagnostics.text.MessageFormats.round;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/** Chooses the settings to advise when a run is inaccurate or fails. */
final class Advice {
  /** A state below this multiple of its atol may be only rounding noise. */
  static final double NOISE_IN_ATOLS = 1e-5;

  private Advice() {}

  /** Returns what to try, given a reference solve of a member whose error is too large. */
  static Message forError(MemberRunner runner, MemberResult reference) {
    SolverSettings settings = runner.settings();
    if (settings.step().isPresent()) {
      return Message.of(
          "shorten the step, as by {}, or let the method choose its steps",
          Setting.STEP.to(round(settings.step().getAsDouble() / 4, 2)));
    }
    Times span = runner.times();
    double maxStep = Math.min(settings.maxStep() / 4, (span.until() - span.from()) / 2000);
    return Message.of(
        "{}try {} and {}, or {} for a narrow feature."
            + " If the results keep moving, the model is chaotic, and only its statistics can be trusted",
        forSmallState(runner, reference),
        Setting.RTOL.to(round(Math.max(ReferenceSettings.MIN_RTOL, settings.rtol() / 1000), 1)),
        Setting.ATOL.to(round(settings.atol() / 1000, 1)),
        Setting.MAX_STEP.to(round(maxStep, 1)));
  }

  /**
   * Solves a failed member again with a far smaller atol, and advises that atol if it then
   * succeeds.
   *
   * @param budget how many steps that may take, unless the failed solve took more
   */
  static Optional<Diagnostic> forFailure(
      MemberRunner runner, long member, MemberResult failure, long budget) {
    SolverSettings settings = runner.settings();
    long attempted = failure.attemptedSteps();
    Status status = failure.outcome().status();
    boolean wasSlow = status == Status.TOO_MANY_STEPS || status == Status.STIFF;
    // A smaller atol means more steps, and cannot mend inputs that are impossible.
    if (settings.step().isPresent() || settings.atol() == 0 || attempted == 0 || wasSlow) {
      return Optional.empty();
    }
    double scaled = ReferenceSettings.ATOL_FACTOR * settings.atol();
    double atol = round(Math.min(scaled, settings.rtol() * minInitialMagnitude(runner)), 1);
    long maxSteps = Math.min(settings.maxSteps(), Math.max(budget, attempted));
    Times span = runner.times();
    Times end = Times.at(span.from(), span.until(), span.until());
    MemberRunner finer = runner.with(settings.withAtol(atol).withMaxSteps(maxSteps), end);
    if (finer.solveOne(failure.inputs()).failed()) {
      return Optional.empty();
    }
    String why =
        "{} does not fail with a smaller atol, so a state is too small for its atol; try {}";
    return Optional.of(
        Code.ATOL_CAUSES_FAILURE.of(why, subject(runner, member), Setting.ATOL.to(atol)));
  }

  /** Returns what a message calls a member. */
  static Message subject(MemberRunner runner, long member) {
    return runner.inputs().isEmpty()
        ? Message.text("the solve")
        : Message.of("member {member}", member);
  }

  /** Returns advice for the first state that stays near its atol or falls below it, if any does. */
  private static Message forSmallState(MemberRunner runner, MemberResult reference) {
    List<String> names = runner.seriesNames();
    for (int column = 0; column < names.size(); column++) {
      String name = names.get(column);
      if (!runner.isState(name)) {
        continue;
      }
      double magnitude = reference.magnitude(column);
      double atol = runner.settings().atol(name);
      double needed = magnitude * runner.settings().rtol();
      if (magnitude > NOISE_IN_ATOLS * atol
          && needed < atol / 100
          && isTypical(reference, column, magnitude)) {
        Remedy smaller = Setting.ATOL.to(name, round(needed, 1));
        return Message.of("{state} is too small for its atol, so try {}; or else ", name, smaller);
      }
      if (fallsBelow(reference, column, atol)) {
        return Message.of(
            "{state} falls below its atol, so try {}; or else ", name, Setting.ATOL.to(name, 0.0));
      }
    }
    return Message.EMPTY;
  }

  /** Returns whether a magnitude is typical of a state, not the tail of a spike between rows. */
  private static boolean isTypical(MemberResult result, int column, double magnitude) {
    IntPredicate isNear = row -> Math.abs(result.value(row, column)) >= magnitude / 100;
    long near = IntStream.range(0, result.reached()).filter(isNear).count();
    return result.reached() > 0
        && (10 * near >= result.reached() || Math.abs(result.value(0, column)) == magnitude);
  }

  private static boolean fallsBelow(MemberResult result, int column, double level) {
    boolean wasAbove = false;
    for (int row = 1; row < result.reached(); row++) {
      // Two rows, so that a crossing of zero does not count.
      double magnitude =
          Math.max(Math.abs(result.value(row, column)), Math.abs(result.value(row - 1, column)));
      if (wasAbove && magnitude < level) {
        return true;
      }
      wasAbove |= magnitude >= level;
    }
    return false;
  }

  /** Returns the smallest magnitude of the initial values that are not 0. */
  private static double minInitialMagnitude(MemberRunner runner) {
    return Arrays.stream(runner.definition().inputValues())
        .skip(runner.definition().system().parameters().size())
        .map(Math::abs)
        .filter(magnitude -> magnitude > 0)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }
}
