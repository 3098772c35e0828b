package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.util.stream.LongStream;
import lagwise.solver.BadInputException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VariationTest {
  // The quantiles at 1e-9, 0.3 and 0.999, from scipy.stats 1.17.1.
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          normal(4,2); -7.995614030015373; 2.951198974583918; 10.180464612335626
          lognormal(1,1/2); 0.13548375874541155; 2.091328988688217; 12.744708337272852
          gamma(0.05,3); 1.7533896171860829e-180; 6.11369156619802e-11; 8.209375796186023
          gamma(400,0.01); 2.9144730161608874; 3.892752631489452; 4.646644601732239
          beta(0.5,0.1); 3.2053074662075154e-17; 0.906358710307581; 1.0
          beta(20,3000); 0.0011537569841730089; 0.005776911916059986; 0.012121044544065537
          weibull(1.7,6); 3.0481308290443208e-05; 3.2717656805886364; 18.701604320264643
          triangular(1,2,5); 1.0000632455532035; 2.1017246507621126; 4.890455488498967
          loguniform(1e-3,10); 0.0010000000092103404; 0.01584893192461114; 9.908319448927694
          normal(0,1)[10..11]; 10.000000000099027; 10.03525897907927; 10.66022767370848
          """)
  void quantilesAgreeWithScipy(String spec, double far, double middle, double high) {
    Distribution distribution = (Distribution) Variation.parse(spec);
    assertThat(distribution.quantile(1e-9) / far).isCloseTo(1, within(1e-8));
    assertThat(distribution.quantile(0.3) / middle).isCloseTo(1, within(1e-8));
    assertThat(distribution.quantile(0.999) / high).isCloseTo(1, within(1e-8));
  }

  @Test
  void truncationRescalesRatherThanClips() {
    // An exponential distribution is memoryless, and a triangle's rising side has F = x^2.
    assertThat(((Distribution) Variation.parse("gamma(1,2)[5..]")).quantile(0.5))
        .isCloseTo(5 + 2 * Math.log(2), within(1e-9));
    assertThat(((Distribution) Variation.parse("triangular(0,1,3)[..1]")).quantile(0.25))
        .isCloseTo(0.5, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "gamma(0.001,1)",
        "gamma(1e6,1)",
        "beta(0.001,1e6)",
        "beta(1e6,1e6)",
        "beta(.001,.001)"
      })
  void extremeShapesGiveAscendingFiniteValues(String spec) {
    Distribution distribution = (Distribution) Variation.parse(spec);
    double[] values =
        LongStream.range(1, 1000).mapToDouble(i -> distribution.quantile(i / 1000.0)).toArray();
    assertThat(values).isSorted();
    assertThat(values[998]).isFinite().isGreaterThan(values[0]);
  }

  @Property(tries = 200, seed = "1")
  void gridsAreTheDecimalsAUserWouldType(
      @ForAll @IntRange(min = -9999, max = 9999) int first,
      @ForAll @IntRange(min = 1, max = 999) int step,
      @ForAll @IntRange(max = 60) int steps,
      @ForAll @IntRange(max = 9) int digits) {
    BigDecimal start = BigDecimal.valueOf(first, digits);
    BigDecimal stride = BigDecimal.valueOf(step, digits);
    BigDecimal end = BigDecimal.valueOf(first + (long) steps * step, digits);
    Levels grid = (Levels) Variation.parse(start + ":" + end + ":" + stride);
    assertThat(grid.count()).isEqualTo(steps + 1);
    for (long i = 0; i <= steps; i++) {
      assertThat(grid.get(i)).isEqualTo(BigDecimal.valueOf(first + i * step, digits).doubleValue());
    }
  }

  @Test
  void aGridOfFractionsEndsOnItsEnd() {
    Levels sevenths = (Levels) Variation.parse("0:1:1/7");
    assertThat(sevenths.count()).isEqualTo(8);
    assertThat(sevenths.get(7)).isEqualTo(1);
    assertThat(Variation.parse("0:1:0.3").high()).isEqualTo(0.9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          normal(4,-2); the sd must be positive
          normal(4); normal(mean,sd)
          1.2..0.6; reversed
          1...5; LOW..HIGH
          0:1:1e-15; the limit is
          0:0.01:0.5; FIRST:LAST:STEP
          frechet(1,2); gamma(shape,scale)
          beta(2,2)[3..4]; leaves nothing
          normal(0,1)[90..]; no probability
          1,2[0..1]; follows a distribution
          loguniform(0,1); must be positive
          """)
  void senselessFormsAreRefused(String spec, String complaint) {
    assertThatThrownBy(() -> Variation.parse(spec))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(complaint);
  }

  @Test
  void levelsCutARangeIntoStepsButRefuseADistribution() {
    Levels range = Levels.parse("1..2", 4);
    assertThat(LongStream.range(0, range.count()).mapToDouble(range::get))
        .containsExactly(1.0, 1.25, 1.5, 1.75, 2.0);
    assertThat(Levels.parse("1,5,7", 4).count()).isEqualTo(3);
    for (String text : new String[] {"uniform(1,2)", " Normal (4,2)[1..9]", "gamma(2,1)"}) {
      assertThatThrownBy(() -> Levels.parse(text, 4)).hasMessageContaining("expected LOW..HIGH");
    }
    assertThatThrownBy(() -> Levels.parse("1..2", 0)).hasMessageContaining("at least one step");
  }
}
