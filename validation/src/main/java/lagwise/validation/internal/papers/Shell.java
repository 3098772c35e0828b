package lagwise.validation.internal.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;

/** Runs the lines that a report shows, each once, in the report's folder. */
final class Shell {
  /**
   * A command that has run.
   *
   * @param line the command as a user would type it
   */
  record Run(String line, boolean failed, List<String> warnings, CommandTable cells) {}

  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^ '\"])+");
  private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;
  private static final int INTERRUPTED = 130;

  private final Commands commands;
  private final Path folder;
  private final Map<String, Run> done = new HashMap<>();

  Shell(Commands commands, Path folder) {
    this.commands = commands;
    this.folder = folder;
  }

  /** Runs a command that writes its table to the file of this name. */
  Run keep(String line, String file) {
    return run(line + " -o " + file, folder.resolve(file), false);
  }

  /** Runs a command for its standard output. One that may fail gives the rows that it reached. */
  Run ask(String line, boolean mayFail) {
    Run run = done.get(line);
    if (run == null || (run.failed() && !mayFail)) {
      run = run(line, null, mayFail);
      done.put(line, run);
    }
    return run;
  }

  /** Reads a further table that a command wrote. */
  CommandTable read(String file) {
    return CommandTable.read(folder.resolve(file));
  }

  private Run run(String line, @Nullable Path table, boolean mayFail) {
    try {
      Path printed = Files.createTempFile("lagwise-", ".csv");
      try (var stream = Files.newOutputStream(printed)) {
        Commands.Result result = commands.run(words(line), folder, Output.of(stream, "a table"));
        boolean failed = result.status() != 0;
        if (failed && !(mayFail && result.status() == FAILED)) {
          throw failure(line, result);
        }
        List<String> warnings =
            result.messages().stream().filter(said -> said.startsWith("warning: ")).toList();
        return new Run(line, failed, warnings, CommandTable.read(table == null ? printed : table));
      } finally {
        Files.deleteIfExists(printed);
      }
    } catch (IOException e) {
      throw new OutputException(
          OutputException.Kind.OTHER, "cannot write a temporary file: " + e.getMessage(), e);
    }
  }

  private static RuntimeException failure(String line, Commands.Result result) {
    List<String> said = result.messages();
    String cause = said.isEmpty() ? "" : said.get(said.size() - 1).replaceFirst("^lagwise: ", "");
    String message = cause + " (from: " + line + ")";
    return switch (result.status()) {
      case INTERRUPTED -> new CancellationException();
      case BAD_INPUT -> new BadInputException(message);
      default -> new ComputationException(message);
    };
  }

  /** Splits a line as a shell does, and drops the name of the program. */
  private static List<String> words(String line) {
    return WORD.matcher(line)
        .results()
        .skip(1)
        .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
        .toList();
  }
}
