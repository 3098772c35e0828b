package lagwise.analysis.fit;

import static lagwise.analysis.fit.PosteriorTest.level;
import static lagwise.analysis.fit.Synthetic.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import lagwise.diagnostics.Code;
import lagwise.models.Model;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SeriesLossTest {
  private static final Model DECAY = Model.parse("param k = 1\ny' = -k*y\ninit y = 1");

  private static Fit decay(Series data) {
    return Fit.of(DECAY).observe(data.withLoss(Loss.COMBINED)).free("k", 0.01, 2).free("y", 1, 500);
  }

  @Test
  void eachSeriesKeepsTheEstimateAndIntervalOfItsOwnLoss() {
    Series counts = Series.of("a", times(3, 1), new double[] {3, 5, 2}).withLoss(Loss.POISSON);
    FitResult result =
        level("y", 1, 9, 3, 7, 5).observe(counts).free("y", -20, 20).free("a", 0.1, 20).run();
    assertThat(result.estimate("y").high()).isCloseTo(5 + 2.776 * Math.sqrt(2), within(0.01));
    double mean = 10 / 3.0;
    double high = result.estimate("a").high();
    assertThat(20 * Math.log(mean / high) - 6 * (mean - high)).isCloseTo(3.841, within(0.01));
    double normal = -2.5 * (Math.log(2 * Math.PI * 8) + 1);
    double poisson = 10 * Math.log(mean) - 10 - Math.log(6 * 120 * 2);
    assertThat(result.logLikelihood()).isCloseTo(normal + poisson, within(1e-6));
    assertThat(result.warnings()).isEmpty();
  }

  /** The expected values are from Nelder-Mead on the closed form, in all four unknowns. */
  @Test
  void combinedErrorsHaveTheirMaximumLikelihood() {
    double[] values = {
      81, 49, 44, 26, 25, 14.2, 13.9, 8.1, 7.9, 3.6, 4.9, 1.7, 2.9, 0.6, 1.9, -0.2
    };
    FitResult result = decay(Series.of("y", times(16, 1), values)).run();
    assertThat(result.estimate("k").value()).isCloseTo(0.30238563, withinPercentage(0.01));
    assertThat(result.estimate("y").value()).isCloseTo(100.98702, withinPercentage(0.01));
    assertThat(result.series().get(0).noise()).isCloseTo(0.96986889, withinPercentage(0.1));
    assertThat(result.series().get(0).proportionalNoise())
        .isCloseTo(0.10688749, withinPercentage(0.1));
    assertThat(result.logLikelihood()).isCloseTo(-31.980993, within(1e-5));
  }

  @Test
  void warnsOfAZeroThatWouldRemoveTheAdditiveError() {
    Series data =
        Series.of("t*y", new double[] {0, 1, 2, 3, 4, 5}, new double[] {0, 7, 12, 11, 13, 10});
    assertThat(decay(data).run().diagnostics()).anyMatch(one -> one.code() == Code.EXACT_ZERO);
  }

  @Test
  @Tag("slow")
  void combinedBandsWidenWithTheValue() {
    RandomDataGenerator random = new RandomDataGenerator(1);
    Series data =
        Synthetic.exact(
            "y",
            times(400, 0.05),
            t -> 100 * Math.exp(-0.3 * t) * random.nextNormal(1, 0.1) + random.nextNormal(0, 0.5));
    Posterior posterior = decay(data).run().sample(500);
    assertThat(posterior.warnings()).isEmpty();
    for (Band band : posterior.bands(0, 0, 30)) {
      double sd = Math.hypot(0.5, 10 * Math.exp(-0.3 * band.time()));
      assertThat(band.newHigh() - band.newLow()).isCloseTo(2 * 1.96 * sd, withinPercentage(15));
    }
  }
}
