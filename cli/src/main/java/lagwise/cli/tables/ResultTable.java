package lagwise.cli.tables;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import lagwise.cli.console.Console;
import lagwise.io.Output;
import lagwise.io.TableWriter;
import org.jspecify.annotations.Nullable;

/** A table on its way to a file or standard output. An unfinished file is discarded. */
public record ResultTable(Output output, TableWriter writer, boolean isFile) {
  /** Opens a file, or standard output for {@code -} or no name. */
  public static ResultTable open(Console console, @Nullable String name, List<String> header) {
    return name == null || name.equals("-")
        ? standardOutput(console, header)
        : file(console, name, header);
  }

  public static ResultTable standardOutput(Console console, List<String> header) {
    Output out = console.outForTable();
    TableWriter writer =
        console.outIsTerminal()
            ? TableWriter.fitted(out, header, console.width())
            : TableWriter.csv(out, header);
    return new ResultTable(out, writer, false);
  }

  public static ResultTable file(Console console, String name, List<String> header) {
    Output output = console.open(name);
    return new ResultTable(output, TableWriter.csv(output, header), true);
  }

  /** Writes a row, with an empty cell for each null or NaN. */
  public void row(@Nullable Object... cells) {
    writer.row(Arrays.stream(cells).map(x -> Objects.equals(x, Double.NaN) ? null : x).toArray());
  }

  /** Ends the table. After a failure, standard output gets what there is, and a file nothing. */
  public void finish(boolean succeeded) {
    if (succeeded || !isFile) {
      writer.finish();
    }
    // The reader of a pipe need not wait for the rest of the command.
    output.close();
  }
}
