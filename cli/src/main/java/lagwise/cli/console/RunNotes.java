package lagwise.cli.console;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.diagnostics.text.UserText;
import lagwise.solver.Status;
import lagwise.solver.spi.run.RunReport;

/** What standard error says after a run of many members. */
public final class RunNotes {
  private RunNotes() {}

  /** Returns one line: how many members, how fast, on what, and how many did not reach the end. */
  public static String describe(EnsembleReport report) {
    long stopped = report.statuses().getOrDefault(Status.STOPPED, 0L);
    return String.format(
        Locale.ROOT,
        "%d member%s in %.2f s (%.0f a second), %d thread%s%s%s%s%s",
        report.members(),
        report.members() == 1 ? "" : "s",
        report.seconds(),
        (double) report.members() / report.seconds(),
        report.threads(),
        report.threads() == 1 ? "" : "s",
        describePath(report),
        report.stiffMembers() == 0
            ? ""
            : "; " + report.stiffMembers() + " changed to the stiff method",
        report.failed() == 0 ? "" : "; " + report.failed() + " failed",
        stopped == 0 ? "" : "; " + stopped + " stopped by an event");
  }

  private static String describePath(EnsembleReport report) {
    return report
        .whyPlain()
        .map(why -> why.equals(RunReport.TOO_SHORT) ? "" : ", plain loops: " + why)
        .orElse(", " + report.vectorBits() + "-bit vectors");
  }

  public static String describeQuantiles(GroupedSummary summary) {
    double error =
        summary.groups().stream().mapToDouble(group -> group.summary().rankError()).max().orElse(0);
    return error == 0
        ? "quantiles are exact"
        : "quantiles are within " + MessageFormats.rounded(100 * error, 2) + "% in rank";
  }

  /** Returns a line for a summary whose rows mix what are probably scenarios. */
  public static Optional<String> describePooling(Ensemble ensemble) {
    List<String> pooled = ensemble.pooledNames();
    if (pooled.isEmpty()) {
      return Optional.empty();
    }
    List<String> all = Stream.concat(ensemble.groupNames().stream(), pooled.stream()).toList();
    return Optional.of(
        "each row pools all values of "
            + String.join(" and ", pooled)
            + "; --group "
            + UserText.shellWord(String.join(",", all))
            + " would separate them");
  }
}
