package lagwise.analysis.fit;

import static lagwise.analysis.fit.PosteriorTest.assertFollows;
import static lagwise.analysis.fit.PosteriorTest.assertHasDensity;
import static lagwise.analysis.fit.PosteriorTest.level;
import static lagwise.analysis.fit.PosteriorTest.trusted;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import lagwise.analysis.Distribution;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Code;
import lagwise.models.Model;
import org.hipparchus.distribution.continuous.BetaDistribution;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.GammaDistribution;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriorsTest {
  /** The posterior is gamma, with the shape 4 + 10 and the rate 2 + 3. */
  private static Fit gammaPoisson() {
    return level("y", 3, 5, 2).loss(Loss.POISSON).free("y", Distribution.gamma(4, 0.5));
  }

  @Test
  void theEstimateIsTheModeAndTheIntervalItsProfile() {
    FitResult result = gammaPoisson().run();
    Estimate y = result.estimate("y");
    assertThat(y.value()).isCloseTo(13 / 5.0, within(1e-4));
    for (double end : new double[] {y.low(), y.high()}) {
      assertThat(2 * (13 * Math.log(2.6 / end) - 5 * (2.6 - end))).isCloseTo(3.841, within(0.01));
    }
    assertThat(result.logLikelihood())
        .isCloseTo(10 * Math.log(2.6) - 7.8 - Math.log(6 * 120 * 2), within(1e-4));
    assertThat(result.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "normal(-3,2); -3",
        "lognormal(1,0.5); 2.117000",
        "gamma(3,2); 4",
        "gamma(1,2); 0",
        "beta(3,5); 0.333333",
        "beta(3,1); 1",
        "triangular(1,2,7); 2",
        "loguniform(2,5); 2",
        "normal(0,1)[1..]; 1"
      })
  void aValueThatTheDataIgnoreKeepsTheModeOfItsPrior(String law, double mode) {
    Fit fit =
        level("y", 1, 9, 3, 7, 5).free("y", 0, 20).free("a", (Distribution) Variation.parse(law));
    assertThat(fit.run().estimate("a").value()).isCloseTo(mode, within(1e-3));
  }

  @Test
  void aPriorDoesNotShareTheFewDegreesOfFreedomOfTheData() {
    FitResult result =
        level("y", 1, 9, 3, 7, 5).free("y", -20, 20).free("a", Distribution.normal(10, 2)).run();
    assertThat(result.estimate("a").high()).isCloseTo(10 + 1.96 * 2, within(0.01));
    assertThat(result.estimate("y").high()).isCloseTo(5 + 2.776 * Math.sqrt(2), within(0.01));
  }

  @Test
  void warnsOfDataThatContradictThePrior() {
    Fit fit = level("y", 300, 310, 290).loss(Loss.POISSON).free("y", Distribution.normal(200, 10));
    assertThat(fit.run().diagnostics()).anyMatch(one -> one.code() == Code.PRIOR_CONFLICT);
  }

  @Test
  @Tag("slow")
  void drawsFollowConjugatePosteriors() {
    assertFollows(
        trusted(gammaPoisson()).draws("y"),
        new GammaDistribution(14, 0.2)::cumulativeProbability,
        0,
        100);
    Fit vague = level("y", 3, 5, 2).loss(Loss.POISSON).free("y", Distribution.gamma(0.001, 1000));
    assertFollows(
        trusted(vague).draws("y"),
        new GammaDistribution(10.001, 1 / 3.001)::cumulativeProbability,
        0,
        100);
    // Counts with the means a and 1 - a have a binomial likelihood.
    Fit binomial =
        level("a", 7)
            .observe(Series.of("1 - a", new double[] {1}, new double[] {2}))
            .loss(Loss.POISSON)
            .free("a", Distribution.beta(2, 3));
    assertFollows(
        trusted(binomial).draws("a"), new BetaDistribution(9, 5)::cumulativeProbability, 0, 1);
    assertHasDensity(
        trusted(level("y", 1, 9, 3, 7, 5).free("y", Distribution.normal(2, 1.5))).draws("y"),
        y -> Math.exp(-Math.pow(y - 2, 2) / 4.5) * Math.pow(8 + Math.pow(y - 5, 2), -2.5),
        -10,
        14);
  }

  /** Talts et al. (2018), arXiv:1804.06788: a truth drawn from the prior has a uniform rank. */
  @Test
  @Tag("slow")
  void simulationBasedCalibrationGivesUniformRanks() {
    Model model = Model.parse("param r = 1, tau = 1\ny' = if(t < tau, 0, -r*y)\ninit y = 30");
    RandomDataGenerator random = new RandomDataGenerator(5);
    int runs = Integer.getInteger("calibration.runs", 40);
    long[][] ranks = new long[2][5];
    int covered = 0;
    for (int run = 0; run < runs; run++) {
      double r = random.nextGamma(6, 0.05);
      double tau = Math.exp(random.nextNormal(0.7, 0.3));
      Series counts =
          Synthetic.exact(
              "y",
              Synthetic.times(6, 1),
              t -> random.nextPoisson(30 * Math.exp(-r * Math.max(0, t - tau))));
      FitResult result =
          Fit.of(model)
              .observe(counts)
              .loss(Loss.POISSON)
              .seed(run)
              .population(32)
              .free("r", Distribution.gamma(6, 0.05))
              .free("tau", Distribution.logNormal(0.7, 0.3))
              .run();
      Posterior posterior = result.sample(99);
      ranks[0][(int) Arrays.stream(posterior.draws("r")).filter(x -> x < r).count() / 20]++;
      ranks[1][(int) Arrays.stream(posterior.draws("tau")).filter(x -> x < tau).count() / 20]++;
      covered += result.estimate("tau").low() < tau && tau < result.estimate("tau").high() ? 1 : 0;
    }
    for (long[] counts : ranks) {
      double expected = runs / 5.0;
      double pearson = Arrays.stream(counts).mapToDouble(n -> Math.pow(n - expected, 2)).sum();
      assertThat(new ChiSquaredDistribution(4).cumulativeProbability(pearson / expected))
          .isLessThan(0.999);
    }
    assertThat((double) covered / runs).isCloseTo(0.95, within(3 * Math.sqrt(0.95 * 0.05 / runs)));
  }
}
