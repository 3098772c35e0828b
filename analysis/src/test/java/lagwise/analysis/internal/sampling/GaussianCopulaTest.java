package lagwise.analysis.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import org.hipparchus.special.Erf;
import org.hipparchus.util.FastMath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GaussianCopulaTest {
  private static final int DRAWS = 16_384;
  private static final Map<String, Variation> MARGINALS = new LinkedHashMap<>();

  static {
    MARGINALS.put("a", Distribution.uniform(0, 1));
    MARGINALS.put("list", Levels.of(1));
    MARGINALS.put("b", Distribution.logNormal(0, 1));
    MARGINALS.put("c", Distribution.normal(0, 1));
  }

  @ParameterizedTest
  @EnumSource(Design.class)
  void givesTheCorrelationsAndKeepsTheMarginals(Design design) {
    Sampler sampler = sampler(design, 0.6, -0.3, 0.4);
    double[] values = new double[4];
    double[] means = new double[6];
    for (int member = 0; member < DRAWS; member++) {
      sampler.fill(member, values, 0);
      double a = values[0] - 0.5;
      double b = FastMath.log(values[2]);
      double c = values[3];
      double[] terms = {a * b, a * c, b * c, b * b, c * c, b};
      Arrays.setAll(means, i -> means[i] + terms[i] / DRAWS);
    }
    // By Stein's lemma, a normal score and the uniform number of another have this covariance.
    double stein = 1 / (2 * Math.sqrt(Math.PI));
    assertThat(
            new double[] {
              means[0] / stein, means[1] / stein, means[2], means[3], means[4], means[5]
            })
        .containsExactly(
            new double[] {0.6, -0.3, 0.4, 1, 1, 0}, within(design == Design.SOBOL ? 0.003 : 0.035));
  }

  @Test
  void aCorrelationOfOneTiesTwoInputs() {
    double[] values = new double[4];
    Sampler sampler = sampler(Design.RANDOM, 0.5, -0.5, -1);
    for (int member = 0; member < 100; member++) {
      sampler.fill(member, values, 0);
      assertThat(FastMath.log(values[2])).isCloseTo(-values[3], within(1e-8));
    }
  }

  @Test
  void refusesImpossibleSets() {
    assertThatThrownBy(() -> sampler(Design.RANDOM, 0.9, 0.9, 0))
        .hasMessageContaining("a, b, c are impossible");
    assertThatThrownBy(() -> sampler(Design.RANDOM, 1, 0.5, 0.4))
        .hasMessageContaining("impossible");
    assertThatThrownBy(
            () ->
                GaussianCopula.of(
                    MARGINALS, List.of(new GaussianCopula.Correlation("a", "list", 0.1))))
        .hasMessageContaining("'list' is not drawn");
  }

  @Test
  void theNormalDistributionFunctionIsRightToRounding() {
    for (double z = -9; z <= 9; z += 0.03125) {
      assertThat(GaussianCopula.normalCdf(z))
          .isStrictlyBetween(0.0, 1.0)
          .isCloseTo(Erf.erfc(-z / Math.sqrt(2)) / 2, within(5e-15));
    }
  }

  private static Sampler sampler(Design design, double ab, double ac, double bc) {
    GaussianCopula copula =
        GaussianCopula.of(
            MARGINALS,
            List.of(
                new GaussianCopula.Correlation("a", "b", ab),
                new GaussianCopula.Correlation("c", "a", ac),
                new GaussianCopula.Correlation("b", "c", bc)));
    return new Sampler(List.copyOf(MARGINALS.values()), DRAWS, design, 1, copula);
  }
}
