package lagwise.cli.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import lagwise.cli.console.CommandRunner;
import lagwise.cli.console.Exit;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Severity;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;

/**
 * Runs command lines in the report's folder. The text that is run is the text that the report
 * shows, so the two cannot differ.
 */
final class ReportCommands {
  /** A command that has run, with its line as a user would type it. */
  record Run(String line, boolean failed, List<Diagnostic> warnings, CommandTable table) {}

  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^ '\"])+");
  private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

  private final CommandRunner runner;
  private final Path folder;
  private final Consumer<String> progress;
  private final Map<String, Run> cache = new HashMap<>();

  ReportCommands(CommandRunner runner, Path folder, Consumer<String> progress) {
    this.runner = runner;
    this.folder = folder;
    this.progress = progress;
  }

  /** Runs a command that writes its table to the file of this name. */
  Run runToFile(String line, String file) {
    return run(line + " -o " + file, folder.resolve(file), false);
  }

  /** Runs a command for its standard output. One that may fail gives the rows that it reached. */
  Run runCached(String line, boolean mayFail) {
    Run run = cache.get(line);
    if (run == null || (run.failed() && !mayFail)) {
      run = run(line, null, mayFail);
      cache.put(line, run);
    }
    return run;
  }

  CommandTable read(String file) {
    return CommandTable.read(folder.resolve(file));
  }

  private Run run(String line, @Nullable Path table, boolean mayFail) {
    List<String> arguments = arguments(line);
    progress.accept("lagwise " + arguments.get(0) + " " + arguments.get(1));
    try {
      Path printed = Files.createTempFile("lagwise-", ".csv");
      try (var stream = Files.newOutputStream(printed)) {
        var result = runner.capture(arguments, folder, Output.of(stream, "a table"));
        boolean failed = result.status() != Exit.DONE;
        if (failed && !(mayFail && result.status() == Exit.FAILED)) {
          throw failure(line, result);
        }
        List<Diagnostic> warnings = new ArrayList<>(result.diagnostics());
        warnings.removeIf(one -> one.severity() != Severity.WARNING);
        return new Run(line, failed, warnings, CommandTable.read(table == null ? printed : table));
      } finally {
        Files.deleteIfExists(printed);
      }
    } catch (IOException e) {
      throw new OutputException(
          OutputException.Kind.OTHER, "cannot write a temporary file: " + e.getMessage(), e);
    }
  }

  private static RuntimeException failure(String line, CommandRunner.Result result) {
    List<Diagnostic> all = result.diagnostics();
    Message cause = all.isEmpty() ? Message.EMPTY : all.get(all.size() - 1).message();
    Message message = Message.of("{} (from: {command})", cause, line);
    return switch (result.status()) {
      case Exit.INTERRUPTED -> new CancellationException();
      case Exit.BAD_INPUT -> new BadInputException(message);
      default -> new ComputationException(message);
    };
  }

  /** Splits a line as a POSIX shell does, and drops the name of the program. */
  private static List<String> arguments(String line) {
    return WORD.matcher(line)
        .results()
        .skip(1)
        .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
        .toList();
  }
}
