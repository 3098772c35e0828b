package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.analysis.Design;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import lagwise.cli.values.Axis;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for what varies, and how it is drawn. */
public final class VaryOptions {
  private static final int MAX_LEVELS = 1_000_000;
  private static final String NUMBER = "(-?\\d*\\.?\\d+(?:[eE][-+]?\\d+)?)";
  private static final Pattern DASHED_RANGE =
      Pattern.compile(NUMBER + "\\s*[\\p{Pd}−]\\s*" + NUMBER);

  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = {
        "Vary a parameter or initial value. Repeatable. SPEC is LOW..HIGH (uniform),"
            + " FIRST:LAST:STEP, A,B,C, normal(mean,sd), lognormal(meanlog,sdlog),"
            + " loguniform(low,high), gamma(shape,scale), beta(a,b) or triangular(low,mode,high).",
        "Truncate a distribution as in normal(4,2)[1..9] or normal(4,2)[0..]."
      })
  List<String> specs = new ArrayList<>();

  @Option(names = "--members", paramLabel = "N", description = "How many to draw.")
  @Nullable String members;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of the draws and the noise. Default: 0.")
  long seed;

  @Option(names = "--design", paramLabel = "NAME", description = "random, lhs or sobol.")
  @Nullable String design;

  /** Returns the variations in order, under the names that tables give them. */
  Map<String, Variation> variations(Model model) {
    return read(model, specs, Variation::parse);
  }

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

  private static <T> Map<String, T> read(
      Model model, List<String> specs, Function<String, T> parser) {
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

  Optional<Long> members() {
    return Optional.ofNullable(members).map(text -> Flags.read("--members", text, Flags::whole));
  }

  Optional<Design> design() {
    return Optional.ofNullable(design).map(Design::named);
  }

  /** Returns an input's name in tables, unless {@code --set} has given it a value already. */
  static String unsetInput(Model model, String name) {
    require(!model.isSet(name), "'{name}' is both varied and fixed by --set", name);
    return model.inputName(name);
  }
}
