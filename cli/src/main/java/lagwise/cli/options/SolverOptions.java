package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.Model;
import lagwise.models.ModelNames;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for how to solve. */
public final class SolverOptions {
  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "dp5, bs3, dop853 or stiff; with --step also rk4 or heun. Default: dp5, stiff where needed, and heun with noise.")
  public @Nullable String method;

  @Option(
      names = "--rtol",
      paramLabel = "VALUE",
      description = "The relative tolerance. Default: 1e-6.")
  public @Nullable String rtol;

  @Option(
      names = "--atol",
      paramLabel = "[STATE=]VALUE",
      description =
          "The absolute tolerance, of all states or one. Repeatable. Default: 1e-9, or the model's.")
  List<String> atols = new ArrayList<>();

  @Option(names = "--step", paramLabel = "H", description = "Fix the step.")
  public @Nullable String step;

  @Option(names = "--max-step", paramLabel = "H", description = "Bound the adaptive step.")
  @Nullable String maxStep;

  @Option(
      names = "--max-steps",
      paramLabel = "N",
      description = "How many steps a member may try. Default: 1e7.")
  @Nullable String maxSteps;

  @Option(names = "--threads", paramLabel = "N", description = "Default: all cores.")
  public @Nullable String threads;

  @Option(names = "--scalar", description = "Use plain loops.")
  boolean scalar;

  @Option(names = "--vector", description = "Use SIMD even for a short job.")
  boolean vector;

  /** Returns whether any flag says how to solve. */
  public boolean areGiven() {
    return scalar
        || vector
        || !atols.isEmpty()
        || Stream.of(method, rtol, step, maxStep, maxSteps).anyMatch(Objects::nonNull);
  }

  public SolverSettings settings(Model model) {
    SolverSettings all = model.defaultSettings().withVectors(vectors());
    all = Flags.apply(all, "--method", method, (s, text) -> s.withMethod(Method.named(text)));
    all = Flags.apply(all, "--rtol", rtol, (s, text) -> s.withRtol(Model.constant(text)));
    all = Flags.apply(all, "--step", step, (s, text) -> s.withStep(Model.constant(text)));
    all = Flags.apply(all, "--max-step", maxStep, (s, text) -> s.withMaxStep(Model.constant(text)));
    all = Flags.apply(all, "--max-steps", maxSteps, (s, text) -> s.withMaxSteps(Flags.whole(text)));
    all = Flags.apply(all, "--threads", threads, (s, text) -> s.withThreads(Flags.wholeInt(text)));
    for (String atol : atols) {
      all = Flags.apply(all, "--atol", atol, (s, text) -> withAtol(s, text, model));
    }
    require(
        all.method().isAdaptive() || all.step().isPresent(),
        "--method " + method + " needs a fixed step: give --step H");
    return all;
  }

  private Vectors vectors() {
    require(!(scalar && vector), "give --scalar or --vector, not both");
    return scalar ? Vectors.OFF : vector ? Vectors.ON : Vectors.AUTO;
  }

  private static SolverSettings withAtol(SolverSettings settings, String text, Model model) {
    if (text.indexOf('=') < 0) {
      return settings.withAtol(Model.constant(text));
    }
    Flags.Assignment atol = Flags.assignment(text, "VALUE or STATE=VALUE");
    List<String> states = ModelNames.matching(atol.name(), model.states());
    String hint = states.isEmpty() ? Suggestions.hint(atol.name(), model.states()) : "";
    require(!states.isEmpty(), "the model has no state '{state}'{}", atol.name(), hint);
    String name = states.size() == 1 ? states.get(0) : ModelNames.withoutSubscripts(states.get(0));
    return settings.withAtol(name, Model.constant(atol.value()));
  }
}
