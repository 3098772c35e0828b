package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Member;
import lagwise.analysis.SpotCheck;
import lagwise.cli.console.Console;
import lagwise.cli.options.ColumnOptions;
import lagwise.cli.options.MeasureOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.RunDetailOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.SpotCheckOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.plots.SolvePlot;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.DateColumn;
import lagwise.cli.tables.EventTable;
import lagwise.cli.tables.ResultTable;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.io.Numbers;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.ComputationException;
import lagwise.solver.Outcome;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Solves a model once. The columns are t, the states and the outputs, or else each --measure.",
    footer = {
      "lagwise solve seiqrd --set p=0.2 --until 180 --every 30 --check",
      "lagwise solve seiqrd --measure 'peak=max(I)' --measure 'day=argmax(I)'",
      "lagwise solve hutchinson --plot cycle.svg --plot-x y --plot-y 'y(t - tau)'"
    })
public final class SolveCommand extends ModelCommand {
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin MeasureOptions measure = new MeasureOptions();
  @Mixin ColumnOptions columns = new ColumnOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin RunDetailOptions details = new RunDetailOptions();
  @Mixin SpotCheckOptions spotCheck = new SpotCheckOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(
      names = "--after",
      paramLabel = "T",
      description = "Solve from the start, but show only what follows T.")
  @Nullable String after;

  @Option(
      names = "--plot-x",
      paramLabel = "EXPR",
      description = "Plot against this, for a phase plane. Default: t.")
  String plotX = "t";

  @Option(
      names = "--plot-y",
      paramLabel = "EXPR",
      description = "What to plot. Repeatable. Default: every column.")
  List<String> plotY = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "S", description = "The seed of the noise. Default: 0.")
  long seed;

  @Override
  List<String> unlistedFlags() {
    return List.of("--threads");
  }

  @Override
  public int run(Console console) {
    refuseWithMeasures();
    Model model = source.load(console, measure);
    Times times = time.times(model, source.origin(), shownFrom());
    Ensemble base = Ensemble.of(model).times(times).settings(solver.settings(model)).seed(seed);
    Ensemble request = columns.addTo(model.hasNoise() ? base.members(1) : base);
    SolvePlot plotter = plot.check(console) ? new SolvePlot(request, plotX, plotY) : null;
    require(
        plotter != null || (plotX.equals("t") && plotY.isEmpty()),
        "--plot-x and --plot-y need --plot FILE");
    Ensemble solve = measure.addTo(request, source.origin());
    time.noteEndOfMeasures(solve, measure, console);
    if (measure.areGiven()) {
      measure(solve, console);
    } else {
      tabulate(solve, console);
    }
    spotCheck.doubtIf(details.check(solve, console));
    if (plotter != null) {
      plot.draw(
          console,
          model,
          source.origin(),
          () -> plotter.draw(times, shownFrom(), solve.settings()));
    }
    return spotCheck.exitStatus();
  }

  private void refuseWithMeasures() {
    if (measure.areGiven()) {
      require(
          after == null,
          "--after does not shorten a --measure; give that a window, as in max(I, 30..90)");
      require(!columns.areGiven(), "give --columns or --measure, not both");
      require(!columns.addsDates, "--date-column needs times, but a row of measures has none");
    }
  }

  private double shownFrom() {
    return after == null ? Double.NEGATIVE_INFINITY : source.time("--after", after);
  }

  private void measure(Ensemble solve, Console console) {
    List<String> names = solve.measureNames();
    List<Diagnostic> warnings = new ArrayList<>(solve.model().spanDiagnostics(solve.times()));
    List<Outcome> outcomes = new ArrayList<>();
    ResultTable table = output.open(console, names);
    EventTable events = details.openEvents(console, false);
    Ensemble run = spotCheck.addTo(events == null ? solve : solve.keepEvents(), details.check);
    EnsembleReport report =
        run.forEach(
            member -> {
              outcomes.add(new Outcome(member.status(), member.endTime(), 0, 0));
              if (!member.status().isFailure()) {
                writeMeasures(member, names, table.writer(), warnings);
              }
              if (events != null) {
                events.write(member.events(), shownFrom());
              }
            });
    table.finish(report.failed() == 0);
    if (events != null) {
      events.table().finish(report.failed() == 0);
    }
    // A failure is reported once, as the command's error.
    warnings.addAll(report.diagnostics());
    warnings.removeIf(one -> one.code() == Code.MEMBERS_FAILED);
    spotCheck.notePartialCheck(console);
    spotCheck.report(warnings, console);
    reportEnd(outcomes.get(0), console);
  }

  private static void writeMeasures(
      Member member, List<String> names, TableWriter writer, List<Diagnostic> warnings) {
    for (int i = 0; i < names.size(); i++) {
      Cells.write(writer, member.measure(i));
      if (!Double.isFinite(member.measure(i))) {
        warnings.add(Code.MISSING_VALUES.of("{variable} has no finite value", names.get(i)));
      }
    }
    writer.endRow();
  }

  private void tabulate(Ensemble solve, Console console) {
    Optional<SpotCheck.Extent> extent = spotCheck.extent(details.check);

    Times times = solve.times();
    DateColumn dates = DateColumn.of(columns.addsDates, source.origin(), times);
    List<String> header = new ArrayList<>(List.of("t"));
    header.addAll(solve.seriesNames());
    ResultTable table = output.open(console, dates.addTo(header));
    EventTable events = details.openEvents(console, false);
    Solution solution =
        solve.model().solve(times, solve.settings(), events != null, solve.seriesNames());
    boolean succeeded = !solution.outcome().status().isFailure();
    writeRows(solution, times, dates, table.writer());
    table.finish(succeeded);
    if (events != null) {
      events.write(solution.events(), shownFrom());
      events.table().finish(succeeded);
    }

    console.figure("stiff", solution.provedStiff() ? 1 : 0);
    if (solution.provedStiff()) {
      console.say("the model proved stiff, so it was solved by the stiff method");
    }
    extent.ifPresent(wanted -> spotCheck.setResult(SpotCheck.of(solve, solution, wanted)));
    spotCheck.notePartialCheck(console);
    spotCheck.report(solution.diagnostics(), console);
    if (staysAtZero(solution, solve.model())) {
      console.report(
          Code.ALL_STATES_ZERO.of(
              "every state is 0 at every output time; is an 'init' line missing?"));
    }
    reportEnd(solution.outcome(), console);
  }

  private static void writeRows(
      Solution solution, Times times, DateColumn dates, TableWriter writer) {
    int columns = solution.columns().size();
    for (int row = 0; row < solution.rows(); row++) {
      writer.number(times.get(row));
      for (int column = 0; column < columns; column++) {
        writer.number(solution.value(row, column));
      }
      dates.endRow(writer, times.get(row));
    }
  }

  private static boolean staysAtZero(Solution solution, Model model) {
    return solution.rows() > 1
        && Set.copyOf(solution.columns()).containsAll(model.states())
        && model.states().stream()
            .allMatch(state -> Arrays.stream(solution.column(state)).allMatch(value -> value == 0));
  }

  private static void reportEnd(Outcome outcome, Console console) {
    Status status = outcome.status();
    console.figure("status", status.label());
    console.figure("end_time", outcome.time());
    if (status != Status.OK) {
      String time = Numbers.format(outcome.time());
      Message message =
          Message.of("{status} at t = {}: {}", status.label(), time, status.message());
      if (status.isFailure()) {
        throw new ComputationException(message);
      }
      console.note("{}", message);
    }
  }
}
