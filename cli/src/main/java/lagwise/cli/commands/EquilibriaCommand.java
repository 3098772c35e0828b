package lagwise.cli.commands;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.stability.Equilibria;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.EquilibriumOptions;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.tables.Cells;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Finds the equilibria. The columns are the states, stable, and the leading root.",
    footer = "lagwise equilibria seiqrd --set beta=1")
public final class EquilibriaCommand extends ModelCommand {

  @Option(names = "--at", paramLabel = "T", description = EquilibriumOptions.AT_HELP)
  @Nullable String at;

  @Mixin OutputOptions output = new OutputOptions();

  @Option(
      names = "--near",
      paramLabel = "X=1,Y=0",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description = "Also search from this guess.")
  List<String> near = new ArrayList<>();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    Stability stability =
        EquilibriumOptions.near(EquilibriumOptions.frozen(model, at, source, console), near);
    List<String> header = new ArrayList<>(model.states());
    header.addAll(List.of("stable", "leading_re", "leading_im"));
    ResultTable table = output.open(console, header);
    Equilibria found = stability.equilibria();
    for (Equilibrium one : found.list()) {
      one.states().values().forEach(table.writer()::number);
      Cells.write(table.writer(), one).endRow();
    }
    table.finish(true);
    console.report(found.diagnostics());
    return Exit.DONE;
  }
}
