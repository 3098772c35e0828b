package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import lagwise.cli.tables.DateColumn;
import lagwise.solver.Times;
import picocli.CommandLine.Option;

/** The {@code --date-column} flag. */
public final class DateColumnOptions {
  @Option(names = "--date-column", description = "With --origin: add a last column, date.")
  public boolean wanted;

  public DateColumn column(ModelOptions source, Times times) {
    require(
        !wanted || source.origin().isPresent(),
        "--date-column needs --origin DATE, the date of t = 0");
    return wanted ? DateColumn.from(source.origin().orElseThrow(), times) : DateColumn.NONE;
  }
}
