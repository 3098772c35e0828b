package lagwise.cli.commands;

import java.util.List;
import java.util.Locale;
import lagwise.analysis.stability.Equilibrium;
import lagwise.cli.options.EquilibriumOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.diagnostics.text.MessageFormats;
import picocli.CommandLine.Mixin;

/** A command that starts from a chosen equilibrium, and gives a table and perhaps a plot. */
abstract class StabilityCommand extends ModelCommand {
  private static final int MAX_STATES_SHOWN = 12;

  @Mixin EquilibriumOptions equilibrium = new EquilibriumOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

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
