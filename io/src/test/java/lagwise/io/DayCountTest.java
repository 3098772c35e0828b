package lagwise.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DayCountTest {
  private static final LocalDateTime ORIGIN = LocalDateTime.of(2020, 2, 28, 0, 0);

  @ParameterizedTest
  @CsvSource({"2, 2020-03-01", "0.25, 2020-02-28T06:00", "-58.5, 2019-12-31T12:00"})
  void daysAndDatesConvertBothWays(double days, String text) {
    LocalDateTime date = DayCount.date(ORIGIN, days);

    assertThat(DayCount.format(date)).isEqualTo(text);
    assertThat(DayCount.days(ORIGIN, date)).isEqualTo(days);
  }
}
