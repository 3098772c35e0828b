package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import lagwise.analysis.Distribution;
import lagwise.analysis.Variation;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.Loss;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.files.ParameterFile;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for what a fit estimates, and how. */
public final class FitOptions {
  @Option(
      names = "--free",
      paramLabel = "NAME=SPEC",
      required = true,
      description =
          "Estimate a parameter, delay or initial value within bounds A..B, or with a prior such as lognormal(1.4,0.2): any distribution of ensemble --vary. Repeatable.")
  List<String> free = new ArrayList<>();

  @Option(
      names = "--loss",
      paramLabel = "NAME",
      split = ",",
      description =
          "squares (the default), log, combined, poisson or negative-binomial. Give one for all, or one for each --observe.")
  List<String> losses = new ArrayList<>();

  @Option(
      names = "--start",
      paramLabel = "FILE",
      description = "Begin from an earlier fit's table or draws.")
  @Nullable String start;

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

  /** Returns the loss of each of so many series. */
  List<Loss> losses(int series) {
    List<Loss> named =
        losses.stream().map(name -> Flags.read("--loss", name.strip(), Loss::named)).toList();
    if (named.size() <= 1) {
      return Collections.nCopies(series, named.isEmpty() ? Loss.SQUARES : named.get(0));
    }
    require(
        named.size() == series,
        "--loss names {losses} losses for {series} --observe; give one for all, or one for each",
        named.size(),
        series);
    return named;
  }

  public Fit request(Model model, ModelOptions source, Console console) {
    Fit fit = Fit.of(model).seed(seed);
    if (start != null) {
      try (var rows =
          ParameterFile.open(console.input(start), source.format.options(console), model)) {
        fit = fit.start(rows);
        console.report(rows.diagnostics());
      }
    }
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
    if (parts.value().matches("\\p{Alpha}+\\s*\\(.*,.*")
        && Variation.parse(parts.value()) instanceof Distribution prior) {
      return fit.free(VarySpecs.unsetInput(model, parts.name()), prior);
    }
    String[] ends = parts.value().split("\\.\\.", -1);
    boolean isRange = ends.length == 2 && !text.contains("...");
    require(
        isRange && !ends[0].isBlank() && !ends[1].isBlank(),
        "expected NAME=A..B, or a prior such as NAME=normal(4,1)");
    String name = VarySpecs.unsetInput(model, parts.name());
    return fit.free(name, Model.constant(ends[0]), Model.constant(ends[1]));
  }
}
