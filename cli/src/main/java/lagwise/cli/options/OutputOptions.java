package lagwise.cli.options;

import java.util.List;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.tables.ResultTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code -o} flag. */
public final class OutputOptions {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the result to a file, whole or not at all.")
  public @Nullable String file;

  /** Opens the result's table. Do so before the work, so that a bad path is refused at once. */
  public ResultTable open(Console console, List<String> header) {
    return ResultTable.open(console, file, header);
  }

  /** Writes a result that is plain text, and returns {@link Exit#DONE}. */
  public int print(Console console, String text) {
    Console.write(file == null || file.equals("-") ? console.out() : console.open(file), text);
    return Exit.DONE;
  }
}
