package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import lagwise.diagnostics.Message;
import lagwise.models.Model;
import lagwise.solver.BadInputException;

/** Reads the text form of a {@link Variation}. */
final class VariationParser {
  private record Family(String name, String arguments, Function<double[], Distribution> make) {
    Distribution with(String given) {
      return make.apply(numbers(given, ",", split(arguments, ",").size(), usage()));
    }

    String usage() {
      return name + "(" + arguments + ")";
    }
  }

  private static final List<Family> FAMILIES =
      List.of(
          new Family("uniform", "low,high", a -> Distribution.uniform(a[0], a[1])),
          new Family("normal", "mean,sd", a -> Distribution.normal(a[0], a[1])),
          new Family("lognormal", "meanlog,sdlog", a -> Distribution.logNormal(a[0], a[1])),
          new Family("loguniform", "low,high", a -> Distribution.logUniform(a[0], a[1])),
          new Family("gamma", "shape,scale", a -> Distribution.gamma(a[0], a[1])),
          new Family("weibull", "shape,scale", a -> Distribution.weibull(a[0], a[1])),
          new Family("beta", "a,b", a -> Distribution.beta(a[0], a[1])),
          new Family(
              "triangular", "low,mode,high", a -> Distribution.triangular(a[0], a[1], a[2])));

  private VariationParser() {}

  static Variation parse(String spec) {
    String text = spec.strip();
    int bracket = text.lastIndexOf('[');
    if (bracket > 0 && text.endsWith("]")) {
      return truncate(text.substring(0, bracket), text.substring(bracket + 1, text.length() - 1));
    }
    return untruncated(text);
  }

  static Levels levels(String spec, int steps) {
    require(steps > 0, "a range needs at least one step, not " + steps);
    Variation variation = parse(spec);
    if (variation instanceof Levels levels) {
      return levels;
    }
    require(family(spec).isEmpty(), "expected LOW..HIGH, FIRST:LAST:STEP or a list");
    return Levels.grid(
        variation.low(), variation.high(), (variation.high() - variation.low()) / steps);
  }

  private static Variation untruncated(String text) {
    Optional<Family> family = family(text);
    if (family.isPresent() && text.endsWith(")")) {
      return family.get().with(text.substring(text.indexOf('(') + 1, text.length() - 1));
    }
    if (text.contains("..")) {
      double[] ends = numbers(text, "..", 2, "LOW..HIGH");
      return Distribution.uniform(ends[0], ends[1]);
    }
    if (text.contains(":")) {
      double[] grid = numbers(text, ":", 3, "FIRST:LAST:STEP");
      return Levels.grid(grid[0], grid[1], grid[2]);
    }
    return list(text);
  }

  private static Levels list(String text) {
    try {
      return Levels.of(split(text, ",").stream().mapToDouble(Model::constant).toArray());
    } catch (BadInputException e) {
      String usages = String.join(", ", FAMILIES.stream().map(Family::usage).toList());
      String template = "{}\nThe forms are LOW..HIGH, FIRST:LAST:STEP, A,B,C, {}";
      throw new BadInputException(Message.of(template, Message.from(e), usages));
    }
  }

  /** Returns the family whose name stands before the first parenthesis. */
  private static Optional<Family> family(String text) {
    String name =
        text.substring(0, Math.max(0, text.indexOf('('))).strip().toLowerCase(Locale.ROOT);
    return FAMILIES.stream().filter(family -> family.name().equals(name)).findFirst();
  }

  private static Distribution truncate(String whole, String range) {
    List<String> ends = split(range, "..");
    if (ends.size() != 2 || !(untruncated(whole.strip()) instanceof Distribution distribution)) {
      throw new BadInputException(
          "a truncation follows a distribution, as in normal(4,2)[1..9] or normal(4,2)[0..]");
    }
    return distribution.truncated(
        ends.get(0).isBlank() ? Double.NEGATIVE_INFINITY : Model.constant(ends.get(0)),
        ends.get(1).isBlank() ? Double.POSITIVE_INFINITY : Model.constant(ends.get(1)));
  }

  private static double[] numbers(String text, String separator, int count, String form) {
    List<String> parts = split(text, separator);
    // 1...5 could be 1. to 5, or 1 to .5.
    boolean isClear = !text.contains("...") && parts.stream().noneMatch(String::isBlank);
    require(parts.size() == count && isClear, "expected " + form);
    return parts.stream().mapToDouble(Model::constant).toArray();
  }

  /** Splits at the separators that are outside all parentheses. */
  private static List<String> split(String text, String separator) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int at = 0; at < text.length(); at++) {
      depth += text.charAt(at) == '(' ? 1 : text.charAt(at) == ')' ? -1 : 0;
      if (depth == 0 && at >= start && text.startsWith(separator, at)) {
        parts.add(text.substring(start, at));
        start = at + separator.length();
      }
    }
    parts.add(text.substring(start));
    return parts;
  }
}
