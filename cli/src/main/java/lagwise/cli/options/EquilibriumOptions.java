package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.stability.Stability;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose an equilibrium. */
public final class EquilibriumOptions {
  public static final String AT_HELP =
      "Take the model as it stands at this time. Default: its start.";

  @Option(
      names = "--equilibrium",
      paramLabel = "dfe|endemic",
      description = "The disease-free or the endemic equilibrium.")
  @Nullable String label;

  @Option(
      names = "--near",
      paramLabel = "X=1,Y=0",
      split = Flags.BETWEEN_NAMES,
      splitSynopsisLabel = ",",
      description = "The equilibrium nearest to these values.")
  public List<String> near = new ArrayList<>();

  @Option(names = "--at", paramLabel = "T", description = AT_HELP)
  @Nullable String at;

  /** Returns the analysis of the chosen equilibrium, as a periodic one if a period is given. */
  public Stability choose(Model model, ModelOptions source, PeriodOption period, Console console) {
    require(label == null || near.isEmpty(), "give --equilibrium or --near, not both");
    Stability stability;
    if (period.text == null) {
      stability = frozen(model, at, source, console);
    } else {
      stability =
          at == null
              ? Stability.periodic(model, period.text)
              : Stability.periodic(model, period.text, source.time("--at", at));
    }
    if (label == null) {
      return near(stability, near);
    }
    return switch (label) {
      case "dfe" -> stability.diseaseFree();
      case "endemic" -> stability.endemic();
      default ->
          throw new BadInputException("--equilibrium " + label + ": expected dfe or endemic");
    };
  }

  /** Returns the analysis of a model frozen at the time of {@code --at}, and notes that time. */
  public static Stability frozen(
      Model model, @Nullable String at, ModelOptions source, Console console) {
    Stability stability =
        at == null ? Stability.of(model) : Stability.of(model, source.time("--at", at));
    console.report(Diagnostic.behind(stability.notes()));
    return stability;
  }

  public static Stability near(Stability stability, List<String> assignments) {
    Map<String, Double> target = new LinkedHashMap<>();
    for (String text : assignments) {
      Flags.Assignment parts = Flags.read("--near", text, t -> Flags.assignment(t, "STATE=VALUE"));
      target.put(parts.name(), Flags.number("--near", parts.value()));
    }
    return target.isEmpty()
        ? stability
        : Flags.read("--near", String.join(",", assignments), t -> stability.near(target));
  }
}
