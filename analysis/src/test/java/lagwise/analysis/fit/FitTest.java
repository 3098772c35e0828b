package lagwise.analysis.fit;

import static lagwise.analysis.fit.Synthetic.GROWTH;
import static lagwise.analysis.fit.Synthetic.R;
import static lagwise.analysis.fit.Synthetic.START;
import static lagwise.analysis.fit.Synthetic.TAU;
import static lagwise.analysis.fit.Synthetic.exact;
import static lagwise.analysis.fit.Synthetic.growth;
import static lagwise.analysis.fit.Synthetic.noisy;
import static lagwise.analysis.fit.Synthetic.ringingFit;
import static lagwise.analysis.fit.Synthetic.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FitTest {
  private static final Model LINE = Model.parse("param a = 0\ny' = a");
  private static final Model PAIR = Model.parse("x' = 0\ny' = 0\ninit x = 1, y = 1");
  private static final Model LEVEL = Model.parse("y' = 0");

  private static Diagnostic only(Code code, FitResult result) {
    List<Diagnostic> found = result.diagnostics().stream().filter(d -> d.code() == code).toList();
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  @Test
  void recoversARateADelayAndAnInitialValueFromNoisyData() {
    FitResult result = ringingFit().observe(noisy(Loss.SQUARES, 1)).level(0.999).run();
    assertThat(result.estimate("r").value()).isCloseTo(R, withinPercentage(5));
    assertThat(result.estimate("tau").value()).isCloseTo(TAU, withinPercentage(5));
    Estimate start = result.estimate("y");
    assertThat(START).isBetween(start.low(), start.high());
    assertThat(start.high() - start.low()).isLessThan(START / 2);
    assertThat(result.model().value("tau")).isEqualTo(result.estimate("tau").value());
    assertThat(result.warnings()).isEmpty();
  }

  /** The bounds are three standard deviations of a binomial count, around 80% of the repeats. */
  @ParameterizedTest
  @EnumSource(Loss.class)
  @Tag("slow")
  void intervalsCoverAboutAsOftenAsTheyClaim(Loss loss) {
    int repeats = Integer.getInteger("fit.repeats", 100);
    double level = Double.parseDouble(System.getProperty("fit.level", "0.8"));
    double[] truth = {R, TAU, START};
    int[] covered = new int[truth.length];
    Fit fit =
        ringingFit()
            .loss(loss)
            .level(level)
            .population(8)
            .generations(0)
            .settings(SolverSettings.defaults().withRtol(1e-4));
    for (int seed = 0; seed < repeats; seed++) {
      List<Estimate> found = fit.observe(noisy(loss, seed)).run().estimates();
      for (int j = 0; j < truth.length; j++) {
        covered[j] += found.get(j).low() <= truth[j] && truth[j] <= found.get(j).high() ? 1 : 0;
      }
    }
    for (int count : covered) {
      assertThat((double) count)
          .isCloseTo(level * repeats, within(3 * Math.sqrt(repeats * level * (1 - level))));
    }
  }

  @Test
  void theIntervalOfAMeanIsStudents() {
    // The mean is 5 and its standard error sqrt(2); t(0.975, 4) = 2.776445.
    FitResult result =
        Fit.of(LEVEL)
            .observe(Series.of("y", times(5, 1), new double[] {1, 9, 3, 7, 5}))
            .free("y", -50, 50)
            .run();
    assertThat(result.estimate("y").value()).isCloseTo(5, within(1e-6));
    assertThat(result.estimate("y").low()).isCloseTo(5 - 2.776445 * Math.sqrt(2), within(0.005));
    assertThat(result.estimate("y").high()).isCloseTo(5 + 2.776445 * Math.sqrt(2), within(0.005));
    assertThat(result.sumOfSquares()).isCloseTo(40, within(1e-9));
  }

  @Test
  void eachLossHasItsTextbookEstimateAndLikelihood() {
    double[] counts = {1, 32, 4, 2, 16, 8};
    Fit fit = Fit.of(LEVEL).observe(Series.of("y", times(6, 1), counts)).free("y", 0.1, 50);
    assertThat(fit.loss(Loss.LOG).run().estimate("y").value())
        .isCloseTo(Math.sqrt(32), within(1e-5));
    FitResult poisson = fit.loss(Loss.POISSON).run();
    assertThat(poisson.estimate("y").value()).isCloseTo(10.5, within(1e-5));
    var distribution = new org.hipparchus.distribution.discrete.PoissonDistribution(10.5);
    assertThat(poisson.logLikelihood())
        .isCloseTo(
            Arrays.stream(counts).map(y -> distribution.logProbability((int) y)).sum(),
            within(1e-8));
    Diagnostic overdispersion = only(Code.OVERDISPERSION, poisson);
    // Pearson's statistic over n: the squared deviations from 10.5 add up to 703.5.
    assertThat((double) overdispersion.values().get("dispersion"))
        .isCloseTo(703.5 / 10.5 / 6, within(1e-4));
    assertThat(overdispersion.remedies()).containsExactly(Setting.LOSS.to(Loss.NEGATIVE_BINOMIAL));
    assertThat(overdispersion.text()).contains("Fit.loss(Loss.NEGATIVE_BINOMIAL)");
    // From SciPy's nbinom.logpmf, maximised over the size.
    FitResult wider = fit.loss(Loss.NEGATIVE_BINOMIAL).run();
    assertThat(wider.estimate("y").value()).isCloseTo(10.5, within(1e-4));
    assertThat(wider.series().get(0).noise()).isCloseTo(1.03078, within(1e-3));
    assertThat(wider.logLikelihood()).isCloseTo(-20.383994, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"integral(growth)", "change(y)", "y - y(t - 1)"})
  @Tag("slow")
  void fitsNewCasesPerIntervalDespiteGaps(String observable) {
    Series cases =
        exact(observable, times(14, 1), t -> t == 6 ? Double.NaN : growth(t) - growth(t - 1));
    FitResult result =
        Fit.of(GROWTH.with("y", START)).observe(cases).free("r", 0.05, 2).free("tau", 0, 10).run();
    assertThat(result.estimate("tau").value()).isCloseTo(TAU, within(1e-5));
    assertThat(result.series().get(0).times()).hasSize(13);
    assertThat(result.curve(0, 20)[0]).isCloseTo(growth(20) - growth(19), withinPercentage(1e-3));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void saysHowItReadUnevenIntervalsAndWhatItLeftOut() {
    Series rises = Series.of("change(y)", new double[] {0, 1, 2, 5}, new double[] {9, 2, 2, 6});
    Fit fit = Fit.of(LINE).free("a", 0, 10);
    FitResult result = fit.observe(rises).run();
    assertThat(result.estimate("a").value()).isCloseTo(2, within(1e-6));
    assertThat(result.warnings())
        .anyMatch(text -> text.contains("from 1 to 3 apart"))
        .anyMatch(text -> text.contains("left out 1 observation"));
    assertThat(only(Code.UNEVEN_INTERVALS, result).values()).containsEntry("max", 3.0);
    assertThat(only(Code.OBSERVATIONS_LEFT_OUT, result).values()).containsEntry("count", 1);
    assertThat(result.curve(0, 0.5)[0]).isNaN();
    assertThat(fit.observe(rises.withInterval(1)).run().estimate("a").value())
        .isCloseTo(10 / 3.0, within(1e-6));
  }

  @Test
  void weighsSeveralSeriesByTheirOwnNoiseWhenAsked() {
    Fit fit =
        Fit.of(LEVEL)
            .observe(exact("y", times(20, 1), t -> 5 + (t % 2 == 0 ? 0.01 : -0.01)))
            .observe(exact("y", times(20, 1), t -> 7 + (t % 2 == 0 ? 10 : -10)))
            .free("y", 0, 10);
    FitResult pooled = fit.run();
    assertThat(pooled.estimate("y").value()).isCloseTo(6, within(1e-6));
    assertThat(pooled.warnings()).anyMatch(text -> text.contains("Fit.separateNoise()"));
    assertThat(fit.separateNoise().run().estimate("y").value()).isCloseTo(5, within(1e-4));
  }

  @Test
  @Tag("slow")
  void findsTheGlobalOneOfManyMinima() {
    Model wave = Model.parse("param w = 1\nx' = w*v\nv' = -w*x\ninit v = 1");
    Series data = exact("x", times(100, 0.1), t -> Math.sin(13.7 * t));
    assertThat(Fit.of(wave).observe(data).free("w", 0.5, 25).run().estimate("w").value())
        .isCloseTo(13.7, within(1e-5));
  }

  @Test
  void divergingCandidatesAreDiscarded() {
    Fit fit =
        Fit.of(Model.parse("param a = 3\ny' = a*y^2\ninit y = 1"))
            .observe(exact("y", times(10, 1), t -> 1 / (1 - 0.09 * t)));
    FitResult result = fit.free("a", 0, 2).run();
    assertThat(result.estimate("a").value()).isCloseTo(0.09, within(1e-7));
    assertThat(result.candidates().keySet()).anyMatch(Status::isFailure);
    assertThatThrownBy(fit.free("a", 1, 2)::run)
        .isInstanceOf(ComputationException.class)
        .hasMessageContaining("no candidate");
  }

  @Test
  @Tag("slow")
  void isTheSameBitsForAnyThreadCount() {
    Fit fit =
        ringingFit().observe(noisy(Loss.LOG, 2)).loss(Loss.LOG).population(600).generations(3);
    SolverSettings settings = SolverSettings.defaults();
    assertThat(fit.settings(settings.withThreads(3)).run().estimates())
        .isEqualTo(fit.settings(settings.withThreads(1)).run().estimates());
  }

  @Test
  void warnsOfAValueOnItsBound() {
    FitResult result =
        Fit.of(LINE).observe(exact("y", times(9, 1), t -> 3 * t)).free("a", 0, 2).run();
    assertThat(result.estimate("a").value()).isEqualTo(2);
    assertThat(result.warnings()).anyMatch(text -> text.contains("a sits on its upper bound 2"));
    assertThat(only(Code.ESTIMATE_AT_BOUND, result).values())
        .isEqualTo(Map.of("input", "a", "side", "upper", "bound", 2.0));
  }

  @Test
  void warnsOfUnequalNoiseEvenIfOneSeriesFitsExactly() {
    Fit fit =
        Fit.of(PAIR)
            .observe(exact("x", times(9, 1), t -> 1))
            .observe(exact("y", times(9, 1), t -> t % 2))
            .free("y", 0, 1);
    assertThat(only(Code.UNEQUAL_NOISE, fit.run()).values()).containsEntry("series", "y");
  }

  @Test
  void warnsOfValuesThatAreNotIdentifiable() {
    Model model = Model.parse("param a = 1, b = 1, idle = 1\ny' = -a*b*y\ninit y = 1");
    Random random = new Random(0);
    Series data =
        exact("y", times(20, 0.1), t -> 5 * Math.exp(-2 * t) + 0.02 * random.nextGaussian());
    FitResult result =
        Fit.of(model)
            .observe(data)
            .free("a", 0.5, 4)
            .free("b", 0.5, 4)
            .free("idle", 0, 1)
            .free("y", 1, 10)
            .run();
    assertThat(result.warnings())
        .anyMatch(text -> text.contains("tell a and b apart"))
        .anyMatch(text -> text.contains("do not determine idle"))
        .noneMatch(text -> text.contains("y_init"));
    assertThat(result.estimate("a").low()).isLessThan(0.55);
    assertThat(result.estimate("a").high()).isGreaterThan(3.8);
  }

  @Test
  void warnsOfASecondOptimumAndOfACoarseStep() {
    Series data = exact("y", times(10, 1), t -> 4 * t + (t % 2 - 0.5));
    Fit mirrored = Fit.of(Model.parse("param a = 0\ny' = a^2")).observe(data).free("a", -3, 3);
    assertThat(mirrored.run().warnings()).anyMatch(text -> text.contains("about as good"));
    Fit coarse =
        Fit.of(Model.parse("param a = 1\ny' = a*y\ninit y = 1"))
            .observe(exact("y", times(5, 2), Math::exp))
            .free("a", 0, 3)
            .settings(SolverSettings.defaults().withMethod(Method.RK4).withStep(2));
    assertThat(coarse.run().warnings()).anyMatch(text -> text.contains("solver's error"));
  }

  @Test
  void aSettingLeavesTheOriginalUnchanged() {
    Fit fit =
        Fit.of(LEVEL).observe(Series.of("y", times(2, 1), new double[] {1, 4})).free("y", 1, 9);
    Fit other = fit.loss(Loss.LOG).observe(Series.of("y", times(1, 1), new double[] {2}));
    assertThat(other.run().estimate("y").value()).isCloseTo(2, within(1e-5));
    assertThat(fit.run().estimate("y").value()).isCloseTo(2.5, within(1e-5));
  }

  @Test
  void refusesWhatCannotBeFitted() {
    Fit fit = Fit.of(LINE).free("a", 0, 1);
    Series data = Series.of("y", times(3, 1), new double[] {0, -1, 2});
    assertThatThrownBy(fit.observe(data).loss(Loss.LOG)::run).hasMessageContaining("0 at t = 1");
    assertThatThrownBy(fit.observe(data).loss(Loss.POISSON)::run)
        .hasMessageContaining("-1 at t = 2");
    assertThatThrownBy(fit.observe(data).until(1)::run).hasMessageContaining("more observations");
    assertThatThrownBy(fit.observe(data).from(9)::run).hasMessageContaining("no observation");
    assertThatThrownBy(() -> fit.observe(exact("2*change(y)", times(3, 1), t -> t)))
        .hasMessageContaining("whole observable");
    assertThatThrownBy(Fit.of(GROWTH).observe(data).free("tau", -2, -1)::run)
        .isInstanceOf(BadInputException.class);
  }

  /** The quantiles at 0.975 are from tables of Student's t, for 3 and 199 degrees of freedom. */
  @ParameterizedTest
  @EnumSource(names = {"SQUARES", "LOG"})
  @Tag("slow")
  void aSeriesWithItsOwnNoiseAndValueGetsItsOwnStudentInterval(Loss loss) {
    DoubleUnaryOperator scale = loss == Loss.LOG ? Math::exp : x -> x;
    FitResult result =
        Fit.of(PAIR)
            .observe(exact("x", times(4, 1), t -> scale.applyAsDouble(t % 2 == 0 ? 2 : 0)))
            .observe(exact("y", times(200, 1), t -> scale.applyAsDouble(t % 2 == 0 ? 2 : 0)))
            .free("x", scale.applyAsDouble(-4), 30)
            .free("y", scale.applyAsDouble(-4), 30)
            .loss(loss)
            .separateNoise()
            .run();
    double few = 3.182446 / Math.sqrt(3);
    double many = 1.971957 / Math.sqrt(199);
    assertThat(result.estimate("x").low()).isCloseTo(scale.applyAsDouble(1 - few), within(2e-3));
    assertThat(result.estimate("x").high())
        .isCloseTo(scale.applyAsDouble(1 + few), withinPercentage(0.1));
    assertThat(result.estimate("y").high())
        .isCloseTo(scale.applyAsDouble(1 + many), withinPercentage(0.02));
  }

  /** A line through four points leaves 2 degrees of freedom, whose quantile is 4.302653. */
  @Test
  void eachFreeValueTakesADegreeOfFreedomFromItsOwnSeries() {
    Fit fit =
        Fit.of(Model.parse("param a = 0\nx' = a\ny' = 0"))
            .observe(exact("y", times(50, 1), t -> t % 2))
            .free("x", -30, 30)
            .free("a", -30, 30)
            .free("y", -30, 30)
            .separateNoise();
    Series four = Series.of("x", times(4, 1), new double[] {1, -1, -1, 1});
    assertThat(fit.observe(four).run().estimate("a").high())
        .isCloseTo(4.302653 * Math.sqrt(4.0 / 2 / 5), withinPercentage(0.5));
    assertThat(fit.observe(Series.of("x", times(2, 1), new double[] {1, 2})).run().warnings())
        .anyMatch(text -> text.contains("'x' has too few observations"));
  }

  @Test
  @Tag("slow")
  void aLimitOnStepsCountsEvenAtItsDefaultValue() {
    Fit fast =
        Fit.of(Model.parse("param a = 1\ny' = a*cos(1000*t)"))
            .observe(exact("y", times(4, 10), t -> 2 * Math.sin(1000 * t) / 1000))
            .free("a", 1, 3)
            .population(8)
            .generations(0);
    assertThatThrownBy(fast::run).isInstanceOf(ComputationException.class);
    SolverSettings stated = SolverSettings.defaults().withMaxSteps(10_000_000);
    assertThat(fast.settings(stated).run().estimate("a").value()).isCloseTo(2, within(1e-3));
  }
}
