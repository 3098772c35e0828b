package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.stability.Orbits;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Draws the bifurcation diagram by simulation: long-run extrema against a parameter.",
    footer = "lagwise orbits hutchinson --vary r=1:2:0.25 --until 400")
public final class OrbitsCommand extends ModelCommand {
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = "FIRST:LAST:STEP, a list, or A..B for 200 steps.")
  List<String> specs = new ArrayList<>();

  @Option(
      names = "--of",
      paramLabel = "EXPR",
      description = "The quantity. Default: the first state.")
  @Nullable String quantity;

  @Option(
      names = "--after",
      paramLabel = "T",
      description = "Where the transient ends. Default: half way.")
  @Nullable String after;

  @Override
  List<String> unlistedFlags() {
    return List.of("--every", "--at");
  }

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    require(!time.namesOutputs(), "orbits chooses its own output times; give --until and --after");
    Axis axis = VarySpecs.axis(model, specs, 200);
    Times span = time.times(model, source.origin());
    double transientEnd =
        after != null ? source.time("--after", after) : (span.from() + span.until()) / 2;
    String shown = quantity != null ? quantity : model.states().get(0);
    plot.check(console);
    ResultTable table = output.open(console, List.of(axis.name(), "kind", "value", "status"));
    SolverSettings settings = solver.settings(model);
    Orbits orbits =
        Orbits.of(model, axis.name(), axis.levels(), shown, span, transientEnd, settings);
    orbits.list().forEach(orbit -> write(orbit, table.writer()));
    table.finish(true);
    console.report(orbits.diagnostics());
    plot.draw(
        console, model, () -> StabilityCharts.orbits(model.name(), axis.name(), shown, orbits));
    return Exit.DONE;
  }

  private static void write(Orbits.Orbit orbit, TableWriter writer) {
    String status = orbit.status().label();
    if (orbit.maxima().isEmpty()) {
      writer.number(orbit.parameter()).empty().empty().text(status).endRow();
    }
    orbit.minima().forEach(value -> writer.row(orbit.parameter(), "min", value, status));
    orbit.maxima().forEach(value -> writer.row(orbit.parameter(), "max", value, status));
  }
}
