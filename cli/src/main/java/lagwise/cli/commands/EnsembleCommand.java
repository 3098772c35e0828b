package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.MemberCollector;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.cli.console.RunNotes;
import lagwise.cli.options.ColumnOptions;
import lagwise.cli.options.MeasureOptions;
import lagwise.cli.options.MemberOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.PrecisionOptions;
import lagwise.cli.options.RunDetailOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.SpotCheckOptions;
import lagwise.cli.options.SummaryOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.plots.EnsemblePlot;
import lagwise.cli.plots.Reruns;
import lagwise.cli.tables.DateColumn;
import lagwise.cli.tables.EventTable;
import lagwise.cli.tables.MemberTable;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.tables.SummaryTable;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Solves a model for many parameter sets, and prints their statistics or each member."
            + " Rows, grids and lists cross, and each point gets --members random draws (default:"
            + " 1000). A model with noise needs no --vary: its paths are the draws.",
    footer = {
      "lagwise ensemble seiqrd --vary beta=0.6..1.2 --vary tau=1..6 --members 1000 --at 30,60",
      "lagwise ensemble seiqrd --vary beta=0.7..1.2 --vary tau=1..6 --precision 1e-3 --at 60",
      "lagwise ensemble seiqrd --vary p=0:0.4:0.1 --measure 'peak=max(I)' --each",
      "lagwise ensemble seiqrd --vary tau=1..6 --vary p=0,0.3 --group p --against p=0 --at 60"
    })
public final class EnsembleCommand extends ModelCommand {
  @Mixin MemberOptions members = new MemberOptions();
  @Mixin PrecisionOptions precision = new PrecisionOptions();
  @Mixin MeasureOptions measure = new MeasureOptions();
  @Mixin SummaryOptions summaries = new SummaryOptions();
  @Mixin ColumnOptions columns = new ColumnOptions();
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin RunDetailOptions details = new RunDetailOptions();
  @Mixin SpotCheckOptions spotCheck = new SpotCheckOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();
  @Mixin EnsemblePlot.Choices plotChoices = new EnsemblePlot.Choices();

  @Option(names = "--each", description = "Print each member instead of the statistics.")
  boolean each;

  @Override
  public int run(Console console) {
    Model model = source.load(console, measure);
    Ensemble base = ensemble(model, time, solver);
    time.noteEndOfMeasures(base, measure, console);
    return members.use(
        base, source, summaries.groups, console, ensemble -> run(withResults(ensemble), console));
  }

  private int run(Ensemble request, Console console) {
    require(
        !request.inputNames().isEmpty()
            || !request.measureNames().isEmpty()
            || request.model().hasNoise(),
        "nothing varies: give --vary NAME=SPEC or --params FILE, or --measure to measure one run");
    EnsemblePlot plotter =
        plot.check(console) ? new EnsemblePlot(request, plotChoices, console) : null;
    require(
        plotter != null || !plotChoices.areGiven(),
        "--plot-as, --plot-x, --plot-y and --plot-fit need --plot FILE");
    boolean plotsSeries = plotter != null && plotter.showsSeries();
    refuseUnusedFlags(plotsSeries);
    Ensemble ensemble = plotsSeries ? request.keepSeries() : request;
    GroupedSummary summary = write(spotCheck.addTo(ensemble, details.check), plotter, console);
    spotCheck.summarize(summary.report(), console);
    precision.describe(summary.report(), console);
    if (!each) {
      RunNotes.describeStatistics(ensemble, summary, refinesQuantiles(ensemble), console);
    }
    spotCheck.report(summary.diagnostics(), console);
    if (allFailed(summary)) {
      throw new ComputationException(
          ensemble.isPaired() ? "every member failed, or its twin did" : "every member failed");
    }
    spotCheck.doubtIf(details.check(Reruns.sameMembers(ensemble, summary), console));
    if (plotter != null) {
      plot.draw(console, request.model(), source.origin(), () -> plotter.draw(summary, console));
    }
    return spotCheck.exitStatus();
  }

  private void refuseUnusedFlags(boolean plotsSeries) {
    boolean listsMeasures = each && measure.areGiven();
    require(
        !each || plotsSeries || summaries.quantiles == null,
        "--quantiles is for the summary, which --each replaces");
    require(
        !listsMeasures || plotsSeries || !columns.areGiven(),
        "--columns chooses time series, but with a --measure, --each prints only measures");
    require(
        !listsMeasures || !columns.addsDates,
        "--date-column needs times, but with a --measure, --each prints only measures");
  }

  /** Runs the members and writes the tables. With --each the statistics may be left empty. */
  private GroupedSummary write(Ensemble ensemble, @Nullable EnsemblePlot plotter, Console console) {
    DateColumn dates = DateColumn.of(columns.addsDates, source.origin(), ensemble.times());
    SummaryTable statistics = new SummaryTable(ensemble, dates, refinesQuantiles(ensemble));
    List<String> header = each ? dates.addTo(MemberTable.header(ensemble)) : statistics.header();
    ResultTable table = output.open(console, header);
    EventTable events = details.openEvents(console, true);
    MemberTable rows = each ? new MemberTable(ensemble, dates, table.writer()) : null;
    MemberCollector<?>[] collectors =
        Stream.of(rows, events, plotter == null ? null : plotter.sample())
            .filter(Objects::nonNull)
            .toArray(MemberCollector<?>[]::new);
    Ensemble run = events == null ? ensemble : ensemble.keepEvents();
    if (!each || table.isFile() || !console.outIsTerminal()) {
      run = run.onProgress(new ProgressLine(console));
    }
    // Only a summary counts missing measures and failed twins, so --each may need one too.
    boolean summarizes = !each || plotter != null || measure.areGiven() || ensemble.isPaired();
    GroupedSummary summary;
    if (summarizes) {
      summary = run.summarizeGroups(collectors);
    } else {
      EnsembleReport report = run.collect(collectors);
      summary = new GroupedSummary(List.of(), List.of(), report, report.warnings());
    }
    if (!each) {
      statistics.write(summary, table.writer());
    }
    table.finish(!allFailed(summary));
    if (events != null) {
      events.table().finish(!allFailed(summary));
    }
    return summary;
  }

  private boolean refinesQuantiles(Ensemble ensemble) {
    return ensemble.precision().isPresent() && summaries.quantiles != null;
  }

  private Ensemble withResults(Ensemble base) {
    Ensemble shown = columns.addTo(!each && time.namesOutputs() ? base.keepSeries() : base);
    return precision.addTo(summaries.addTo(measure.addTo(shown, source.origin())));
  }

  private static boolean allFailed(GroupedSummary summary) {
    return summary.groups().isEmpty()
        ? summary.report().failed() == summary.report().members()
        : summary.groups().stream().allMatch(EnsembleCommand::allFailed);
  }

  private static boolean allFailed(GroupedSummary.Group group) {
    EnsembleReport report = group.summary().report();
    return report.failed() + group.twinsFailed() == report.members();
  }
}
