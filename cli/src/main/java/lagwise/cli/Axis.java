package lagwise.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import lagwise.models.Model;
import lagwise.solver.BadInputException;

/** A parameter that a command steps through. */
record Axis(String name, Levels levels) {
  private static final int MOST_VALUES = 1_000_000;

  /** Reads {@code --vary} flags, cutting each range {@code A..B} into so many steps. */
  static List<Axis> read(Model model, List<String> specs, int steps) {
    VaryOptions options = new VaryOptions();
    options.specs = specs;
    List<Axis> axes = new ArrayList<>();
    options
        .variations(model)
        .forEach((name, variation) -> axes.add(of(name, variation, specs.get(axes.size()), steps)));
    return axes;
  }

  static Axis one(Model model, List<String> specs, int steps) {
    if (specs.size() != 1) {
      throw new BadInputException("give one parameter to vary, as in --vary tau=0..20");
    }
    return read(model, specs, steps).get(0);
  }

  private static Axis of(String name, Variation variation, String spec, int steps) {
    if (variation instanceof Levels levels) {
      if (levels.count() > MOST_VALUES) {
        throw new BadInputException("--vary " + spec + ": the limit is 1,000,000 values");
      }
      return new Axis(name, levels);
    }
    double low = variation.low();
    double high = variation.high();
    if (!(Double.isFinite(high - low) && low < high)
        || spec.matches("[^=]*=\\s*(log)?(normal|uniform|gamma|beta|triangular)\\s*\\(.*")) {
      throw new BadInputException(
          "--vary " + spec + ": expected LOW..HIGH, FIRST:LAST:STEP or a list");
    }
    return new Axis(name, Levels.grid(low, high, (high - low) / steps));
  }

  double[] values() {
    return IntStream.range(0, (int) levels.count()).mapToDouble(levels::get).toArray();
  }
}
