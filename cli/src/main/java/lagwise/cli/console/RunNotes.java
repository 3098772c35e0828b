package lagwise.cli.console;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.solver.Status;

/** What standard error says after a run of many members. */
public final class RunNotes {
  private RunNotes() {}

  /**
   * Keeps a run's figures, and returns them as one line: how many members, how fast, on what, and
   * how many did not reach the end.
   */
  public static String summarize(EnsembleReport report, Console console) {
    long stopped = report.statuses().getOrDefault(Status.STOPPED, 0L);
    double rate = (double) report.members() / report.seconds();
    console.figure("members", report.members());
    console.figure("failed", report.failed());
    console.figure("stopped", stopped);
    console.figure("stiff", report.stiffMembers());
    console.figure("seconds", report.seconds());
    console.figure("members_per_second", rate);
    console.figure("threads", report.threads());
    console.figure("vector_bits", report.vectorBits());
    String vectors = ", " + report.vectorBits() + "-bit vectors";
    String path = report.whyPlain().map(why -> ", plain loops: " + why).orElse(vectors);
    return plural(report.members(), "member")
        + String.format(Locale.ROOT, " in %.2f s (%.0f a second), ", report.seconds(), rate)
        + plural(report.threads(), "thread")
        + (report.isTooSmallForVectors() ? "" : path)
        + unlessZero(report.stiffMembers(), "changed to the stiff method")
        + unlessZero(report.failed(), "failed")
        + unlessZero(stopped, "stopped by an event");
  }

  /** Returns {@code ; 3 failed}, or nothing for a count of 0. */
  public static String unlessZero(long count, String words) {
    return count == 0 ? "" : "; " + count + " " + words;
  }

  private static String plural(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /**
   * Says how exact the quantiles and se are, and whether the rows mix what are probably scenarios.
   */
  public static void describeStatistics(
      Ensemble ensemble, GroupedSummary summary, boolean refinesQuantiles, Console console) {
    double error =
        summary.groups().stream().mapToDouble(group -> group.summary().rankError()).max().orElse(0);
    boolean hasPrecision = ensemble.precision().isPresent();
    if (!refinesQuantiles) {
      console.figure("rank_error", error);
      String advice = hasPrecision ? "; --precision refines only those that --quantiles names" : "";
      if (error == 0) {
        console.say("quantiles are exact");
      } else {
        console.note("quantiles are within {:2}% in rank{}", 100 * error, advice);
      }
    }
    if (!hasPrecision && ensemble.design() != Design.RANDOM) {
      console.report(
          Code.SE_OVERSTATED.of(
              "se supposes random draws, and usually overstates the error of this design; {} gives the true one",
              Setting.PRECISION));
    }
    List<String> pooled = ensemble.pooledNames();
    if (!pooled.isEmpty()) {
      List<String> all = Stream.concat(ensemble.groupNames().stream(), pooled.stream()).toList();
      String template = "each row pools all values of {inputs}; {} would separate them";
      Remedy remedy = Setting.GROUP.to(String.join(",", all));
      console.report(Code.POOLED_SCENARIOS.of(template, String.join(" and ", pooled), remedy));
    }
  }
}
