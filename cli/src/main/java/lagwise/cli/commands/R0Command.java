package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.analysis.stability.Reproduction;
import lagwise.analysis.stability.ReproductionGrid;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.EquilibriumOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PeriodOption;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Computes the basic reproduction number. The columns are what varies, and R0.",
    footer = {"lagwise r0 seiqrd --vary tau=0:30:5", "lagwise r0 seiarm --indices"})
public final class R0Command extends ModelCommand {

  @Option(names = "--at", paramLabel = "T", description = EquilibriumOptions.AT_HELP)
  @Nullable String at;

  @Mixin PeriodOption period = new PeriodOption();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = "FIRST:LAST:STEP, a list, or A..B for 100 steps. Repeatable.")
  List<String> specs = new ArrayList<>();

  @Option(
      names = "--indices",
      description = "Give each parameter's normalised sensitivity index instead.")
  boolean indices;

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    List<Axis> axes = VarySpecs.axes(model, specs, 100);
    Reproduction reproduction = prepare(model);
    console.report(Diagnostic.behind(reproduction.notes()));
    boolean plots = plot.check(console);
    require(!indices || axes.isEmpty(), "give --indices or --vary, not both");
    require(
        !plots || indices || axes.size() == 1 || axes.size() == 2,
        "--plot needs --indices, or one or two --vary");
    if (indices) {
      writeIndices(model, reproduction, console);
    } else {
      writeSweep(model, reproduction, axes, console);
    }
    return Exit.DONE;
  }

  private Reproduction prepare(Model model) {
    if (at == null) {
      return period.text == null
          ? Reproduction.of(model)
          : Reproduction.periodic(model, period.text);
    }
    double time = source.time("--at", at);
    return period.text == null
        ? Reproduction.of(model, time)
        : Reproduction.periodic(model, period.text, time);
  }

  private void writeIndices(Model model, Reproduction reproduction, Console console) {
    ResultTable table = output.open(console, List.of("parameter", "value", "index"));
    Map<String, Double> all = reproduction.indices();
    all.forEach((name, index) -> table.row(name, model.value(name), index));
    table.finish(true);
    console.report(reproduction.timeDiagnostics());
    if (all.containsValue(Double.NaN)) {
      console.report(Code.R0_NOT_DIFFERENTIABLE.of("an index is empty where R0 has no derivative"));
    }
    Heading heading = new Heading(model.name(), reproduction::timeDiagnostics);
    plot.draw(console, model, () -> StabilityCharts.indices(heading, all));
  }

  private void writeSweep(
      Model model, Reproduction reproduction, List<Axis> axes, Console console) {
    List<String> names = axes.stream().map(Axis::name).toList();
    List<String> header = Stream.concat(names.stream(), Stream.of("R0")).toList();
    ResultTable table = output.open(console, header);
    ReproductionGrid grid = reproduction.sweep(names, axes.stream().map(Axis::levels).toList());
    double[] values = grid.values();
    for (int i = 0; i < values.length; i++) {
      grid.point(i).values().forEach(table.writer()::number);
      Cells.write(table.writer(), values[i]).endRow();
    }
    table.finish(true);
    console.report(grid.diagnostics());
    String[] varied = names.toArray(String[]::new);
    Heading heading = new Heading(model.name(), () -> reproduction.timeDiagnostics(varied));
    plot.draw(console, model, () -> StabilityCharts.reproduction(heading, axes, values));
  }
}
