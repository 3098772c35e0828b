package lagwise.cli.server;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.cli.options.OutputFlags;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The commands on a model and their flags, from which each package generates its functions. */
final class Catalogue {
  /** The output files that are neither a table nor a plot, or that the reply itself replaces. */
  private static final Set<String> FILES_ONLY = Set.of("--output", "--record", "--junit", "--json");

  /** What a flag takes. */
  enum Kind {
    SWITCH,
    /** A file to read, or a table in its place. */
    INPUT,
    /** A file to write, or true to get its contents in the reply. */
    RESULT,
    /** A file to write. */
    OUTPUT,
    /** Names with values. */
    PAIRS,
    VALUE
  }

  /**
   * One flag.
   *
   * @param repeats whether a list is given by repeating the flag, and not with commas
   */
  record Flag(
      String name, Kind kind, boolean repeats, boolean required, String label, String help) {
    static Flag of(OptionSpec option) {
      return new Flag(
          option.longestName().substring(2).replace('-', '_'),
          kindOf(option),
          option.isMultiValue() && option.splitRegex().isEmpty(),
          option.required(),
          option.arity().max() == 0 ? "" : option.paramLabel(),
          String.join(" ", option.description()));
    }
  }

  record Command(String name, String help, List<Flag> flags) {}

  private Catalogue() {}

  static List<Command> of(Commands commands) {
    return Stream.concat(commands.names().stream(), Stream.of(SolveManyCommand.NAME))
        .map(name -> commands.variant(name, true).listed().name(name))
        .filter(Catalogue::takesModel)
        .map(Catalogue::describe)
        .toList();
  }

  private static boolean takesModel(CommandSpec spec) {
    return spec.positionalParameters().stream().anyMatch(one -> one.paramLabel().equals("MODEL"));
  }

  private static Command describe(CommandSpec spec) {
    return new Command(
        spec.name().replace('-', '_'),
        String.join(" ", spec.usageMessage().description()),
        spec.options().stream()
            .filter(option -> !option.usageHelp())
            .map(Flag::of)
            .sorted(Comparator.comparing(flag -> flag.kind() == Kind.OUTPUT))
            .toList());
  }

  private static Kind kindOf(OptionSpec option) {
    String label = option.paramLabel();
    if (option.arity().max() == 0) {
      return Kind.SWITCH;
    }
    if (OutputFlags.ALL.contains(option.longestName())) {
      return FILES_ONLY.contains(option.longestName()) ? Kind.OUTPUT : Kind.RESULT;
    }
    return label.equals("FILE") ? Kind.INPUT : label.contains("=") ? Kind.PAIRS : Kind.VALUE;
  }
}
