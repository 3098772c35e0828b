package lagwise.cli.commands;

import java.util.List;
import lagwise.cli.console.Console;
import lagwise.cli.console.JsonReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** One command: picocli fills its fields, and then it runs. {@code Main} lists them all. */
public abstract class Subcommand {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** Declared for the parser and the help. {@link JsonReport} reads it from the arguments. */
  @Option(
      names = JsonReport.FLAG,
      paramLabel = "FILE",
      description = "Write the warnings, errors and figures as JSON.")
  @Nullable String json;

  /** Does the work, and returns an {@link lagwise.cli.console.Exit} status. */
  public abstract int run(Console console);

  /**
   * Returns the flags of shared mixins that this command refuses or ignores, and its help omits.
   */
  List<String> unlistedFlags() {
    return List.of();
  }

  /** Returns the command that parses these arguments, for one that has two forms. */
  public Subcommand variantFor(String[] arguments) {
    return this;
  }
}
