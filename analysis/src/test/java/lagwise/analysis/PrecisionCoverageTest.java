package lagwise.analysis;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.sensitivity.Estimate;
import lagwise.analysis.sensitivity.Index;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Counts how often the intervals at which a run stops cover a known answer. */
@Tag("slow")
class PrecisionCoverageTest {
  private static final int SEEDS = 300;
  private static final double E = Math.E;

  private static final SolverSettings ONE_STEP =
      SolverSettings.defaults().withStep(1).withVectors(Vectors.OFF).withThreads(1);

  /** A mean or, if the ensemble names one, a quantile of the measure f. */
  private record Case(String name, Ensemble ensemble, double precision, double truth) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    Ensemble smooth = function("exp(x1 + x2)", 2, "0..1");
    Ensemble sum = function("x1 + x2", 2, "0..1");
    Ensemble lognormal = function("x1*x2", 2, "lognormal(0,1)");
    String all = over(30, " + ", i -> "x" + i);
    return Stream.of(
        new Case("smooth", smooth, 1e-4, (E - 1) * (E - 1)),
        new Case("smooth, at random", smooth.design(Design.RANDOM), 0.015, (E - 1) * (E - 1)),
        new Case(
            "smooth in 30",
            function(over(30, "*", i -> "(1 + (x" + i + " - 0.5)/" + i + ")"), 30, "0..1"),
            1e-3,
            1),
        new Case("a diagonal jump", function("x1 + x2 > 1.2", 2, "0..1"), 0.02, 0.32),
        new Case("a jump in one input", function("x1 > 0.37", 2, "0..1"), 2e-3, 0.63),
        new Case("a jump on a slope", function("(x1 > 0.377) + x2/10", 2, "0..1"), 2e-3, 0.673),
        new Case("a jump in 30", function(all + " > 15", 30, "0..1"), 0.04, 0.5),
        new Case("lognormal", lognormal, 0.1, E),
        new Case("lognormal, at random", lognormal.design(Design.RANDOM), 0.12, E),
        new Case(
            "lognormal in 30",
            function(over(30, "*", i -> "x" + i), 30, "lognormal(0,0.2)"),
            0.1,
            Math.exp(0.6)),
        new Case("Pareto", function("(x1^(-1/3) + x2)", 2, "0..1"), 0.015, 2),
        new Case("a rare event", function("x1 + x2 > 1.98", 2, "0..1"), 0.5, 2e-4),
        new Case("correlated", lognormal.correlate("x1", "x2", -0.5), 0.03, Math.exp(0.5)),
        new Case("a median", sum.quantiles(0.5), 0.01, 1),
        new Case("a tail quantile", sum.quantiles(0.005), 0.012, 0.1),
        new Case("a quantile of one input", function("x1", 2, "0..1").quantiles(0.9), 4e-3, 0.9),
        new Case("a quantile at random", sum.quantiles(0.08).design(Design.RANDOM), 0.025, 0.4),
        new Case("noise", noisy(), 0.02, 1.5));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void intervalsCoverTheTruth(Case problem) {
    int covered = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Summary summary = problem.ensemble.precision(problem.precision).seed(seed).summarize();
      Statistics f = summary.measure("f");
      double value = f.chosenQuantiles().values().stream().findAny().orElse(f.mean());
      double error = f.quantileErrors().values().stream().findAny().orElse(f.standardError());
      assertThat(2 * error).isLessThanOrEqualTo(problem.precision * f.mean());
      covered += Math.abs(value - problem.truth) <= 2 * error ? 1 : 0;
    }
    assertThat((double) covered / SEEDS).isBetween(0.90, 0.99);
  }

  @Test
  void intervalsOfSobolIndicesCoverTheTruth() {
    // From the closed forms of the Ishigami function's partial variances.
    double[] truths = {0.31390519, 0.55758886, 0.44241114, 0.44241114, 0, 0.24368366};
    Ensemble ishigami =
        function("sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)", 3, "-pi..pi").precision(0.05);
    double[] coverage = new double[truths.length];
    for (int seed = 0; seed < SEEDS; seed++) {
      List<Index.Sobol> rows = Sensitivity.of(ishigami.seed(seed)).sobol().rows();
      for (int i = 0; i < truths.length; i++) {
        Estimate index = i % 2 == 0 ? rows.get(i / 2).first() : rows.get(i / 2).total();
        assertThat(index.high() - index.value()).isLessThanOrEqualTo(0.05);
        coverage[i] += index.low() <= truths[i] && truths[i] <= index.high() ? 1.0 / SEEDS : 0;
      }
    }
    for (double one : coverage) {
      assertThat(one).isBetween(0.90, 0.99);
    }
  }

  /** Heun's method is exact for this equation, at any step. */
  private static Ensemble noisy() {
    return Ensemble.of(Model.parse("param a = 1; noise w; y' = a + 0.5*w; time 0..1"))
        .settings(ONE_STEP)
        .vary("a", "1..2")
        .measure("f", "final(y)");
  }

  private static Ensemble function(String f, int inputs, String distribution) {
    String model = "param " + over(inputs, ", ", i -> "x" + i + " = 1") + "; y' = 0; time 0..1";
    Ensemble ensemble = Ensemble.of(Model.parse(model)).settings(ONE_STEP).measure("f", f);
    for (int i = 1; i <= inputs; i++) {
      ensemble = ensemble.vary("x" + i, distribution);
    }
    return ensemble;
  }

  private static String over(int count, String separator, IntFunction<String> term) {
    return IntStream.rangeClosed(1, count).mapToObj(term).collect(joining(separator));
  }
}
