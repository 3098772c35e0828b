package lagwise.cli.console;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.Output;

/** Runs commands in this JVM. */
@FunctionalInterface
public interface CommandRunner {
  /** An {@link Exit} status, and the notes, warnings and error of the command, in order. */
  record Result(int status, List<Diagnostic> diagnostics) {}

  /** Runs the arguments that follow {@code lagwise}, and returns an {@link Exit} status. */
  int run(Console console, String... arguments);

  /** Runs a command in a folder, and returns its diagnostics instead of printing them. */
  default Result capture(List<String> arguments, Path folder, Output standardOutput) {
    Console console =
        new Console(standardOutput, new PrintStream(OutputStream.nullOutputStream()), folder, "");
    int status = run(console, arguments.toArray(String[]::new));
    return new Result(status, console.diagnostics());
  }
}
