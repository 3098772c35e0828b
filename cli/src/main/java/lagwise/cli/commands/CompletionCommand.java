package lagwise.cli.commands;

import java.util.List;
import java.util.function.Function;
import lagwise.cli.console.Console;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

@Command(
    description = "Prints a script for bash or zsh to source, which completes commands and flags.",
    footer = "lagwise completion")
public final class CompletionCommand extends Subcommand {
  private final List<String> names;
  private final Function<String, Subcommand> create;

  public CompletionCommand(List<String> names, Function<String, Subcommand> create) {
    this.names = names;
    this.create = create;
  }

  @Override
  public int run(Console console) {
    CommandLine all = new CommandLine(CommandSpec.create().name("lagwise"));
    for (String name : names) {
      all.addSubcommand(name, create.apply(name).listed());
    }
    return console.print(AutoComplete.bash("lagwise", all));
  }
}
