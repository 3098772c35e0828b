package lagwise.cli.server;

import lagwise.cli.commands.Subcommand;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.ModelOptions;
import lagwise.models.Model;
import picocli.CommandLine.Mixin;

/** Checks a model, and gives its names as figures. */
final class OpenCommand extends Subcommand {
  static final String NAME = "open";

  @Mixin ModelOptions source = new ModelOptions();

  @Override
  public int run(Console console) {
    Model model = source.load(console);
    console.figure("parameters", model.parameters());
    console.figure("states", model.states());
    console.figure("outputs", model.outputs());
    console.figure("text", model.text());
    return Exit.DONE;
  }
}
