package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.SpotCheck;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.RunNotes;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the automatic spot check, and what it has found. */
public final class SpotCheckOptions {
  private static final Set<Code> DOUBTS =
      Set.of(Code.LOST_SMALL_STATE, Code.PRECISION_NOT_REACHED, Code.BIAS_EXCEEDS_SE);

  @Option(
      names = "--no-check",
      description = "Skip the spot check, which solves a few members again more tightly.")
  boolean noCheck;

  @Option(
      names = "--strict",
      description =
          "Spot-check the whole span, and exit 1 if the accuracy is in doubt or a member failed.")
  boolean strict;

  private @Nullable SpotCheck result;
  private boolean inDoubt;

  /**
   * Returns how much to check, if anything.
   *
   * @param estimatesError whether {@code --check} is given, which makes a spot check needless
   */
  public Optional<SpotCheck.Extent> extent(boolean estimatesError) {
    require(!(noCheck && strict), "give --no-check or --strict, not both");
    return noCheck || estimatesError
        ? Optional.empty()
        : Optional.of(strict ? SpotCheck.Extent.WHOLE_SPAN : SpotCheck.Extent.AFFORDABLE);
  }

  public Ensemble addTo(Ensemble ensemble, boolean estimatesError) {
    return extent(estimatesError)
        .map(extent -> ensemble.onSpotCheck(extent, this::setResult))
        .orElse(ensemble);
  }

  public void setResult(SpotCheck check) {
    result = check;
  }

  /** Says so if the check did not cover the span. */
  public void notePartialCheck(Console console) {
    partialCheck(console).ifPresent(text -> console.report(Code.PARTIAL_SPOT_CHECK.of("{}", text)));
  }

  /** Prints the run's summary, which ends with the same remark. */
  public void summarize(EnsembleReport report, Console console) {
    String summary = RunNotes.summarize(report, console);
    console.report(
        partialCheck(console)
            .map(text -> Code.PARTIAL_SPOT_CHECK.of("{}; {}", summary, text))
            .orElse(Code.NOTE.of("{}", summary)));
    doubtIf(report.failed() > 0);
  }

  private Optional<Message> partialCheck(Console console) {
    if (result == null || result.coveredUntil().isEmpty()) {
      return Optional.empty();
    }
    double until = result.coveredUntil().getAsDouble();
    console.figure("spot_check_until", until);
    Message advice =
        strict ? Message.EMPTY : Message.of(" ({} checks all of it)", Setting.WHOLE_SPAN);
    return Optional.of(
        Message.of("the spot check covers the span only up to t = {time:3}{}", until, advice));
  }

  /** Prints a run's warnings, and then the check's. */
  public void report(List<Diagnostic> diagnostics, Console console) {
    console.report(diagnostics);
    doubtIf(diagnostics.stream().anyMatch(one -> DOUBTS.contains(one.code())));
    if (result != null) {
      console.report(result.diagnostics());
      doubtIf(!result.diagnostics().isEmpty() || result.coveredUntil().isPresent());
    }
  }

  /** Notes a reason for {@code --strict} to fail the command, if it holds. */
  public void doubtIf(boolean reason) {
    inDoubt |= reason;
  }

  public int exitStatus() {
    if (strict && inDoubt) {
      throw new ComputationException(
          "the result is written, but is in doubt, which --strict counts as failing");
    }
    return Exit.DONE;
  }
}
