package lagwise.cli.plots;

import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport.Round;
import lagwise.analysis.GroupedSummary;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.io.chart.Chart;

/** The sampling error after each round of a run to a precision, for random and Sobol draws. */
final class PrecisionChart {
  private PrecisionChart() {}

  /** Runs as many members again in the design that the printed run did not use. */
  static Chart of(Ensemble ensemble, GroupedSummary printed, Console console) {
    Chart.Builder chart = Chart.builder("members", "error: 95% half width / size").logX().logY();
    for (Design design : List.of(Design.RANDOM, Design.SOBOL)) {
      Ensemble run = Reruns.sameMembers(ensemble, printed).design(design);
      if (design == ensemble.design()) {
        addLine(chart, design, printed.report().rounds());
      } else if (design == run.design()) {
        console.note("the plot solves the members again, with {} draws", label(design));
        addLine(chart, design, run.onProgress(new ProgressLine(console)).collect().rounds());
      }
    }
    return chart.horizontalLine("asked for", ensemble.precision().orElseThrow()).build();
  }

  private static void addLine(Chart.Builder chart, Design design, List<Round> rounds) {
    chart.joinedPoints(
        label(design),
        rounds.stream().mapToDouble(round -> (double) round.members()).toArray(),
        rounds.stream().mapToDouble(Round::precision).toArray());
  }

  private static String label(Design design) {
    return design == Design.SOBOL ? "Sobol" : "random";
  }
}
