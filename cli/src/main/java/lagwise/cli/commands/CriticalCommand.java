package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Stability;
import lagwise.analysis.stability.StabilityBoundary;
import lagwise.analysis.stability.Verdict;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.PeriodOption;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Follows an equilibrium along a parameter, and finds every change of stability. Says"
            + " whether each Hopf point or pitchfork is supercritical or subcritical.",
    footer = "lagwise critical sir-delay --equilibrium endemic --vary tau=0..1")
public final class CriticalCommand extends StabilityCommand {
  private static final List<String> HEADER =
      List.of("parameter", "value", "omega", "kind", "direction", "l1");

  @Option(
      names = "--vary",
      paramLabel = "NAME=A..B",
      description =
          "The parameter and its range. A second, with FIRST:LAST:STEP or a list, gives the boundary.")
  List<String> specs = new ArrayList<>();

  @Mixin PeriodOption period = new PeriodOption();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "For a boundary. Default: all cores.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    require(
        specs.size() == 1 || specs.size() == 2,
        "give one parameter to vary, as in --vary tau=0..20, or two for a boundary");
    List<Axis> axes = VarySpecs.axes(model, specs, 50);
    Stability stability = equilibrium.choose(model, source, period, console);
    plot.check(console);
    if (axes.size() == 1) {
      scan(console, model, stability, axes.get(0));
    } else {
      // If only the second is a range, that is the one to scan.
      int scanned = !specs.get(0).contains("..") && specs.get(1).contains("..") ? 1 : 0;
      boundary(console, model, stability, axes.get(scanned), axes.get(1 - scanned));
    }
    return Exit.DONE;
  }

  private void scan(Console console, Model model, Stability stability, Axis axis) {
    ResultTable table = output.open(console, HEADER);
    Crossings found = stability.critical(axis.name(), axis.levels().low(), axis.levels().high());
    found.list().forEach(one -> write(axis, one, table.writer()).endRow());
    table.finish(true);
    if (found.list().isEmpty()) {
      console.say("no change of stability was found");
    }
    console.report(Diagnostic.behind(found.notes()));
    console.report(found.diagnostics());
    Heading heading = new Heading(model.name(), () -> stability.timeDiagnostics(axis.name()));
    plot.draw(console, model, () -> StabilityCharts.path(heading, axis.name(), found));
  }

  private void boundary(Console console, Model model, Stability stability, Axis axis, Axis second) {
    ResultTable table =
        output.open(console, Stream.concat(HEADER.stream(), Stream.of(second.name())).toList());
    Levels range = axis.levels();
    StabilityBoundary found =
        stability.boundary(
            axis.name(), range.low(), range.high(), second.name(), second.levels(), threads);
    Map<Verdict, List<Double>> unchanged = new EnumMap<>(Verdict.class);
    for (StabilityBoundary.Slice slice : found.slices()) {
      slice
          .crossings()
          .list()
          .forEach(one -> write(axis, one, table.writer()).number(slice.value()).endRow());
      if (slice.crossings().list().isEmpty()) {
        List<Crossings.Point> path = slice.crossings().path();
        Verdict verdict = path.get(path.size() / 2).equilibrium().verdict();
        unchanged.computeIfAbsent(verdict, key -> new ArrayList<>()).add(slice.value());
      }
    }
    table.finish(true);
    unchanged.forEach(
        (verdict, values) ->
            console.report(
                Code.NOTE.of(
                    "{verdict} with no change at {count} of {total} values, first {parameter} = {value:7}",
                    verdict.name().toLowerCase(Locale.ROOT),
                    values.size(),
                    second.levels().count(),
                    second.name(),
                    values.get(0))));
    console.report(found.diagnostics());
    Heading heading =
        new Heading(model.name(), () -> stability.timeDiagnostics(axis.name(), second.name()));
    plot.draw(console, model, () -> StabilityCharts.boundary(heading, axis.name(), second, found));
  }

  private static TableWriter write(Axis axis, Crossing one, TableWriter writer) {
    writer.text(axis.name()).number(one.value()).number(one.omega());
    writer.text(one.bifurcation().label()).text(one.direction().label());
    return Cells.write(writer, one.l1());
  }
}
