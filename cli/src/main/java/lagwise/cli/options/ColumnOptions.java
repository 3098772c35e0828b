package lagwise.cli.options;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.cli.tables.DateColumn;
import lagwise.cli.values.Flags;
import picocli.CommandLine.Option;

/** The flags that choose the columns of a time series. */
public final class ColumnOptions {
  @Option(
      names = "--columns",
      paramLabel = "NAME",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description = "Only these states, outputs, parameters and named expressions.")
  List<String> names = new ArrayList<>();

  @Option(names = "--date-column", description = DateColumn.HELP)
  public boolean addsDates;

  public boolean areGiven() {
    return !names.isEmpty();
  }

  public Ensemble addTo(Ensemble ensemble) {
    String typed = areGiven() ? String.join(",", names) : null;
    return Flags.apply(
        ensemble, "--columns", typed, (e, text) -> e.columns(names.toArray(String[]::new)));
  }
}
