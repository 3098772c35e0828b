package lagwise.cli.commands;

import java.util.List;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.ResultTable;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Finds an equilibrium's rightmost characteristic roots: re, im, multiplicity.",
    footer = "lagwise roots seiqrd --equilibrium endemic --count 6")
public final class RootsCommand extends StabilityCommand {

  @Option(names = "--count", paramLabel = "N", description = "How many roots. Default: 6.")
  int count = 6;

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Stability stability = equilibrium.choose(model, source, console);
    plot.check(console);
    ResultTable table = output.open(console, List.of("re", "im", "multiplicity"));
    Spectrum spectrum = stability.roots(count);
    for (Root root : spectrum.roots()) {
      table.writer().number(root.re()).number(root.im()).integer(root.multiplicity()).endRow();
    }
    table.finish(true);
    console.figure("stable", spectrum.equilibrium().verdict().label());
    console.figure("equilibrium", spectrum.equilibrium().states());
    console.say(describe(spectrum.equilibrium()));
    console.report(spectrum.diagnostics());
    Heading heading = new Heading(model.name(), stability::timeDiagnostics);
    plot.draw(console, model, () -> StabilityCharts.spectrum(heading, spectrum));
    return Exit.DONE;
  }
}
