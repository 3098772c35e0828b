package lagwise.analysis;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.accuracy.CheckResult;
import lagwise.analysis.internal.accuracy.StepHalvingCheck;
import lagwise.analysis.internal.accuracy.ToleranceCheck;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.BadInputException;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;

/**
 * The result of solving a few of a run's members again with smaller tolerances or, with noise, at
 * half the step. Ask for one with {@link Ensemble#onSpotCheck}, or with {@link #of} for a single
 * solve:
 *
 * <pre>{@code
 * Ensemble solve = Ensemble.of(Model.builtIn("mackey-glass")).times(Times.span(0, 3000));
 * Solution solution = solve.model().solve(solve.times(), solve.settings());
 * SpotCheck.of(solve, solution, SpotCheck.Extent.AFFORDABLE)
 *     .warning()
 *     .ifPresent(System.err::println);
 * }</pre>
 *
 * @param members how many members were solved again; those that failed never are
 * @param coveredUntil where the check ended, if it could not cover the whole span
 * @param warning says how large the error is, from when, and what to try; empty if all is well
 * @param diagnostics that warning with its code and values, or nothing
 */
public record SpotCheck(
    int members,
    OptionalDouble coveredUntil,
    Optional<String> warning,
    List<Diagnostic> diagnostics) {
  /** Describes a check whose warning, if it has one, gets the code {@link Code#OTHER}. */
  public SpotCheck(int members, OptionalDouble coveredUntil, Optional<String> warning) {
    this(members, coveredUntil, warning, Diagnostic.behind(warning.stream().toList()));
  }

  /** How much to spend on the check. */
  public enum Extent {
    /**
     * The whole span for as many members as take 2% of a large run's steps, or about a tenth of a
     * second, and always for one. With noise, fewer than three paths are checked only that far.
     */
    AFFORDABLE,
    /** The whole span of up to 16 members, tightly: about four times as long as their solves. */
    WHOLE_SPAN
  }

  /** Checks the solve of a model that had these times and settings, and this outcome. */
  public static SpotCheck of(
      Model model, Times times, SolverSettings settings, Outcome outcome, Extent extent) {
    return of(Ensemble.of(model).times(times).settings(settings), outcome, extent);
  }

  /**
   * Checks a solve that had this outcome, described as an ensemble in which nothing varies.
   *
   * @throws BadInputException if an input varies
   */
  public static SpotCheck of(Ensemble solve, Outcome outcome, Extent extent) {
    return of(solve, outcome, null, extent);
  }

  /**
   * Checks a solution of an ensemble in which nothing varies or is measured. For a long solve this
   * takes half the time of a check that has only the outcome.
   *
   * @throws BadInputException if something varies or is measured, or the solution's columns are not
   *     the ensemble's
   */
  public static SpotCheck of(Ensemble solve, Solution solution, Extent extent) {
    BadInputException.require(
        solve.measureNames().isEmpty() && solve.seriesNames().equals(solution.columns()),
        "the solution must have the ensemble's columns, and the ensemble no measures");
    return of(solve, solution.outcome(), solution, extent);
  }

  private static SpotCheck of(
      Ensemble solve, Outcome outcome, @Nullable Solution solution, Extent extent) {
    BadInputException.require(
        solve.inputNames().isEmpty(), "a single solve has no inputs that vary");
    boolean wholeSpan = extent == Extent.WHOLE_SPAN;
    if (solve.model().hasNoise() && !outcome.status().isFailure()) {
      Request one = solve.members(1).request();
      return from(StepHalvingCheck.spotCheck(one.runner(), one.population().get(), wholeSpan));
    }
    return from(ToleranceCheck.check(solve.request().runner(), outcome, solution, wholeSpan));
  }

  static SpotCheck from(CheckResult result) {
    Optional<Diagnostic> warning = result.warning();
    return new SpotCheck(
        result.members(),
        result.coveredUntil(),
        warning.map(Diagnostic::text),
        warning.stream().toList());
  }
}
