package lagwise.analysis.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class MomentsTest {
  @Test
  void singleValuesAndBlocksMix() {
    Moments moments = new Moments();
    moments.add(2);
    moments.add(4);
    moments.addFinite(new double[] {4, 4, 5, 7}, 4);
    moments.add(Double.NaN);
    moments.add(5);
    moments.add(9);
    // The eight numbers sum to 40, and their squared deviations to 32.
    assertThat(moments.count()).isEqualTo(8);
    assertThat(moments.mean()).isCloseTo(5, within(1e-14));
    assertThat(moments.meanSquareDeviation()).isCloseTo(4, within(1e-14));
    assertThat(moments.sd()).isCloseTo(Math.sqrt(32.0 / 7), within(1e-14));
  }
}
