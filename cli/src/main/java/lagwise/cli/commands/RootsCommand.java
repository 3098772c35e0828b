package lagwise.cli.commands;

import java.util.List;
import java.util.Locale;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.EquilibriumOptions;
import lagwise.cli.options.ModelOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.plots.StabilityCharts;
import lagwise.cli.plots.StabilityCharts.Heading;
import lagwise.cli.tables.ResultTable;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Finds an equilibrium's rightmost characteristic roots: re, im, multiplicity.",
    footer = {"", "Example:", "  lagwise roots seiqrd --equilibrium endemic --count 6"})
public final class RootsCommand extends Subcommand {
  private static final int MAX_STATES_SHOWN = 12;

  @Mixin ModelOptions source = new ModelOptions();
  @Mixin EquilibriumOptions equilibrium = new EquilibriumOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(names = "--count", paramLabel = "N", description = "How many roots. Default: 6.")
  int count = 6;

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Stability stability = equilibrium.choose(model, source, console);
    boolean plots = plot.isWanted(console);
    try (ResultTable table = output.open(console, List.of("re", "im", "multiplicity"))) {
      Spectrum spectrum = stability.roots(count);
      for (Root root : spectrum.roots()) {
        table.writer().number(root.re()).number(root.im()).integer(root.multiplicity()).endRow();
      }
      table.finish(true);
      console.figure("stable", spectrum.equilibrium().verdict().label());
      console.figure("equilibrium", spectrum.equilibrium().states());
      console.say(describe(spectrum.equilibrium()));
      console.report(spectrum.diagnostics());
      if (plots) {
        Heading heading = new Heading(model.name(), stability.timeDiagnostics());
        plot.write(console, model, StabilityCharts.spectrum(heading, spectrum));
      }
    }
    return Exit.DONE;
  }

  /** Says which equilibrium was chosen, since the nearest need not be the one that was meant. */
  static String describe(Equilibrium chosen) {
    List<String> names = chosen.states().keySet().stream().limit(MAX_STATES_SHOWN).toList();
    List<Double> all = List.copyOf(chosen.states().values());
    boolean hidesNegative = all.stream().skip(names.size()).anyMatch(value -> value < 0);
    return chosen.verdict().name().toLowerCase(Locale.ROOT)
        + " at "
        + MessageFormats.values(names, names.stream().mapToDouble(chosen::value).toArray())
        + (all.size() > names.size() ? ", and " + (all.size() - names.size()) + " more" : "")
        + (hidesNegative ? ", some of them negative" : "");
  }
}
