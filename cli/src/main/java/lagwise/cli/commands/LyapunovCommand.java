package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.chaos.Exponent;
import lagwise.analysis.chaos.Exponents;
import lagwise.analysis.chaos.Lyapunov;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.ProgressLine;
import lagwise.cli.console.RunNotes;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.LyapunovCharts;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Finds the leading Lyapunov exponents. A positive one means chaos.",
    footer = "lagwise lyapunov mackey-glass --after 2000 --until 20000")
public final class LyapunovCommand extends ModelCommand {
  private static final double TRANSIENT_FRACTION = 0.2;

  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(names = "--count", paramLabel = "N", description = "How many exponents. Default: 3.")
  @Nullable Integer count;

  @Option(
      names = "--after",
      paramLabel = "T",
      description = "Where the transient ends. Default: a fifth of the way.")
  @Nullable String after;

  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = "FIRST:LAST:STEP, a list, or A..B for 50 steps. Repeatable.")
  List<String> specs = new ArrayList<>();

  @Override
  List<String> unlistedFlags() {
    return List.of("--every", "--at");
  }

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    require(!time.namesOutputs(), "lyapunov has no output times; give --until and --after");
    List<Axis> axes = VarySpecs.axes(model, specs, 50);
    Lyapunov lyapunov = Lyapunov.of(model).settings(solver.settings(model));
    for (Axis axis : axes) {
      lyapunov = lyapunov.vary(axis.name(), axis.levels());
    }
    lyapunov = count == null ? lyapunov : lyapunov.count(count);
    Times span = time.times(model, source.origin());
    double usualEnd = span.from() + TRANSIENT_FRACTION * (span.until() - span.from());
    double transientEnd = after == null ? usualEnd : source.time("--after", after);
    require(!plot.check(console) || axes.size() <= 2, "--plot takes two --vary at most");
    List<String> header = new ArrayList<>(axes.stream().map(Axis::name).toList());
    header.addAll(List.of("rank", "exponent", "se", "dimension", "status"));
    ResultTable table = output.open(console, header);
    Exponents found = lyapunov.run(span, transientEnd, new ProgressLine(console));
    if (found.report().failed() == found.points().size()
        && found.points().stream()
            .allMatch(point -> Double.isNaN(point.exponents().get(0).value()))) {
      throw new ComputationException(
          found.diagnostics().stream()
              .map(Diagnostic::message)
              .reduce((first, next) -> Message.of("{}\n{}", first, next))
              .orElse(Message.EMPTY));
    }
    found.points().forEach(point -> write(point, table.writer()));
    table.finish(true);
    if (!axes.isEmpty()) {
      console.say(RunNotes.summarize(found.report(), console));
    }
    console.report(model.spanDiagnostics(span));
    console.report(found.diagnostics());
    plot.draw(console, model, () -> LyapunovCharts.of(model.name(), axes, found));
    return Exit.DONE;
  }

  private static void write(Exponents.Point point, TableWriter writer) {
    int rank = 1;
    for (Exponent exponent : point.exponents()) {
      point.values().forEach(writer::number);
      Cells.write(writer.integer(rank++), exponent.value(), exponent.standardError());
      Cells.write(writer, point.dimension().orElse(Double.NaN));
      writer.text(point.status().label()).endRow();
    }
  }
}
