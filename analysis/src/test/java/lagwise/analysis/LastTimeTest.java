package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LastTimeTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "last(x > 0.5); 8.9011792", // 17 pi/6
        "last(x > 0.5, 0..5); 2.6179939",
        "last(x > 0.5, 0..2); 2",
        "last(x > 0.99999); 7.8584538", // Between the samples of a step.
        "last(x < 0); 10",
        "last(x > 0.5 and t < 8); 8",
        "last(y > 0.25); 4.3862944", // 3 + log 4
        "last(y < 0.1, 0..4); 3",
        "last(x > 0.5) - first(x > 0.5); 8.3775804",
        "last(x > 2); NaN",
        "last(x > 0.5, 3..6); NaN",
        "last(x > 0.5, 0..11); NaN"
      })
  void isTheEndOfTheLastStretchInWhichTheConditionHolds(String measure, double expected) {
    Model model = Model.parse("x' = cos(t); y' = -y; init y = 1; at 3: y = 1");
    double[] found = new double[1];
    Ensemble.of(model)
        .times(Times.span(0, 10))
        .settings(SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12))
        .measure("m", measure)
        .forEach(member -> found[0] = member.measure(0));
    assertThat(found[0]).isCloseTo(expected, within(1e-6));
  }
}
