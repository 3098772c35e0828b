package lagwise.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  @Test
  void aGridIsDecimalAndIncludesBothEnds() {
    assertThat(Times.every(0, 0.45, 0.1).toArray()).containsExactly(0, 0.1, 0.2, 0.3, 0.4, 0.45);
    assertThat(Times.every(0, 0.3, 0.1).toArray()).containsExactly(0, 0.1, 0.2, 0.3);
    assertThat(Times.every(0, 1, 1.0 / 3).count()).isEqualTo(4);
    assertThat(Times.every(0, 1, 1e12).toArray()).containsExactly(0, 1);
    assertThat(Times.every(2, 2, 1).toArray()).containsExactly(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 0.7, 1, 5, 31, 365, 1e9})
  void aSpanHasAboutTwoHundredTimes(double length) {
    Times times = Times.span(-0.13 * length, 0.87 * length);
    assertThat(times.count()).isBetween(120, 330);
    assertThat(times.toArray()).startsWith(-0.13 * length).contains(0).endsWith(0.87 * length);
  }

  @Test
  void givenTimesAreSortedAndKeptOnce() {
    assertThat(Times.at(0, 9, 5, 1, 5).toArray()).containsExactly(1, 5);
  }

  @Test
  void impossibleRequestsAreRefused() {
    assertThatThrownBy(() -> Times.span(1, 0)).hasMessageContaining("before its start");
    assertThatThrownBy(() -> Times.span(0, Double.NaN)).hasMessageContaining("not finite");
    assertThatThrownBy(() -> Times.at(0, 1, 2)).hasMessageContaining("outside the span");
    assertThatThrownBy(() -> Times.every(0, 1, 0)).hasMessageContaining("positive");
    assertThatThrownBy(() -> Times.every(0, 1, 1e-300)).hasMessageContaining("10,000,000");
  }
}
