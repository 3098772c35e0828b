package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.analysis.Levels;
import lagwise.cli.values.Axis;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import lagwise.solver.BadInputException;

/** Reads the values of {@code --vary}. */
public final class VarySpecs {
  private static final int MAX_LEVELS = 1_000_000;
  private static final String NUMBER = "(-?\\d*\\.?\\d+(?:[eE][-+]?\\d+)?)";
  private static final Pattern DASHED_RANGE =
      Pattern.compile(NUMBER + "\\s*[\\p{Pd}−]\\s*" + NUMBER);

  private VarySpecs() {}

  /** Reads the flags of a command that steps through values, cutting {@code A..B} into steps. */
  public static List<Axis> axes(Model model, List<String> specs, int steps) {
    return read(model, specs, text -> levels(text, steps)).entrySet().stream()
        .map(entry -> new Axis(entry.getKey(), entry.getValue()))
        .toList();
  }

  public static Axis axis(Model model, List<String> specs, int steps) {
    require(specs.size() == 1, "give one parameter to vary, as in --vary tau=0..20");
    return axes(model, specs, steps).get(0);
  }

  private static Levels levels(String text, int steps) {
    Levels levels = Levels.parse(text, steps);
    require(levels.count() <= MAX_LEVELS, "the limit is 1,000,000 values");
    return levels;
  }

  static <T> Map<String, T> read(Model model, List<String> specs, Function<String, T> parser) {
    Map<String, T> all = new LinkedHashMap<>();
    for (String spec : specs) {
      Flags.Assignment parts = Flags.read("--vary", spec, s -> Flags.assignment(s, "NAME=SPEC"));
      String name = Flags.read("--vary", spec, s -> unsetInput(model, parts.name()));
      T values = Flags.read("--vary", spec, s -> parser.apply(refuseDashedRange(parts.value())));
      require(all.put(name, values) == null, "--vary " + spec + ": '" + name + "' is varied twice");
    }
    return all;
  }

  /** A paper's range 0.3-0.5 would otherwise be the one value -0.2. */
  private static String refuseDashedRange(String spec) {
    Matcher dashed = DASHED_RANGE.matcher(spec);
    if (dashed.matches()) {
      throw new BadInputException("write a range as " + dashed.group(1) + ".." + dashed.group(2));
    }
    return spec;
  }

  /** Returns an input's name in tables, unless {@code --set} has given it a value already. */
  public static String unsetInput(Model model, String name) {
    require(!model.isSet(name), "'{name}' is both varied and fixed by --set", name);
    return model.inputName(name);
  }
}
