package lagwise.io.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDateTime;
import java.util.List;
import lagwise.io.chart.TickChooser.Tick;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every character of a label is 8 units wide here, so no font is needed. */
class TicksTest {
  @ParameterizedTest
  @CsvSource({
    "0, 10, false, 600, 0 1 2 3 4 5 6 7 8 9 10",
    "0, 10, false, 250, 0 2 4 6 8 10",
    "0, 10, false, 100, 0 5 10",
    "-1, 1, false, 300, −1.0 −0.5 0 0.5 1.0",
    "0, 3e7, false, 300, 0 1×10⁷ 2×10⁷ 3×10⁷",
    "0, 3e-6, false, 300, 0 1×10⁻⁶ 2×10⁻⁶ 3×10⁻⁶",
    "0.9, 110, true, 600, 1 2 5 10 20 50 100",
    "0.9e-6, 1.1e6, true, 300, 10⁻⁶ 10⁻³ 1 10³ 10⁶"
  })
  void numbersAreRoundAndAsDenseAsTheirLabelsAllow(
      double low, double high, boolean log, double length, String labels) {
    assertThat(labels(chooser(range(low, high, log), length).numbers())).isEqualTo(labels);
  }

  @Test
  void aLogAxisHasNineMinorTicksInADecadeIfThereIsRoom() {
    AxisRange decade = range(0.99, 9.5, true);

    assertThat(chooser(decade, 100).minor())
        .containsExactly(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0);
    assertThat(chooser(decade, 20).minor()).isEmpty();
    assertThat(chooser(range(1, 10, false), 100).minor()).isEmpty();
  }

  @Test
  void levelsGetTheDigitsThatDistinguishThem() {
    AxisRange levels = new AxisRange(List.of(1.0, 1.00001, 2.0));

    assertThat(labels(chooser(levels, 600).numbers())).isEqualTo("1 1.00001 2");
  }

  @Test
  void monthsStartOnTheirFirstDayInALeapYear() {
    List<Tick> ticks = dates(LocalDateTime.of(2024, 1, 1, 0, 0), 100, 400);

    assertThat(labels(ticks)).isEqualTo("Jan 2024 Feb 2024 Mar 2024 Apr 2024");
    assertThat(ticks).extracting(Tick::value).containsExactly(0.0, 31.0, 60.0, 91.0);
  }

  @Test
  void weeksStartOnMondays() {
    LocalDateTime wednesday = LocalDateTime.of(2020, 4, 1, 0, 0);

    assertThat(labels(dates(wednesday, 21, 400))).isEqualTo("2020-04-06 2020-04-13 2020-04-20");
  }

  private static List<Tick> dates(LocalDateTime origin, double days, double length) {
    AxisRange range = range(0, days, false);
    return chooser(range, length).best(DateTicks.choices(origin, range));
  }

  private static AxisRange range(double low, double high, boolean log) {
    AxisRange range = new AxisRange(log);
    range.include(low, high);
    return range;
  }

  private static TickChooser chooser(AxisRange range, double length) {
    return new TickChooser(range, length, label -> 8 * label.length());
  }

  private static String labels(List<Tick> ticks) {
    return String.join(" ", ticks.stream().map(Tick::label).toList());
  }
}
