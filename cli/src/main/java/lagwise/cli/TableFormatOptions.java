package lagwise.cli;

import lagwise.io.TableOptions;
import lagwise.io.internal.TableFlags;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that settle what an input file leaves ambiguous. */
final class TableFormatOptions {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Of input files, such as windows-1250.")
  @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "Between the cells of input tables.")
  @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark of input tables.")
  @Nullable String decimal;

  @Option(
      names = "--dates",
      paramLabel = "ORDER",
      description = "Of dates in input tables: dmy or mdy.")
  @Nullable String dates;

  TableOptions options() {
    try {
      return TableFlags.parse(encoding, delimiter, decimal, dates);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }
}
