package lagwise.analysis.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.Levels;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SamplerTest {
  @Test
  void levelsCrossWithTheLastFastestAndEachPointGetsItsOwnDraws() {
    Sampler sampler =
        new Sampler(
            List.of(Levels.of(1, 2), Distribution.uniform(0, 1), Levels.of(10, 20, 30)),
            2,
            Design.RANDOM,
            0);
    double[] all = new double[36];
    IntStream.range(0, 12).forEach(member -> sampler.fill(member, all, 3 * member));
    assertThat(sampler.size()).isEqualTo(12);
    assertThat(IntStream.range(0, 12).map(m -> (int) (all[3 * m] + all[3 * m + 2])))
        .containsExactly(11, 11, 21, 21, 31, 31, 12, 12, 22, 22, 32, 32);
    assertThat(IntStream.range(0, 12).mapToDouble(m -> all[3 * m + 1])).doesNotHaveDuplicates();
  }

  @Property(tries = 60, seed = "1")
  void aLatinHypercubeFillsEverySlice(
      @ForAll @IntRange(min = 1, max = 3000) int n, @ForAll long seed) {
    UnitDesign design = UnitDesign.of(Design.LHS, seed, n, 2);
    assertThat(
            IntStream.range(0, n)
                .map(i -> (int) (n * design.coordinate(0, i, 1)))
                .sorted()
                .toArray())
        .isEqualTo(IntStream.range(0, n).toArray());
  }

  @Property(tries = 20, seed = "1")
  void scrambledSobolPointsStayANet(@ForAll long seed, @ForAll @IntRange(max = 10) int split) {
    UnitDesign design = UnitDesign.of(Design.SOBOL, seed, 1024, 2);
    LongStream boxes =
        LongStream.range(0, 1024)
            .map(
                i ->
                    1024 * (long) Math.scalb(design.coordinate(0, i, 0), split)
                        + (long) Math.scalb(design.coordinate(0, i, 1), 10 - split));
    assertThat(boxes.distinct().count()).isEqualTo(1024);
  }

  // The product of five factors 2u has mean 1 and variance (4/3)^5 - 1.
  @ParameterizedTest
  @EnumSource
  void everyDesignIsUnbiasedAndNoWorseThanMonteCarlo(Design kind) {
    int points = 1024;
    int repeats = 200;
    UnitDesign design = UnitDesign.of(kind, 7, points, 5);
    double bias = 0;
    double variance = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
      double error = -1;
      for (int point = 0; point < points; point++) {
        double product = 1;
        for (int dimension = 0; dimension < 5; dimension++) {
          product *= 2 * design.coordinate(repeat, point, dimension);
        }
        error += product / points;
      }
      bias += error / repeats;
      variance += error * error / repeats;
    }
    double monteCarloVariance = (Math.pow(4.0 / 3, 5) - 1) / points;
    assertThat(bias).isCloseTo(0, within(4 * Math.sqrt(variance / repeats)));
    // A Latin hypercube removes the main effects, 5/3 of that variance.
    switch (kind) {
      case RANDOM -> assertThat(variance / monteCarloVariance).isBetween(0.7, 1.4);
      case LHS ->
          assertThat(variance / (monteCarloVariance - 5.0 / 3 / points)).isBetween(0.7, 1.4);
      case SOBOL -> assertThat(variance / monteCarloVariance).isLessThan(0.1);
    }
  }
}
