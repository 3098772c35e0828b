package lagwise.cli.options;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that shape an ensemble's summary: its groups and its quantiles. */
public final class SummaryOptions {
  @Option(
      names = "--group",
      paramLabel = "NAME",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description =
          "One summary for each value of these lists, grids or --params columns, with the same draws in each.")
  public List<String> groups = new ArrayList<>();

  @Option(
      names = "--against",
      paramLabel = "NAME=VALUE",
      description =
          "With --group: give each member's difference from its twin in this group. Repeatable for other names.")
  List<String> against = new ArrayList<>();

  @Option(
      names = "--quantiles",
      paramLabel = "P,...",
      description = "The quantiles to give. Default: 0.05,0.25,0.5,0.75,0.95.")
  public @Nullable String quantiles;

  public Ensemble addTo(Ensemble base) {
    Ensemble ensemble = base.groupBy(groups.toArray(String[]::new));
    for (String text : against) {
      ensemble = Flags.apply(ensemble, "--against", text, SummaryOptions::withReference);
    }
    return Flags.apply(ensemble, "--quantiles", quantiles, SummaryOptions::withQuantiles);
  }

  private static Ensemble withReference(Ensemble ensemble, String text) {
    Flags.Assignment reference = Flags.assignment(text, "NAME=VALUE");
    return ensemble.against(reference.name(), reference.value());
  }

  private static Ensemble withQuantiles(Ensemble ensemble, String text) {
    return ensemble.quantiles(
        Arrays.stream(text.split(",", -1)).mapToDouble(Model::constant).toArray());
  }
}
