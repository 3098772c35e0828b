package lagwise.models.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Integrals that sampling alone gets wrong. Each expected value is a closed form for y. */
class IntegralsOverThePastTest {
  private static final SolverSettings SETTINGS =
      SolverSettings.defaults().withRtol(1e-8).withAtol(1e-11);

  private static final Model BOX_UNDER_A_NARROW_LAW =
      Model.parse(
          "param start = 0, width = 1, sd = 1; delay s ~ normal(30, sd)[0..]\n"
              + "q = if(start < t < start + width, 1/width, 0); y' = q(t - s)");

  private static double solve(Model model, double from, double until, SolverSettings settings) {
    Solution solution = model.solve(Times.at(from, until, until), settings);
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    return solution.value(0, "y");
  }

  private static void check(String text, double until, String expected, SolverSettings settings) {
    assertThat(solve(Model.parse(text), 0, until, settings))
        .as("with %s", settings.method())
        .isCloseTo(Model.constant(expected), withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          q = if(10 < t < 10.01, 100, 0); x' = q; output y = integral(q(t - u), u = 0..14) | 12 | 1
          delay s ~ lognormal(1.6, 0.5); q = if(10 < t < 10.1, 10, 0); y' = q(t - s) | 200 | 1
          x' = 1; history x = t; output y = integral(sin(x(t - u))^2, u = 0..50) | 100 | 25 - (sin(200) - sin(100))/4
          k' = 0; init k = 100; y' = integral(k*exp(-k*s), s = 0..1) | 1 | 1
          delay s ~ gamma(2, 1); x' = -0.9*x; history x = exp(-0.9*t); y' = x(t - s) | 1 | 100*(1 - exp(-0.9))/0.9
          y' = 1 - 2*y - 5*integral(y(u), u = 0..t) | 1 | exp(-1)*sin(2)/2
          """)
  void theErrorFollowsTheTolerance(String text, double until, String expected) {
    check(text, until, expected, SETTINGS);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          delay s ~ gamma(2, 1); x' = 0; init x = 0; history x = if(-1.001 < t < -1, 1000, 0); y' = x(t - s) | 50 | 1000*(3*exp(-1) - 3.001*exp(-1.001))
          delay s ~ gamma(2, 1); q = exp(-((t - 50)/1e-3)^2)/1e-3; y' = q(t - s) | 200 | sqrt(pi)
          delay s ~ normal(30, 0.01)[0..]; x' = 0; history x = exp(-((t + 7)/1e-3)^2)/1e-3; y' = x(t - s) | 200 | sqrt(pi)
          delay s ~ 5..5.1; x' = -100*x; at 2: x = 100; y' = x(t - s) | 9 | 1
          x' = 1; history x = t; output y = integral(x(t - u) > 2, u = 0..50) | 10 | 8
          x' = 1; y' = integral(if(10 < x(t - s) < 10.001, 1000, 0), s = 3..4) | 200 | 1
          x' = 1; y' = integral(1000*exp(-((x(t - s) - 10)/1e-3)^2), s = 3..4) | 200 | sqrt(pi)
          q = if(10 < t < 10.01, 100, 0); y' = integral(min(q(t - s), 50 + s), s = 30..31) | 200 | 0.805
          x' = 1; history x = t; output y = integral(sin(s*x(t - s)/t + s*s/t), s = 0..50) | 100 | 1 - cos(50)
          y' = 1 + 4/3*t^1.5 - integral(y(u)/sqrt(t - u), u = 0..t) | 4 | 4
          y' = 1 - integral(y(t - s), s = 0..t) | 20 | sin(20)
          y' = 1 + t^3/2 - integral(t*y(u), u = 0..t) | 3 | 3
          x' = 1; y' = integral(1/sqrt(x(u)), u = 0..t) | 4 | 32/3
          x' = 1; history x = t; output y = integral(x(u), u = 0..t - 3) | 1 | 2
          delay s ~ weibull(0.25, 3); x' = 1; history x = t; output y = t - x(t - s) | 4 | 72
          delay s ~ lognormal(0, 2); x' = 1; history x = t; y' = t - x(t - s) | 4 | 4*exp(2)
          delay s ~ normal(30, 2)[0..]; x' = 3*x; history x = exp(3*t); output y = x(t - s)*exp(72) | 0.001 | exp(0.003)
          x' = 1; history x = t; y' = 1 + integral(sin(x(t - s))^2 + cos(x(t - s))^2 - 1, s = 0..5) | 10 | 10
          x' = cos(t); z' = cos(t); y' = integral(max(x(u), z(u)), u = 0..t) | 3 | 3 - sin(3)
          x' = 1; history x = t; y' = integral(x'(t - s), s = 0..2) | 3 | 6
          x' = 1; history x = t; y' = integral(x(t - s + 1), s = 1..2) | 3 | 3
          """)
  void everyMethodIsRight(String text, double until, String expected) {
    for (Method method : new Method[] {Method.DP5, Method.DOP853, Method.STIFF}) {
      check(text, until, expected, SETTINGS.withMethod(method));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          delay s ~ uniform(1, 2); x' = -1e7*(x - 1); y' = x(t - s) | 5 | 3.4999999
          y' = -1e6*(y - cos(t)) - 2*sin(t) + sin(t - 1) + integral(y(t - s), s = 0..1); history y = cos(t) | 10 | cos(10)
          y' = -1e6*(integral(exp(s*(y - cos(t))), s = 0..1) - 1) - sin(t); init y = 1 | 3 | cos(3)
          """)
  void aStiffModelChangesMethodAndTakesFewSteps(String text, double until, String expected) {
    check(text, until, expected, SETTINGS.withMaxSteps(3000));
  }

  /** The chain's fastest states change within the rounding of such a time. */
  @Test
  void aChainThatCannotBeSteppedFallsBackToQuadrature() {
    Model model =
        Model.parse("delay s ~ gamma(0.8, 0.01); x' = 0; init x = 1; history x = 0; y' = x(t - s)");
    assertThat(solve(model, 2020, 2020.5, SolverSettings.defaults()))
        .isCloseTo(0.492, within(2e-6));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y' = integral(1/s, s = 0..1)",
        "delay s ~ gamma(2, 1); x' = 0; history x = exp(-1.01*t); y' = x(t - s)"
      })
  void anIntegralThatDivergesIsInvalid(String text) {
    assertThat(Model.parse(text).solve(Times.at(0, 1, 1), SETTINGS).outcome().status())
        .isEqualTo(Status.INVALID);
  }

  /** The pulse may lie in the history or after the start. */
  @Property(tries = 12, seed = "1")
  void aDelayConservesAnyPulse(
      @ForAll @DoubleRange(min = -10, max = 100) double start,
      @ForAll @IntRange(min = -4, max = 0) int widthExponent,
      @ForAll @IntRange(min = -3, max = 0) int sdExponent) {
    Model model =
        BOX_UNDER_A_NARROW_LAW
            .with("start", start)
            .with("width", Math.pow(10, widthExponent))
            .with("sd", Math.pow(10, sdExponent));
    assertThat(solve(model, 0, 1000, SETTINGS)).isCloseTo(1, within(1e-6));
  }
}
