package lagwise.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.analysis.Design;
import lagwise.analysis.Variation;
import lagwise.models.Model;
import lagwise.models.internal.Definition;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for what varies, and how it is drawn. */
final class VaryOptions {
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

  @Option(names = "--seed", paramLabel = "S", description = "The seed of the draws. Default: 0.")
  long seed;

  @Option(names = "--design", paramLabel = "NAME", description = "random, lhs or sobol.")
  @Nullable String design;

  /** Returns the variations in order, under the names that tables give them. */
  Map<String, Variation> variations(Model model) {
    Map<String, Variation> variations = new LinkedHashMap<>();
    for (String spec : specs) {
      Flags.Assignment parts = Flags.read("--vary", spec, s -> Flags.assignment(s, "NAME=SPEC"));
      String name = Flags.read("--vary", spec, s -> unsetInput(model, parts.name()));
      if (variations.put(name, Flags.read("--vary", spec, s -> variation(parts.value()))) != null) {
        throw new BadInputException("--vary " + spec + ": '" + name + "' is varied twice");
      }
    }
    return variations;
  }

  /** A paper's range 0.3-0.5 would otherwise be the one value -0.2. */
  private static Variation variation(String spec) {
    Matcher dashed = DASHED_RANGE.matcher(spec);
    if (dashed.matches()) {
      throw new BadInputException("write a range as " + dashed.group(1) + ".." + dashed.group(2));
    }
    return Variation.parse(spec);
  }

  Optional<Long> members() {
    return Optional.ofNullable(members).map(text -> Flags.read("--members", text, Flags::whole));
  }

  Optional<Design> design() {
    return Optional.ofNullable(design).map(Design::named);
  }

  /** Returns an input's name in tables, unless {@code --set} has given it a value already. */
  static String unsetInput(Model model, String name) {
    Definition definition = Definition.of(model);
    int index = definition.inputIndex(name);
    if (definition.given().containsKey(index)) {
      throw new BadInputException("'" + name + "' is both varied and fixed by --set");
    }
    return definition.inputName(index);
  }
}
