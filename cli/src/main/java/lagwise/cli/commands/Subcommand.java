package lagwise.cli.commands;

import java.util.List;
import java.util.stream.Stream;
import lagwise.cli.console.Console;
import lagwise.cli.console.JsonReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.Option;

/**
 * One command: picocli fills its fields, and then it runs. {@code Main} lists them all. The footer
 * of its annotation holds its examples.
 */
public abstract class Subcommand {
  private static final int MAX_WIDTH = 100;

  /** picocli refuses a smaller width. */
  private static final int MIN_WIDTH = 55;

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

  /** Returns the flags of shared mixins that this command has no use for, and its help omits. */
  List<String> unlistedFlags() {
    return List.of();
  }

  /** Returns the command that parses these arguments, for one that has two forms. */
  public Subcommand variantFor(String[] arguments) {
    return this;
  }

  /** Returns picocli's model of the command, without its unlisted flags. */
  public CommandSpec listed() {
    CommandSpec spec = new CommandLine(this).getCommandSpec();
    unlistedFlags().forEach(flag -> spec.remove(spec.findOption(flag)));
    return spec;
  }

  public String helpText(String name, Console console) {
    int room = console.outIsTerminal() ? console.width() : MAX_WIDTH;
    int width = Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, room));
    CommandSpec spec = listed().name("lagwise " + name);
    UsageMessageSpec usage = spec.usageMessage();
    usage.width(width).longOptionsMaxWidth(24).sortOptions(false).abbreviateSynopsis(true);

    // An example that was wrapped could not be copied.
    String examples = examples(usage);
    usage.footerHeading("").sectionMap().put(UsageMessageSpec.SECTION_KEY_FOOTER, any -> examples);
    return spec.commandLine().getUsageMessage(CommandLine.Help.Ansi.OFF);
  }

  private static String examples(UsageMessageSpec usage) {
    long count = Stream.of(usage.footer()).filter(line -> line.startsWith("lagwise")).count();
    String usual = count > 1 ? "Examples:" : "Example:";
    String heading = usage.footerHeading().isEmpty() ? usual : usage.footerHeading();
    return "\n" + heading + "\n" + String.join("\n", usage.footer()).indent(2);
  }
}
