package lagwise.cli.commands;

import java.util.List;
import java.util.OptionalDouble;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.PeriodOption;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Finds an equilibrium's rightmost characteristic roots: re, im, multiplicity."
            + " With --period, its largest Floquet multipliers: re, im, modulus, error, multiplicity.",
    footer = "lagwise roots seiqrd --equilibrium endemic --count 6")
public final class RootsCommand extends StabilityCommand {

  @Option(names = "--count", paramLabel = "N", description = "How many roots. Default: 6.")
  int count = 6;

  @Mixin PeriodOption period = new PeriodOption();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Stability stability = equilibrium.choose(model, source, period, console);
    plot.check(console);
    OptionalDouble length = stability.period();
    List<String> header =
        length.isEmpty()
            ? List.of("re", "im", "multiplicity")
            : List.of("re", "im", "modulus", "error", "multiplicity");
    ResultTable table = output.open(console, header);
    Spectrum spectrum = stability.roots(count);
    for (Root root : spectrum.roots()) {
      if (length.isEmpty()) {
        table.writer().number(root.re()).number(root.im());
      } else {
        Cycle.Multiplier one = root.multiplier(length.getAsDouble());
        double error = one.modulus() * StrictMath.expm1(root.error() * length.getAsDouble());
        Cells.write(table.writer(), one.re(), one.im(), one.modulus(), error);
      }
      table.writer().integer(root.multiplicity()).endRow();
    }
    length.ifPresent(value -> console.figure("period", value));
    table.finish(true);
    console.figure("stable", spectrum.equilibrium().verdict().label());
    console.figure("equilibrium", spectrum.equilibrium().states());
    console.say(describe(spectrum.equilibrium()));
    console.report(spectrum.diagnostics());
    Heading heading = new Heading(model.name(), stability::timeDiagnostics);
    plot.draw(
        console,
        model,
        () ->
            length.isEmpty()
                ? StabilityCharts.spectrum(heading, spectrum)
                : StabilityCharts.multipliers(heading, spectrum, length.getAsDouble()));
    return Exit.DONE;
  }
}
