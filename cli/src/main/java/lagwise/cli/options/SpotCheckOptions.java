package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.Optional;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.SpotCheck;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.RunNotes;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.ComputationException;
import lagwise.solver.spi.system.StateWarning;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the automatic spot check, and what it has found. */
public final class SpotCheckOptions {
  @Option(
      names = "--no-check",
      description = "Skip the spot check, which solves a few members again more tightly.")
  boolean skips;

  @Option(
      names = "--strict",
      description =
          "Spot-check the whole span, and exit 1 if the accuracy is in doubt or a member failed.")
  boolean strict;

  private @Nullable SpotCheck found;
  private boolean inDoubt;

  /**
   * Returns how much to check, if anything.
   *
   * @param estimates whether {@code --check} is given, which makes a spot check needless
   */
  public Optional<SpotCheck.Extent> extent(boolean estimates) {
    require(!(skips && strict), "give --no-check or --strict, not both");
    return skips || estimates
        ? Optional.empty()
        : Optional.of(strict ? SpotCheck.Extent.WHOLE_SPAN : SpotCheck.Extent.AFFORDABLE);
  }

  public Ensemble addTo(Ensemble ensemble, boolean estimates) {
    return extent(estimates)
        .map(extent -> ensemble.onSpotCheck(extent, this::keep))
        .orElse(ensemble);
  }

  public void keep(SpotCheck check) {
    found = check;
  }

  /** Returns what the run's summary must say of a check that did not cover the span. */
  public Optional<String> shortfall() {
    if (found == null || found.coveredUntil().isEmpty()) {
      return Optional.empty();
    }
    String until = MessageFormats.rounded(found.coveredUntil().getAsDouble(), 3);
    return Optional.of(
        "the spot check covers the span only up to t = "
            + until
            + (strict ? "" : " (--strict checks all of it)"));
  }

  public void summarize(EnsembleReport report, Console console) {
    console.say(RunNotes.describe(report) + shortfall().map(text -> "; " + text).orElse(""));
    doubt(report.failed() > 0);
  }

  /** Prints a run's warnings, and then the check's. */
  public void warn(List<String> warnings, Console console) {
    console.warn(warnings);
    doubt(warnings.stream().anyMatch(warning -> warning.contains(StateWarning.SANK.predicate())));
    if (found != null) {
      console.warn(found.warning().stream().toList());
      doubt(found.warning().isPresent() || found.coveredUntil().isPresent());
    }
  }

  public void doubt(boolean reason) {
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
