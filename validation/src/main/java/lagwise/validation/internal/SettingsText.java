package lagwise.validation.internal;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import lagwise.io.Numbers;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** How problem and baseline files spell a span, set values and solver settings. */
public final class SettingsText {
  private SettingsText() {}

  /** Reads {@code 0..10}. */
  public static Times span(String text) {
    Map.Entry<String, String> ends = KeyValueFile.pair(text, "..", "FROM..UNTIL");
    return Times.span(Model.constant(ends.getKey()), Model.constant(ends.getValue()));
  }

  /** Reads {@code beta = 0.5, I = 1/1000}. */
  public static Map<String, Double> values(String text) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String item : KeyValueFile.items(text)) {
      Map.Entry<String, String> pair = KeyValueFile.pair(item, "=", "NAME = VALUE");
      values.put(pair.getKey(), Model.constant(pair.getValue()));
    }
    return values;
  }

  public static Model with(Model model, Map<String, Double> values) {
    return Definition.of(model).with(values).model();
  }

  /** Reads {@code dp5, rtol = 1e-9, atol S = 1e-3}; unless given, atol is a thousandth of rtol. */
  public static SolverSettings settings(String text, double defaultRtol) {
    List<String> items = KeyValueFile.items(text);
    SolverSettings settings =
        SolverSettings.defaults().withMethod(Method.named(items.get(0))).withRtol(defaultRtol);
    boolean hasAtol = false;
    for (String item : items.subList(1, items.size())) {
      Map.Entry<String, String> pair = KeyValueFile.pair(item, "=", "SETTING = VALUE");
      hasAtol |= pair.getKey().equals("atol");
      settings =
          pair.getKey().equals("seed")
              ? settings.withSeed(seed(pair.getValue()))
              : with(settings, pair.getKey(), Model.constant(pair.getValue()));
    }
    String method = settings.method().label();
    boolean hasStep = settings.step().isPresent() || settings.method().isAdaptive();
    require(hasStep, "{} needs a step, as in '{}, step = 0.01'", method, method);
    return hasAtol ? settings : settings.withAtol(settings.rtol() / 1000);
  }

  /**
   * Writes every setting that affects results, as {@link #settings} reads it. Of the per-state
   * tolerances, only those of the accepted states are written.
   */
  public static String of(SolverSettings settings, Predicate<String> states) {
    List<String> items = new ArrayList<>(List.of(settings.method().label()));
    items.add("rtol = " + Numbers.format(settings.rtol()));
    items.add("atol = " + Numbers.format(settings.atol()));
    for (String state : settings.stateAtol().keySet().stream().filter(states).toList()) {
      items.add("atol " + state + " = " + Numbers.format(settings.atol(state)));
    }
    int halvings = settings.halvings();
    OptionalDouble step = settings.step();
    step.ifPresent(h -> items.add("step = " + Numbers.format(Math.scalb(h, halvings))));
    if (halvings > 0) {
      items.add("halvings = " + halvings);
    }
    if (settings.seed() != 0) {
      items.add("seed = " + settings.seed());
    }
    if (Double.isFinite(settings.maxStep())) {
      items.add("max-step = " + Numbers.format(settings.maxStep()));
    }
    items.add("max-steps = " + settings.maxSteps());
    if (settings.switchesWhenStiff()) {
      items.add("switch-when-stiff = 1");
    }
    return String.join(", ", items);
  }

  /** A double would lose a large seed's last digits. */
  private static long seed(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new BadInputException("the seed must be a whole number, but is '" + text + "'");
    }
  }

  private static SolverSettings halved(SolverSettings settings, double times) {
    return times >= 1 ? halved(settings.withHalvedStep(), times - 1) : settings;
  }

  private static SolverSettings with(SolverSettings settings, String name, double value) {
    if (name.startsWith("atol ")) {
      return settings.withAtol(name.substring("atol ".length()).strip(), value);
    }
    return switch (name) {
      case "rtol" -> settings.withRtol(value);
      case "atol" -> settings.withAtol(value);
      case "step" -> settings.withStep(value);
      case "halvings" -> halved(settings, value);
      case "max-step" -> settings.withMaxStep(value);
      case "max-steps" -> settings.withMaxSteps((long) value);
      case "switch-when-stiff" -> settings.withSwitchWhenStiff(value != 0);
      default ->
          throw new BadInputException(
              "unknown setting '"
                  + name
                  + "': use rtol, atol, atol STATE, step, halvings, seed, max-step, max-steps or switch-when-stiff");
    };
  }
}
