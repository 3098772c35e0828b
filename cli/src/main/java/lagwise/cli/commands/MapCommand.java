package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import lagwise.analysis.stability.Stability;
import lagwise.analysis.stability.StabilityMap;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.PeriodOption;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Charts an equilibrium's stability over two parameters.",
    footer = "lagwise map hutchinson --near y=1 --vary r=0.5:3:0.5 --vary tau=0:2:0.5")
public final class MapCommand extends StabilityCommand {

  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = "Give two: FIRST:LAST:STEP, a list, or A..B for 50 steps.")
  List<String> specs = new ArrayList<>();

  @Option(names = "--threads", paramLabel = "N", description = "Default: all cores.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Mixin PeriodOption period = new PeriodOption();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    require(specs.size() == 2, "give two parameters, as in --vary p=0..1 --vary tau=0..20");
    List<Axis> axes = VarySpecs.axes(model, specs, 50);
    Axis x = axes.get(0);
    Axis y = axes.get(1);
    Stability stability = equilibrium.choose(model, source, period, console);
    plot.check(console);
    ResultTable table = output.open(console, List.of(x.name(), y.name(), "stable", "re", "im"));
    StabilityMap map = stability.map(x.name(), x.levels(), y.name(), y.levels(), threads);
    map.cells().forEach(cell -> write(cell, table.writer()));
    table.finish(true);
    if (!equilibrium.near.isEmpty()) {
      reportChosenEquilibria(map, List.of(x.name(), y.name()), console);
    }
    console.report(map.diagnostics());
    Heading heading =
        new Heading(model.name(), () -> stability.timeDiagnostics(x.name(), y.name()));
    plot.draw(console, model, () -> StabilityCharts.map(heading, x, y, map));
    return Exit.DONE;
  }

  /** The nearest equilibrium is chosen anew at each point, so this reports the first and last. */
  private static void reportChosenEquilibria(
      StabilityMap map, List<String> names, Console console) {
    List<StabilityMap.Cell> found =
        map.cells().stream().filter(cell -> cell.equilibrium().isPresent()).toList();
    Stream<StabilityMap.Cell> ends =
        found.isEmpty() ? Stream.empty() : Stream.of(found.get(0), found.get(found.size() - 1));
    for (StabilityMap.Cell cell : ends.distinct().toList()) {
      String point = MessageFormats.values(names, new double[] {cell.first(), cell.second()});
      String chosen = describe(cell.equilibrium().orElseThrow());
      console.say("with " + point + ", --near chose the equilibrium that is " + chosen);
    }
  }

  private static void write(StabilityMap.Cell cell, TableWriter writer) {
    writer.number(cell.first()).number(cell.second());
    cell.equilibrium()
        .ifPresentOrElse(
            one -> Cells.write(writer, one), () -> writer.text("absent").empty().empty());
    writer.endRow();
  }
}
