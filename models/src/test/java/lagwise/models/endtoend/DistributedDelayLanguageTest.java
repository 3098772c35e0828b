package lagwise.models.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way of writing a distributed delay must reach the solver as the integral that it means. */
class DistributedDelayLanguageTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-9).withAtol(1e-12);

  /** Returns m at t = 4, where y is cos(t). */
  private static double solve(String text) {
    return Model.parse("y' = -sin(t); history y = cos(t); " + text)
        .solve(Times.at(0, 4, 4), TIGHT)
        .value(0, "m");
  }

  /** The values are SciPy's, from {@code generators/laws.py}. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1..3 | -0.3501754884
          triangular(0, 1, 5) | -0.2875690305
          normal(2, 1.5)[0..] | -0.1431895950
          lognormal(1, 1.5)[..6] | -0.3450153127
          gamma(2.5, 0.8)[1..3] | -0.4698246577
          """)
  void aDistributionMayBeARangeOrTruncatedAtEitherEnd(String distribution, double mean) {
    assertThat(solve("delay s ~ " + distribution + "; output m = y(t - s)"))
        .isCloseTo(mean, within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          output m = integral(y(t - s), s = 0..6) | sin(4) + sin(2)
          output m = integral(y(t + s), s = -6..0) | sin(4) + sin(2)
          output m = integral(y(u), u = t - 6..t - 1) | sin(3) + sin(2)
          output m = integral(y*y(t - s)*y(t - s - 1), s = 0..pi) | cos(4)*cos(1)*pi/2
          g = integral(y(t - s), s = 0..2); output m = g(t - 1) | sin(3) - sin(1)
          g = y^2; delay s ~ 0..pi; output m = g(t - s) | 1/2
          param gamma = 2; delay s ~ gamma(1, gamma); output m = y(t - s - 1) | (cos(3) + 2*sin(3))/5
          param w = 1; at 2: w = 3; output m = integral(y(t - s), s = 0..w) | sin(4) - sin(1)
          m' = 0; when integral(y(t - s), s = 0..pi) < -1: m = t | 7*pi/6
          output m = integral((t - u)*y(u), u = 0..t) | 1 - cos(4)
          output m = integral(s*y(t - s), s = 0..t - 1) | cos(1) - cos(4) - 3*sin(1)
          index i = 1..3; x' = 1; delay s[i] ~ 0..i; output m = sum(i, i*x(t - s[4 - i])) | 2.5 + 2*3 + 3*3.5
          index a = young, old; delay s[young] ~ 1..2; delay s[old] ~ 2..3; x[a]' = 1; output m = sum(a, x[a](t - s[a])) | 4
          index i = 1..3; x[i]' = i; delay s ~ 1..2; output m = sum(i, x[i](t - s)) | 6*2.5
          """)
  void eachSpellingHasItsClosedForm(String text, String expected) {
    assertThat(solve(text)).isCloseTo(Model.constant(expected), within(1e-7));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          delay s ~ normal(4, 1); y' = y(t - s) | truncate this law
          delay s ~ -1..1; y' = y(t - s) | negative values
          delay s ~ gamma(0, 1); y' = 1 | impossible
          delay s ~ pareto(1, 1); y' = y(t - s) | unknown law
          delay s ~ gamma(1); y' = y(t - s) | takes 2 arguments
          delay s ~ gamma(y, 1); y' = y(t - s) | cannot depend on a state
          delay s = 3; y' = y(t - s) | a single delay is a 'param'
          delay s ~ 1..2; y' = s*y | stands only in a time
          delay s ~ 1..2; y' = y(t - 2*s) | must be written t - s
          delay s ~ 1..2; y' = y(t - s - y) | must be written t - s
          delay s ~ 1..2; delay r ~ 1..2; y' = y(t - s - r) | only one distributed delay
          delay s ~ 1..2; g = y(t - s); y' = g(t - s) | cannot hold another
          delay s ~ 1..2; y' = y(t - y(t - s)) | a delay cannot depend on
          delay s ~ 1..2; g = y(t - s); y' = g(t - y) | only by a constant
          y' = integral(y(t - s), s = -1..1) | into the future
          y' = integral(y(t - s), s = 2..1) | lower bound
          y' = integral(y(u), u = t/2..t) | each bound must be
          index i = 1..2; delay s[i] ~ 1..2; y' = y(t - s) | takes 1 subscript
          index i = 1..2; delay s[i] ~ 1..2; y' = y(t - s[3]) | runs over
          index i = 1..2; delay s[i] ~ 1..2; y' = s[1] | stands only in a time
          index i = 1..2; delay s[i] ~ 1..2; y' = y(t - s[1] - s[2]) | only one distributed delay
          index i = 1..2; delay s[i] ~ gamma(2 - i, 1); y' = 1 | impossible
          delay s ~ 1..2; y' = y(t - s[1]) | is not an array
          param a = integral(s, s = 0..1); y' = a | cannot depend on a state
          y' = 1; init y = integral(s, s = 0..1) | an initial value
          """)
  void whatCannotBeReadIsRefused(String text, String message) {
    assertThatThrownBy(() -> Model.parse(text).solve(Times.at(0, 1, 1), TIGHT))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
