package lagwise.cli.tables;

import java.util.List;
import lagwise.cli.console.Console;
import lagwise.io.Output;
import lagwise.io.TableWriter;

/**
 * A table that is being written to a file or to standard output. Closing it unfinished discards a
 * file.
 */
public record ResultTable(Output output, TableWriter writer, boolean isFile)
    implements AutoCloseable {
  public static ResultTable standardOutput(Console console, List<String> header) {
    Output out = console.out();
    return new ResultTable(
        out,
        console.outIsTerminal()
            ? TableWriter.fitted(out, header, console.width())
            : TableWriter.csv(out, header),
        false);
  }

  public static ResultTable file(Console console, String name, List<String> header) {
    Output output = console.outputs().open(console.path(name));
    return new ResultTable(output, TableWriter.csv(output, header), true);
  }

  /** Ends the table. After a failure, standard output gets what there is, and a file nothing. */
  public void finish(boolean succeeded) {
    if (succeeded || !isFile) {
      writer.finish();
    }
  }

  @Override
  public void close() {
    output.close();
  }
}
