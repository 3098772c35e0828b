package lagwise.analysis.fit;

import static lagwise.analysis.fit.Synthetic.exact;
import static lagwise.analysis.fit.Synthetic.noisy;
import static lagwise.analysis.fit.Synthetic.ringingFit;
import static lagwise.analysis.fit.Synthetic.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import org.hipparchus.distribution.continuous.GammaDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PosteriorTest {
  private static final int DRAWS = 2000;
  private static final long SEED = Long.getLong("posterior.seed", 0);
  private static final Model LEVEL = Model.parse("param a = 1, b = 1\ny' = 0*a*b");

  /** Their mean is 5, with the standard error sqrt(2) and 4 degrees of freedom. */
  private static final double[] FIVE = {1, 9, 3, 7, 5};

  private static final TDistribution STUDENT = new TDistribution(4);

  static Fit level(String expression, double... values) {
    return Fit.of(LEVEL).seed(SEED).observe(Series.of(expression, times(values.length, 1), values));
  }

  static Posterior trusted(Fit fit) {
    Posterior posterior = fit.run().sample(DRAWS);
    assertThat(posterior.warnings()).isEmpty();
    assertThat(posterior.convergence())
        .allMatch(one -> one.rHat() <= 1.01 && one.bulkSize() >= DRAWS && one.tailSize() >= DRAWS);
    return posterior;
  }

  /** The Kolmogorov-Smirnov test at 0.1%, against a distribution truncated at two bounds. */
  static void assertFollows(
      double[] draws, DoubleUnaryOperator cumulative, double low, double high) {
    double[] sorted = Arrays.stream(draws).sorted().toArray();
    double below = cumulative.applyAsDouble(low);
    double mass = cumulative.applyAsDouble(high) - below;
    for (int i = 0; i < sorted.length; i++) {
      assertThat((cumulative.applyAsDouble(sorted[i]) - below) / mass)
          .isCloseTo((i + 0.5) / sorted.length, within(1.95 / Math.sqrt(sorted.length)));
    }
  }

  /** Integrates a density by the midpoint rule, for a distribution with no closed form. */
  static void assertHasDensity(
      double[] draws, DoubleUnaryOperator density, double low, double high) {
    int cells = 200_000;
    double width = (high - low) / cells;
    double[] sums = new double[cells + 1];
    for (int i = 0; i < cells; i++) {
      sums[i + 1] = sums[i] + density.applyAsDouble(low + (i + 0.5) * width);
    }
    assertFollows(draws, x -> sums[(int) Math.round((x - low) / width)], low, high);
  }

  private static double ofMean(double y) {
    return STUDENT.cumulativeProbability((y - 5) / Math.sqrt(2));
  }

  /** Returns 12 values whose mean is given, and whose squared deviations sum to 12 size^2. */
  private static double[] scattered(double mean, double size) {
    return IntStream.range(0, 12).mapToDouble(i -> mean + (i % 2 == 0 ? size : -size)).toArray();
  }

  private static double likelihood(double curve, double mean, double size) {
    return Math.pow(1 + Math.pow((curve - mean) / size, 2), -6);
  }

  @Test
  void aMeanAndItsNewObservationsHaveStudentsDistribution() {
    Posterior posterior = trusted(level("y", FIVE).free("y", -95, 105).level(0.8));
    assertFollows(posterior.draws("y"), PosteriorTest::ofMean, -95, 105);
    double t = STUDENT.inverseCumulativeProbability(0.9);
    Band band = posterior.bands(0, 7).get(0);
    assertThat(new double[] {band.low(), band.high()})
        .containsExactly(new double[] {5 - t * Math.sqrt(2), 5 + t * Math.sqrt(2)}, within(0.25));
    assertThat(new double[] {band.newLow(), band.newHigh()})
        .containsExactly(new double[] {5 - t * Math.sqrt(12), 5 + t * Math.sqrt(12)}, within(0.35));
  }

  @Test
  @Tag("slow")
  void aModeOnABoundGivesATruncatedDistribution() {
    assertFollows(
        trusted(level("y", FIVE).free("y", 7, 40)).draws("y"), PosteriorTest::ofMean, 7, 40);
  }

  @Test
  @Tag("slow")
  void thePriorIsFlatInTheValueEvenOnARangeThatIsSearchedInItsLogarithm() {
    Posterior counts = trusted(level("y", 0, 2, 1).loss(Loss.POISSON).free("y", 1e-4, 100));
    assertFollows(
        counts.draws("y"), new GammaDistribution(4, 1 / 3.0)::cumulativeProbability, 1e-4, 100);
    // A new count is negative binomial with the size 4 and p = 3/4: P(<= 3) = 0.929, P(<= 5) =
    // 0.990.
    assertThat(counts.bands(0, 1).get(0).newHigh()).isBetween(4.0, 5.0);
    double[] values = Arrays.stream(scattered(1, 1)).map(Math::exp).toArray();
    assertHasDensity(
        trusted(level("y", values).loss(Loss.LOG).free("y", 0.01, 30)).draws("y"),
        y -> likelihood(Math.log(y), 1, 1),
        0.01,
        30);
  }

  /** The values are from SciPy's nbinom, summed on a grid of the mean and 1/(1 + sqrt(k)). */
  @Test
  @Tag("slow")
  void aNegativeBinomialSizeIsSampledToo() {
    Fit fit = level("y", 1, 32, 4, 2, 16, 8, 3, 11, 0, 21).loss(Loss.NEGATIVE_BINOMIAL);
    Posterior posterior = trusted(fit.free("y", 0.1, 50).level(0.8));
    Band band = posterior.bands(0, 1).get(0);
    assertThat(band.low()).isCloseTo(7.39, within(0.4));
    assertThat(band.high()).isCloseTo(22.74, within(1.3));
    assertThat(band.newHigh()).isCloseTo(33, within(3.0));
    assertThat(posterior.convergence())
        .extracting(Convergence::name)
        .containsExactly("y_init", "k of 'y'");
  }

  @Test
  @Tag("slow")
  void eachSeriesHasItsOwnNoiseWhenAsked() {
    Series second = Series.of("y", times(12, 1), scattered(6, 3));
    Posterior posterior =
        trusted(level("y", scattered(5, 1)).observe(second).separateNoise().free("y", 0, 10));
    assertHasDensity(posterior.draws("y"), y -> likelihood(y, 5, 1) * likelihood(y, 6, 3), 0, 10);
    assertThat(posterior.bands(0, 1).get(0).newHigh()).isBetween(7.0, 8.0);
    assertThat(posterior.bands(1, 1).get(0).newHigh()).isBetween(11.5, 13.0);
  }

  @Test
  @Tag("slow")
  void modesGetTheirOwnMassHoweverNarrow() {
    assertHasDensity(
        trusted(level("if(a < 0, -3*a, a)", scattered(2, 0.01)).free("a", -3, 3)).draws("a"),
        a -> likelihood(a < 0 ? -3 * a : a, 2, 0.01),
        -3,
        3);
  }

  /** Of the 18 modes, those that share a value of a have the same mass. */
  @Test
  @Tag("slow")
  void losesNoneOfManySharpModes() {
    Fit fit = level("sqrt(sin(a^2)^2 + sin(3*b)^2)", scattered(0, 0.05)).seed(SEED + 1);
    Posterior posterior = trusted(fit.free("a", 0.2, 4).free("b", 0.2, 4));
    double[] a = posterior.draws("a");
    double[] b = posterior.draws("b");
    int[][] counts = new int[6][4];
    for (int i = 0; i < DRAWS; i++) {
      counts[(int) Math.round(a[i] * a[i] / Math.PI)][(int) Math.round(3 * b[i] / Math.PI) % 4]++;
    }
    for (int[] row : counts) {
      double mean = (row[1] + row[2] + row[3]) / 3.0;
      assertThat(mean).isGreaterThan(10);
      assertThat(Arrays.stream(row, 1, 4)).allMatch(n -> Math.abs(n - mean) < 4 * Math.sqrt(mean));
    }
  }

  /** Along a b = 2, a flat prior on both leaves a with a density of 1/a. */
  @Test
  @Tag("slow")
  void followsAThinCurvedRidge() {
    Posterior posterior =
        trusted(
            level("a*b", scattered(2, 0.003)).free("a", 0.5, 4).free("b", 0.1, 5).population(32));
    assertFollows(posterior.draws("a"), Math::log, 0.5, 4);
    assertThat(posterior.bands(0, 1).get(0).high()).isBetween(2.001, 2.003);
  }

  @Test
  @Tag("slow")
  void saysWhenAWidePlateauOutweighsTheBestFit() {
    Posterior posterior =
        level("min(a, 5)", scattered(2, 2)).free("a", 1e-3, 1e4).run().sample(DRAWS);
    assertHasDensity(posterior.draws("a"), a -> likelihood(Math.min(a, 5), 2, 2), 1e-3, 1e4);
    assertThat(posterior.warnings()).singleElement().asString().contains("depend on the ranges");
    assertThat(posterior.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.POOR_DRAWS);
  }

  @Test
  @Tag("slow")
  void warnsOfChainsThatDoNotMix() {
    Fit ring = level("sin(30*a*b)", scattered(0.5, 1e-4)).free("a", 1, 3).free("b", 1, 3);
    Posterior posterior = ring.population(32).run().sample(100);
    assertThat(posterior.warnings()).anyMatch(text -> text.contains("have not mixed"));
    assertThat(posterior.convergence()).anyMatch(one -> one.rHat() > 1.01);
  }

  @Test
  @Tag("slow")
  void leavesOutValuesThatCannotBeSolvedAndSaysSo() {
    Fit fit =
        Fit.of(Model.parse("param a = 1\ny' = sqrt(6 - a)"))
            .observe(Series.of("a", times(5, 1), FIVE))
            .free("a", -20, 20);
    Posterior posterior = fit.run().sample(DRAWS);
    assertFollows(posterior.draws("a"), PosteriorTest::ofMean, -20, 6);
    assertThat(posterior.warnings()).singleElement().asString().contains("cannot be solved");
  }

  /** The curve 1/(1 - a t) ends at t = 1/a, which is 10 for the middle draw. */
  @Test
  @Tag("slow")
  void aBandIsUnknownWhereTooManyDrawsEndAndBeforeItsFirstInterval() {
    Posterior posterior =
        Fit.of(Model.parse("param a = 0.1\ny' = a*y^2\ninit y = 1"))
            .observe(
                exact(
                    "change(y)",
                    times(4, 1),
                    t -> 10 / (10 - t) - 10 / (11 - t) + (t % 2 - 0.5) / 99))
            .free("a", 0, 0.2)
            .run()
            .sample(200);
    List<Band> bands = posterior.bands(0, 0.5, 5, 10);
    assertThat(bands.get(0).low()).isNaN();
    assertThat(2 - 10 / 6.0).isBetween(bands.get(1).low(), bands.get(1).high());
    assertThat(bands.get(1).failed()).isZero();
    assertThat(bands.get(2).failed()).isBetween(20, 180);
    assertThat(bands.get(2).high()).isNaN();
  }

  /**
   * Each repeat forecasts a decay from noisy data, and then observes it. The bounds are three
   * standard deviations around 80%. With so few repeats the count cannot detect bands that are too
   * wide, so the coverage probability of each band's width is checked too, from the known standard
   * error of the forecast.
   */
  @ParameterizedTest
  @EnumSource(Loss.class)
  @Tag("slow")
  void bandsCoverAboutAsOftenAsTheyClaim(Loss loss) {
    int repeats = Integer.getInteger("posterior.repeats", 20);
    int fresh = 20;
    DoubleUnaryOperator truth = t -> 400 * Math.exp(-0.1 * t);
    Fit fit =
        Fit.of(Model.parse("param a = 0.1\ny' = -a*y\ninit y = 400"))
            .free("a", 0, 0.3)
            .loss(loss)
            .level(0.8)
            .population(8)
            .generations(0)
            .settings(SolverSettings.defaults().withRtol(1e-4));
    RandomDataGenerator random = new RandomDataGenerator(SEED);
    double curves = 0;
    double probabilities = 0;
    double observations = 0;
    NormalDistribution error = new NormalDistribution(0, forecastError(loss, truth));
    for (int seed = 0; seed < repeats; seed++) {
      Series data = exact("y", times(10, 1), t -> noisy(loss, truth.applyAsDouble(t), random));
      Band band = fit.observe(data).seed(seed).run().sample(300).bands(0, 12).get(0);
      double curve = truth.applyAsDouble(12);
      curves += band.low() <= curve && curve <= band.high() ? 1 : 0;
      probabilities += 2 * error.cumulativeProbability((band.high() - band.low()) / 2) - 1;
      for (int i = 0; i < fresh; i++) {
        double seen = noisy(loss, curve, random);
        observations += band.newLow() <= seen && seen <= band.newHigh() ? 1 : 0;
      }
    }
    assertThat(curves / repeats).isGreaterThan(0.8 - 3 * Math.sqrt(0.16 / repeats));
    assertThat(probabilities / repeats).isCloseTo(0.8, within(3 * 0.12 / Math.sqrt(repeats)));
    // A band's coverage varies by about 0.12 with its data. Discrete counts add up to 0.03.
    assertThat(observations / repeats / fresh)
        .isCloseTo(0.81, within(0.02 + 3 * Math.sqrt((0.0144 + 0.16 / fresh) / repeats)));
  }

  /** Returns the standard error of the decay at t = 12, from the Fisher information of its rate. */
  private static double forecastError(Loss loss, DoubleUnaryOperator truth) {
    double information = 0;
    for (double t : times(10, 1)) {
      double mean = truth.applyAsDouble(t);
      information += Math.pow(t * mean, 2) / Synthetic.variance(loss, mean);
    }
    return 12 * truth.applyAsDouble(12) / Math.sqrt(information);
  }

  @Test
  @Tag("slow")
  void theSameSeedGivesTheSameDrawsOnAnyThreads() {
    Fit fit = level("y", FIVE).free("y", -50, 50).population(400).generations(3);
    SolverSettings settings = SolverSettings.defaults();
    Posterior one = fit.settings(settings.withThreads(1)).run().sample(500);
    FitResult result = fit.settings(settings.withThreads(3)).run();
    Posterior three = result.sample(500);
    assertThat(three.draws("y")).hasSize(500).isEqualTo(one.draws("y"));
    assertThat(three.bands(0, 1, 2)).isEqualTo(one.bands(0, 1, 2));
    assertThat(fit.seed(77).run().sample(500).draws("y")).isNotEqualTo(one.draws("y"));
    assertThatThrownBy(() -> result.sample(0)).hasMessageContaining("from 1 to 100,000");
    assertThatThrownBy(() -> one.draws("a")).hasMessageContaining("was not free");
  }

  @Test
  @Tag("slow")
  void agreesWithTheProfileIntervalsOfAWellDeterminedDelay() {
    FitResult result = ringingFit().observe(noisy(Loss.SQUARES, 1)).run();
    Posterior posterior = result.sample(DRAWS);
    for (Estimate estimate : result.estimates()) {
      assertThat(
              Arrays.stream(posterior.draws(estimate.name()))
                      .filter(x -> x > estimate.low() && x < estimate.high())
                      .count()
                  / (double) DRAWS)
          .isCloseTo(0.95, within(0.02));
    }
  }
}
