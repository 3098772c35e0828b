package lagwise.cli.commands;

import java.util.List;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.TableFormatOptions;
import lagwise.cli.tables.ResultTable;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Lists the built-in models, or prints one's text to start your own from.",
    footer = "lagwise models seiqrd")
public final class ModelsCommand extends Subcommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "MODEL",
      description = "A built-in model, or a file to check.")
  @Nullable String name;

  @Mixin OutputOptions output = new OutputOptions();

  @Mixin TableFormatOptions format = new TableFormatOptions();

  @Override
  public int run(Console console) {
    if (name != null) {
      return output.print(console, format.load(name, console).text());
    }
    ResultTable table = output.open(console, List.of("model", "states", "description"));
    for (String builtIn : Model.builtInNames()) {
      Model model = Model.builtIn(builtIn);
      table.row(builtIn, String.join(" ", model.states()), model.description());
    }
    table.finish(true);
    return Exit.DONE;
  }
}
