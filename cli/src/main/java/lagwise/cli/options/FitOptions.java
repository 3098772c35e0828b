package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.Loss;
import lagwise.cli.values.Flags;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for what a fit estimates, and how. */
public final class FitOptions {
  @Option(
      names = "--free",
      paramLabel = "NAME=A..B",
      required = true,
      description = "Estimate a parameter, delay or initial value within bounds. Repeatable.")
  List<String> free = new ArrayList<>();

  @Option(
      names = "--loss",
      paramLabel = "NAME",
      description = "squares (the default), log, poisson or negative-binomial.")
  public String loss = Loss.SQUARES.label();

  @Option(
      names = "--separate-noise",
      description = "In least squares, weigh each series by its own estimated noise.")
  boolean separateNoise;

  @Option(
      names = "--level",
      paramLabel = "P",
      description = "Of the intervals and bands. Default: 0.95.")
  @Nullable String level;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of the search and the draws. Default: 0.")
  long seed;

  @Option(
      names = "--members",
      paramLabel = "N",
      description = "Candidates in a generation. Default: 64 for each --free, at least 128.")
  @Nullable String members;

  @Option(
      names = "--generations",
      paramLabel = "N",
      description = "The most generations of the search. Default: 300.")
  @Nullable String generations;

  public Loss loss() {
    return Flags.read("--loss", loss, Loss::named);
  }

  public Fit request(Model model) {
    Fit fit = Fit.of(model).loss(loss()).seed(seed);
    for (String spec : free) {
      fit = Flags.apply(fit, "--free", spec, (before, text) -> free(before, model, text));
    }
    fit = Flags.apply(fit, "--level", level, (f, text) -> f.level(Model.constant(text)));
    fit = Flags.apply(fit, "--members", members, (f, text) -> f.population(Flags.wholeInt(text)));
    fit =
        Flags.apply(fit, "--generations", generations, (f, n) -> f.generations(Flags.wholeInt(n)));
    return separateNoise ? fit.separateNoise() : fit;
  }

  private static Fit free(Fit fit, Model model, String text) {
    Flags.Assignment parts = Flags.assignment(text, "NAME=A..B");
    String[] ends = parts.value().split("\\.\\.", -1);
    boolean isRange = ends.length == 2 && !text.contains("...");
    require(isRange && !ends[0].isBlank() && !ends[1].isBlank(), "expected NAME=A..B");
    String name = VarySpecs.unsetInput(model, parts.name());
    return fit.free(name, Model.constant(ends[0]), Model.constant(ends[1]));
  }
}
