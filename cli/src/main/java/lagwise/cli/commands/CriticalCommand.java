package lagwise.cli.commands;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.VarySpecs;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description =
        "Follows an equilibrium along a parameter, and finds every change of stability. Says"
            + " whether each Hopf point or pitchfork is supercritical or subcritical.",
    footer = "lagwise critical sir-delay --equilibrium endemic --vary tau=0..1")
public final class CriticalCommand extends StabilityCommand {

  @Option(names = "--vary", paramLabel = "NAME=A..B", description = "The parameter and its range.")
  List<String> specs = new ArrayList<>();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Axis axis = VarySpecs.axis(model, specs, 1);
    Stability stability = equilibrium.choose(model, source, console);
    plot.check(console);
    List<String> header = List.of("parameter", "value", "omega", "kind", "direction", "l1");
    ResultTable table = output.open(console, header);
    Crossings found = stability.critical(axis.name(), axis.levels().low(), axis.levels().high());
    for (Crossing one : found.list()) {
      table.writer().text(axis.name()).number(one.value()).number(one.omega());
      table.writer().text(one.bifurcation().label()).text(one.direction().label());
      Cells.write(table.writer(), one.l1()).endRow();
    }
    table.finish(true);
    if (found.list().isEmpty()) {
      console.say("no change of stability was found");
    }
    console.report(Diagnostic.behind(found.notes()));
    console.report(found.diagnostics());
    Heading heading = new Heading(model.name(), () -> stability.timeDiagnostics(axis.name()));
    plot.draw(console, model, () -> StabilityCharts.path(heading, axis.name(), found));
    return Exit.DONE;
  }
}
