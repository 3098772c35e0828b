package lagwise.cli;

import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

@Command(
    description = "Prints a script for bash or zsh to source, which completes commands and flags.",
    footer = {"", "Example:", "  lagwise completion"})
final class CompletionCommand extends Subcommand {
  @Override
  int run(Console console) {
    CommandLine all = new CommandLine(CommandSpec.create().name("lagwise"));
    for (String name : Main.commandNames()) {
      all.addSubcommand(name, Main.create(name));
    }
    return console.print(AutoComplete.bash("lagwise", all));
  }
}
