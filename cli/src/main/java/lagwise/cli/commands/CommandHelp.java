package lagwise.cli.commands;

import lagwise.cli.console.Console;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** What the help, the completion script and suggestions show of a command. */
public final class CommandHelp {
  private static final int MAX_WIDTH = 100;

  /** picocli refuses a smaller width. */
  private static final int MIN_WIDTH = 55;

  private CommandHelp() {}

  /** Returns picocli's model of the command, without its unlisted flags. */
  public static CommandSpec listed(Subcommand command) {
    CommandSpec spec = new CommandLine(command).getCommandSpec();
    command.unlistedFlags().forEach(flag -> spec.remove(spec.findOption(flag)));
    return spec;
  }

  public static String text(String name, Subcommand command, Console console) {
    int width =
        console.outIsTerminal()
            ? Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, console.width()))
            : MAX_WIDTH;
    CommandSpec spec = listed(command).name("lagwise " + name);
    UsageMessageSpec usage = spec.usageMessage();
    usage.width(width).longOptionsMaxWidth(24).sortOptions(false).abbreviateSynopsis(true);
    usage.description(String.join(" ", usage.description()));
    // An example that was wrapped could not be copied.
    usage
        .sectionMap()
        .put(UsageMessageSpec.SECTION_KEY_FOOTER, help -> String.join("\n", usage.footer()) + "\n");
    return spec.commandLine().getUsageMessage(CommandLine.Help.Ansi.OFF);
  }
}
