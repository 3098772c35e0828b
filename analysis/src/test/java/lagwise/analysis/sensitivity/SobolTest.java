package lagwise.analysis.sensitivity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SobolTest {
  // From the closed forms of the Ishigami function's partial variances.
  private static final double[] FIRST = {0.3139051911478115, 0.4424111447900408, 0};
  private static final double[] TOTAL = {
    0.5575888552099592, 0.4424111447900408, 0.2436836640621477
  };

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2})
  void ishigamiIsWithinHalfAPercent(long seed) {
    var indices = Sensitivity.of(Cases.ishigami().members(16_384).seed(seed)).sobol();
    for (int i = 0; i < 3; i++) {
      assertThat(indices.rows().get(i).first().value()).isCloseTo(FIRST[i], within(0.005));
      assertThat(indices.rows().get(i).total().value()).isCloseTo(TOTAL[i], within(0.005));
    }
    assertThat(indices.warnings()).isEmpty();
    assertThat(indices.report().members()).isEqualTo(5 * 16_384);
  }

  @Test
  @Tag("slow")
  void intervalsCoverAtLeastAsOftenAsTheyClaim() {
    assertThat(Arrays.stream(coverage(Design.SOBOL, 100)).min().orElseThrow())
        .isGreaterThanOrEqualTo(0.95);
  }

  @Test
  @Tag("slow")
  void withIndependentDrawsTheyAreNeitherTooNarrowNorTooWide() {
    // Three standard errors of a proportion of 0.95 among 600 intervals.
    assertThat(Arrays.stream(coverage(Design.RANDOM, 100)).average().orElseThrow())
        .isCloseTo(0.95, within(0.027));
  }

  private static double[] coverage(Design design, int repeats) {
    double[] covered = new double[6];
    Ensemble ensemble = Cases.ishigami().members(512).design(design);
    for (int seed = 0; seed < repeats; seed++) {
      List<Index.Sobol> rows = Sensitivity.of(ensemble.seed(seed)).sobol().rows();
      for (int i = 0; i < 6; i++) {
        Estimate estimate = i < 3 ? rows.get(i).first() : rows.get(i - 3).total();
        double truth = i < 3 ? FIRST[i] : TOTAL[i - 3];
        covered[i] += estimate.low() <= truth && truth <= estimate.high() ? 1 : 0;
      }
    }
    return Arrays.stream(covered).map(count -> count / repeats).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e9 + F", "1e200*F", "-1e-200*F"})
  void unitsAndOffsetsDoNotMatter(String form) {
    Index.Sobol plain = Sensitivity.of(Cases.function("a*b", "0..1", "0..1")).sobol().get("f", "a");
    Index.Sobol moved =
        Sensitivity.of(Cases.function(form.replace("F", "a*b"), "0..1", "0..1"))
            .sobol()
            .get("f", "a");
    assertThat(moved.first().low()).isCloseTo(plain.first().low(), within(1e-6));
    assertThat(moved.total().high()).isCloseTo(plain.total().high(), within(1e-6));
  }

  @Test
  void indicesChangeOverTime() {
    Ensemble line =
        Ensemble.of(Model.parse("param a = 0, b = 0\ny' = b\ninit y = a"))
            .times(Times.every(0, 3, 1));
    var indices = Sensitivity.of(Cases.varied(line, "0..1", "0..1")).sobol();
    for (int t = 0; t <= 3; t++) {
      assertThat(indices.get("y", t, "a").first().value())
          .isCloseTo(1.0 / (1 + t * t), within(0.005));
    }
  }

  @Test
  void aConstantMeasureIsRefused() {
    assertThatThrownBy(Sensitivity.of(Cases.function("2*b", "0..1"))::sobol)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("never varies: it is 2 for all");
  }

  @Test
  void aRareEventIsCalledUnreliable() {
    assertThat(Sensitivity.of(Cases.function("a + b > 1.9", "0..1", "0..1")).sobol().warnings())
        .singleElement()
        .asString()
        .contains("a few members");
  }
}
