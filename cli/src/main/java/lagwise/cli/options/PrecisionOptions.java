package lagwise.cli.options;

import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that asks for a precision in place of a number of members. */
public final class PrecisionOptions {
  @Option(
      names = "--precision",
      paramLabel = "P",
      description =
          "Add members, up to --members, until each 95%% interval's half width is at most P: of the"
              + " variable's size for means and named quantiles, or absolutely for Sobol indices.")
  @Nullable String precision;

  public boolean isGiven() {
    return precision != null;
  }

  public Ensemble addTo(Ensemble base) {
    return Flags.apply(
        base, "--precision", precision, (given, text) -> given.precision(Model.constant(text)));
  }

  /** Says which precision a run reached, and how many members that took. */
  public void describe(EnsembleReport report, Console console) {
    List<EnsembleReport.Round> rounds = report.rounds();
    if (rounds.isEmpty()) {
      if (isGiven()) {
        console.say("with --only, --precision chooses the draws and adds no members");
      }
      return;
    }
    double reached = rounds.get(rounds.size() - 1).precision();
    console.figure("precision", reached);
    console.figure("rounds", rounds);
    if (Double.isFinite(reached)) {
      console.note(
          "{members} members gave a precision of {precision:2}", report.members(), reached);
    }
  }
}
