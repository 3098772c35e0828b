package lagwise.cli.server;

import java.util.List;
import java.util.function.Function;
import lagwise.cli.commands.Subcommand;
import lagwise.cli.console.CommandRunner;

/** What the server needs of the command line. */
public record Commands(
    List<String> names, Function<String, Subcommand> create, Parser parser, CommandRunner runner) {
  /** Fills a command's fields from arguments, or refuses them as bad input. */
  @FunctionalInterface
  public interface Parser {
    void parse(String name, Subcommand command, String[] arguments);
  }

  /** Returns a new command, in the form that it has with or without a model. */
  Subcommand variant(String name, boolean hasModel) {
    return switch (name) {
      case OpenCommand.NAME -> new OpenCommand();
      case SolveManyCommand.NAME -> new SolveManyCommand();
      default -> create.apply(name).variantFor(hasModel ? new String[] {"MODEL"} : new String[0]);
    };
  }
}
