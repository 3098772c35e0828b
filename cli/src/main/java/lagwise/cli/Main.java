package lagwise.cli;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import lagwise.cli.commands.BaselineCommand;
import lagwise.cli.commands.BenchCommand;
import lagwise.cli.commands.CompletionCommand;
import lagwise.cli.commands.ConvertCommand;
import lagwise.cli.commands.CriticalCommand;
import lagwise.cli.commands.CyclesCommand;
import lagwise.cli.commands.EnsembleCommand;
import lagwise.cli.commands.EquilibriaCommand;
import lagwise.cli.commands.FitCommand;
import lagwise.cli.commands.LyapunovCommand;
import lagwise.cli.commands.MapCommand;
import lagwise.cli.commands.ModelsCommand;
import lagwise.cli.commands.OrbitsCommand;
import lagwise.cli.commands.R0Command;
import lagwise.cli.commands.ReproduceCommand;
import lagwise.cli.commands.RootsCommand;
import lagwise.cli.commands.ScoreCommand;
import lagwise.cli.commands.SensitivityCommand;
import lagwise.cli.commands.SolveCommand;
import lagwise.cli.commands.Subcommand;
import lagwise.cli.commands.ValidateCommand;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.JsonReport;
import lagwise.cli.options.OutputFlags;
import lagwise.cli.server.Commands;
import lagwise.cli.server.Server;
import lagwise.diagnostics.text.Suggestions;
import lagwise.solver.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code lagwise} command. */
public final class Main {
  private record Entry(String name, String purpose, Supplier<Subcommand> create) {}

  /** The commands that the overview lists under one question. */
  private record Group(String question, List<Entry> commands) {
    Group(String question, Entry... commands) {
      this(question, List.of(commands));
    }
  }

  // Only the invoked command is built, because picocli is slow to read annotations.
  private static final List<Group> GROUPS =
      List.of(
          new Group(
              "Where do I get a model?",
              new Entry("models", "List the built-in models, or print one", ModelsCommand::new),
              new Entry("convert", "Translate an XPPAUT .ode file to .dde", ConvertCommand::new)),
          new Group(
              "What does it predict?",
              new Entry("solve", "Solve a model once", SolveCommand::new),
              new Entry("ensemble", "Solve it for many parameter sets", EnsembleCommand::new)),
          new Group(
              "Which parameters matter, and what are their values?",
              new Entry("sensitivity", "Rank parameters by their effect", SensitivityCommand::new),
              new Entry("fit", "Estimate parameters from observations", FitCommand::new)),
          new Group(
              "Where does it settle, and is that stable?",
              new Entry(
                  "equilibria", "Find its equilibria and their stability", EquilibriaCommand::new),
              new Entry("r0", "Compute the basic reproduction number", R0Command::new),
              new Entry("roots", "Find the rightmost characteristic roots", RootsCommand::new),
              new Entry("critical", "Find where stability changes", CriticalCommand::new),
              new Entry("map", "Chart stability over two parameters", MapCommand::new)),
          new Group(
              "Does it oscillate, or turn chaotic?",
              new Entry("cycles", "Find and follow periodic orbits", CyclesCommand::new),
              new Entry("orbits", "Draw the bifurcation diagram", OrbitsCommand::new),
              new Entry(
                  "lyapunov", "Find Lyapunov exponents, the test for chaos", LyapunovCommand::new)),
          new Group(
              "Is it right, and is it fast?",
              new Entry("validate", "Check the solver against known answers", ValidateCommand::new),
              new Entry("score", "Judge another solver's results", ScoreCommand::new),
              new Entry(
                  "baseline",
                  "Record a model's results, or check them for drift",
                  BaselineCommand::new),
              new Entry(
                  "bench", "Time the solver, your own model, or other solvers", BenchCommand::new),
              new Entry(
                  "reproduce",
                  "Redo four published studies, as a report",
                  () -> new ReproduceCommand(Main::run))),
          new Group(
              "How do I type less?",
              new Entry(
                  "completion",
                  "Print the shell completion script",
                  () -> new CompletionCommand(commandNames(), Main::create))));

  private static final List<Entry> COMMANDS =
      GROUPS.stream().flatMap(group -> group.commands().stream()).toList();

  private static volatile boolean finished;

  private Main() {}

  /** Runs a command and exits: with 0 if done, 1 if it failed, and 2 for bad input. */
  public static void main(String[] arguments) {
    // No flag has such a type, and looking their classes up would slow every start.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    // Plots need no display.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
    Console console = Console.ofProcess();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> noteInterruption(console)));
    int status = run(console, arguments);
    finished = true;
    System.exit(status);
  }

  /** Runs a command in this JVM, and returns its exit status. */
  static int run(Console console, String... arguments) {
    try {
      return dispatch(console, arguments);
    } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
      return Exit.report(failure, console);
    }
  }

  static List<String> commandNames() {
    return COMMANDS.stream().map(Entry::name).toList();
  }

  static Commands commands() {
    return new Commands(commandNames(), Main::create, Main::parse, Main::run);
  }

  private static int dispatch(Console console, String[] arguments) {
    if (arguments.length == 0) {
      console.printError(overview().stripTrailing());
      return Exit.BAD_INPUT;
    }
    String version =
        Objects.toString(Main.class.getPackage().getImplementationVersion(), "(not packaged)");
    String[] rest = Arrays.copyOfRange(arguments, 1, arguments.length);
    return switch (arguments[0]) {
      case "--version", "-V" -> console.print("lagwise " + version + "\n");
      case "--help", "-h", "help" ->
          rest.length == 0 ? console.print(overview()) : execute(rest[0], console, "--help");
      case "serve" -> Server.run(commands(), console, rest);
      default -> execute(arguments[0], console, rest);
    };
  }

  private static int execute(String name, Console console, String... arguments) {
    try (JsonReport json = JsonReport.open(console, arguments)) {
      int status;
      try {
        Subcommand command = create(name).variantFor(arguments);
        ParseResult parsed = parse(name, command, arguments);
        if (parsed.isUsageHelpRequested()) {
          return console.print(command.helpText(name, console));
        }
        status = OutputFlags.plan(parsed, console).run(() -> runAndClose(command, console));
      } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
        status = Exit.report(failure, console);
      }
      if (json != null) {
        json.write(status);
      }
      return status;
    }
  }

  private static int runAndClose(Subcommand command, Console console) {
    try (console) {
      return command.run(console);
    }
  }

  private static ParseResult parse(String name, Subcommand command, String[] arguments) {
    CommandLine line = new CommandLine(command).setCommandName("lagwise " + name);
    try {
      return line.setExpandAtFiles(false).parseArgs(arguments);
    } catch (ParameterException e) {
      // The server has commands of its own.
      String hint = commandNames().contains(name) ? " (see lagwise " + name + " --help)" : "";
      throw new BadInputException(describe(e, command) + hint);
    }
  }

  private static String describe(ParameterException e, Subcommand command) {
    if (e instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
      String flag = unmatched.getUnmatched().get(0);
      Set<String> known = command.listed().optionsMap().keySet();
      List<String> owners =
          commandNames().stream()
              .filter(name -> create(name).listed().optionsMap().containsKey(flag))
              .toList();
      return owners.isEmpty()
          ? "unknown flag '" + flag + "'" + Suggestions.hint(flag, known)
          : "'" + flag + "' is not a flag of this command, but of " + String.join(", ", owners);
    }
    // picocli would name the Java type.
    return String.valueOf(e.getMessage())
        .replaceFirst("is not an? (int|long)$", "is not a whole number, or is too large");
  }

  static Subcommand create(String name) {
    Optional<Entry> entry = COMMANDS.stream().filter(one -> one.name().equals(name)).findFirst();
    String hint = entry.isEmpty() ? Suggestions.hint(name, commandNames()) : "";
    require(entry.isPresent(), "unknown command '{command}'{} (see lagwise --help)", name, hint);
    return entry.orElseThrow().create().get();
  }

  private static String overview() {
    StringBuilder text = new StringBuilder("Usage: lagwise COMMAND [OPTIONS]\n");
    text.append("Solves delay differential equations, once or a million times.\n");
    for (Group group : GROUPS) {
      text.append('\n').append(group.question()).append('\n');
      for (Entry entry : group.commands()) {
        text.append(String.format(Locale.ROOT, "  %-13s%s\n", entry.name(), entry.purpose()));
      }
    }
    text.append("\nEach command has --help, and lagwise --version gives the version.\n");
    return text.append("\nExample:\n  lagwise solve seiqrd --set p=0.2 --every 30\n").toString();
  }

  private static void noteInterruption(Console console) {
    if (!finished) {
      console.printLast("lagwise: interrupted");
    }
  }
}
