package lagwise.cli.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.PeriodOption;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.CycleCharts;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description =
        "Finds the periodic orbit that a model settles near, with its Floquet multipliers."
            + " With --vary it follows the branch, unstable parts included, and locates folds,"
            + " doublings and torus points.",
    footer = "lagwise cycles hutchinson --vary r=1.5..2")
public final class CyclesCommand extends StabilityCommand {

  @Option(names = "--vary", paramLabel = "NAME=A..B", description = "The parameter and its range.")
  List<String> specs = new ArrayList<>();

  @Option(
      names = "--settle",
      paramLabel = "T",
      description = "How long to simulate in search of an orbit. Default: up to 6,400 delays.")
  @Nullable String settle;

  @Option(
      names = "--plot-y",
      paramLabel = "STATE",
      description = "A state to draw; repeatable. Default: the first six.")
  List<String> plotY = new ArrayList<>();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Stability stability = equilibrium.choose(model, source, new PeriodOption(), console);
    List<String> states = plot.check(console) ? CycleCharts.states(model, plotY) : List.of();
    if (specs.isEmpty()) {
      findOrbit(console, model, stability, states);
    } else {
      continueBranches(console, model, stability, states);
    }
    return Exit.DONE;
  }

  private void findOrbit(Console console, Model model, Stability stability, List<String> states) {
    List<String> header = columns(model);
    header.addAll(List.of("period_error", "multiplier_error"));
    ResultTable table = output.open(console, header);
    Cycle cycle =
        settle == null ? stability.cycle() : stability.cycle(Flags.number("--settle", settle));
    TableWriter writer = write(cycle, table.writer());
    writer.number(cycle.periodError()).number(cycle.multiplierError()).endRow();
    table.finish(true);
    console.figure("multipliers", cycle.multipliers());
    console.say(
        cycle.multipliers().stream()
            .limit(3)
            .map(CyclesCommand::complex)
            .collect(Collectors.joining(", ", "the largest multipliers besides 1: ", "")));
    console.report(cycle.diagnostics());
    plot.draw(console, model, () -> CycleCharts.orbit(model.name(), cycle, states));
  }

  private void continueBranches(
      Console console, Model model, Stability stability, List<String> states) {
    Axis axis = VarySpecs.axis(model, specs, 1);
    double from = axis.levels().low();
    double to = axis.levels().high();
    List<String> header = columns(model);
    header.add(0, axis.name());
    header.addAll(List.of("kind", "period_error", "multiplier_error", "branch"));
    ResultTable table = output.open(console, header);
    Cycles cycles =
        settle == null
            ? stability.cycles(axis.name(), from, to)
            : stability.cycles(axis.name(), from, to, Flags.number("--settle", settle));
    for (Cycles.Point point : cycles.points()) {
      write(point.cycle(), table.writer().number(point.value()))
          .text(point.kind().label())
          .number(point.cycle().periodError())
          .number(point.cycle().multiplierError())
          .integer(point.branch() + 1L)
          .endRow();
    }
    table.finish(true);
    console.report(Diagnostic.behind(cycles.notes()));
    console.report(cycles.diagnostics());
    plot.draw(console, model, () -> CycleCharts.diagram(model.name(), axis.name(), cycles, states));
  }

  private static List<String> columns(Model model) {
    List<String> columns = new ArrayList<>(List.of("period", "stable", "multiplier"));
    model.states().forEach(state -> columns.addAll(List.of(state + "_min", state + "_max")));
    return columns;
  }

  private static TableWriter write(Cycle cycle, TableWriter writer) {
    writer.number(cycle.period()).text(cycle.verdict().label()).number(cycle.multiplier());
    cycle.states().values().forEach(range -> writer.number(range.min()).number(range.max()));
    return writer;
  }

  private static String complex(Cycle.Multiplier multiplier) {
    String pair = multiplier.im() == 0 ? "" : " +- " + MessageFormats.number(multiplier.im()) + "i";
    return MessageFormats.number(multiplier.re()) + pair;
  }
}
