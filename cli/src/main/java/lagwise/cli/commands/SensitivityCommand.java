package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import lagwise.analysis.Ensemble;
import lagwise.analysis.sensitivity.Index;
import lagwise.analysis.sensitivity.Indices;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.analysis.sensitivity.Sweep;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.cli.options.MeasureOptions;
import lagwise.cli.options.MemberOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.PrecisionOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.SpotCheckOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.plots.SensitivityCharts;
import lagwise.cli.tables.DateColumn;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.tables.SensitivityTable;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Finds which parameters matter for each --measure, or for the states over time."
            + " --members is the base sample of sobol (default: 1024), the trajectories of morris"
            + " (100), or the draws of prcc (1000).",
    footer = {
      "lagwise sensitivity seiqrd --by sobol --vary p=0..0.4 --vary tau=1..6 --measure 'max(I)'",
      "lagwise sensitivity seiqrd --by local --wrt beta,tau,I --measure 'I(60)'",
      "lagwise sensitivity seiqrd --by interval --vary mu=0:0.5:0.01 --series I --at 25,50,100"
    })
public final class SensitivityCommand extends ModelCommand {
  private static final int MAX_PLOTTED = 12;

  @Option(
      names = "--by",
      required = true,
      paramLabel = "METHOD",
      description =
          "sobol (shares of the variance), morris (a cheap screening), prcc (monotone trends),"
              + " local (derivatives), or interval (a sweep's mean and mean square deviation).")
  String by = "";

  @Option(
      names = "--wrt",
      paramLabel = "NAME",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description = "With local: the parameters and initial values. Default: all parameters.")
  List<String> wrt = new ArrayList<>();

  @Option(
      names = "--levels",
      paramLabel = "N",
      description = "With morris: an even number of values for each input. Default: 4.")
  @Nullable Integer levels;

  @Option(
      names = {"--series", "--columns"},
      paramLabel = "NAME",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description =
          "The states and outputs to follow over time. Default: all, if there are no measures or --at or --every is given.")
  List<String> series = new ArrayList<>();

  @Mixin MemberOptions members = new MemberOptions();
  @Mixin PrecisionOptions precision = new PrecisionOptions();
  @Mixin MeasureOptions measure = new MeasureOptions();
  @Mixin TimeOptions time = new TimeOptions();

  @Option(names = "--date-column", description = DateColumn.HELP)
  boolean addsDates;

  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin SpotCheckOptions spotCheck = new SpotCheckOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Override
  public int run(Console console) {
    SensitivityTable method = Flags.read("--by", by, SensitivityTable::named);
    require(
        wrt.isEmpty() || method == SensitivityTable.LOCAL,
        "--wrt goes with --by local; the other methods study what --vary names");
    require(levels == null || method == SensitivityTable.MORRIS, "--levels goes with --by morris");
    require(
        !precision.isGiven() || method == SensitivityTable.SOBOL,
        "--precision goes with --by sobol");
    if (method == SensitivityTable.LOCAL
        && (solver.method != null || solver.step != null || solver.rtol != null)) {
      console.report(
          Code.IGNORED_SETTINGS.of("--by local chooses its own --method, --step and --rtol"));
    }
    Model model = source.load(console, measure);
    Ensemble base = ensemble(model, time, solver).onProgress(new ProgressLine(console));
    time.noteEndOfMeasures(base, measure, console);
    Ensemble measured =
        measure.addTo(time.namesOutputs() ? base.keepSeries() : base, source.origin());
    return members.use(
        measured, source, List.of(), console, ensemble -> run(method, ensemble, console));
  }

  private int run(SensitivityTable method, Ensemble ensemble, Console console) {
    Sensitivity study = Sensitivity.of(spotCheck.addTo(precision.addTo(ensemble), false));
    if (!series.isEmpty()) {
      study = study.overTime(series.toArray(String[]::new));
    }
    if (plot.check(console)) {
      checkPlot(method == SensitivityTable.INTERVAL, ensemble);
    }

    DateColumn dates = DateColumn.of(addsDates, source.origin(), ensemble.times());
    ResultTable table = output.open(console, dates.addTo(method.header()));
    Supplier<List<Chart>> charts;
    if (method == SensitivityTable.INTERVAL) {
      Sweep sweep = study.interval();
      write(sweep, dates, table, console);
      charts = () -> SensitivityCharts.sweep(sweep);
    } else {
      Indices<?> indices = indices(method, study);
      write(indices, dates, table, console);
      charts = () -> SensitivityCharts.indices(indices.rows(), ensemble.times());
    }
    plot.draw(console, ensemble.model(), source.origin(), () -> Figure.grid(2, charts.get()));
    return spotCheck.exitStatus();
  }

  private void checkPlot(boolean isSweep, Ensemble ensemble) {
    Ensemble shown = isSweep ? ensemble.keepSeries() : ensemble;
    shown = series.isEmpty() ? shown : ensemble.columns(series.toArray(String[]::new));
    int quantities = shown.seriesNames().size() + ensemble.measureNames().size();
    require(
        quantities <= MAX_PLOTTED,
        "a plot shows at most 12 quantities; choose them with --series and --measure");
    require(
        !isSweep || ensemble.times().count() > 1, "a plot of curves needs several output times");
  }

  private Indices<?> indices(SensitivityTable method, Sensitivity study) {
    return switch (method) {
      case SOBOL -> study.sobol();
      case MORRIS -> levels == null ? study.morris() : study.morris(levels);
      case PRCC -> study.prcc();
      default -> study.local(wrt.toArray(String[]::new));
    };
  }

  private void write(Indices<?> indices, DateColumn dates, ResultTable table, Console console) {
    for (Index row : indices.rows()) {
      SensitivityTable.write(row, dates, table.writer());
      spotCheck.doubtIf(row instanceof Index.Local local && !local.isConfirmed());
    }
    table.finish(true);
    spotCheck.summarize(indices.report(), console);
    precision.describe(indices.report(), console);
    spotCheck.report(indices.diagnostics(), console);
  }

  private void write(Sweep sweep, DateColumn dates, ResultTable table, Console console) {
    sweep.rows().forEach(row -> SensitivityTable.write(row, dates, table.writer()));
    table.finish(true);
    spotCheck.summarize(sweep.report(), console);
    Map<String, Double> spreads = new LinkedHashMap<>();
    StringJoiner text = new StringJoiner(", ", "spread (the largest root of msd): ", "");
    for (String name : sweep.variables()) {
      spreads.put(name, sweep.spread(name));
      text.add(name + " " + MessageFormats.rounded(sweep.spread(name), 4));
    }
    console.figure("spread", spreads);
    console.say(text.toString());
    spotCheck.report(sweep.diagnostics(), console);
  }
}
