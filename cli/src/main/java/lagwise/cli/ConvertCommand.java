package lagwise.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Translates an XPPAUT .ode file into the model language, with the same meaning.",
    footer = {
      "",
      "Example, with your own .ode file in place of the built-in model:",
      "  lagwise convert hutchinson -o converted.dde"
    })
final class ConvertCommand extends Subcommand {
  @Parameters(
      paramLabel = "MODEL",
      description = "An .ode file. Any other model is printed as it is.")
  String name = "";

  @Mixin OutputOptions output = new OutputOptions();

  @Mixin TableFormatOptions format = new TableFormatOptions();

  @Override
  int run(Console console) {
    return output.print(console, ModelOptions.read(name, format.options(), console).text());
  }
}
