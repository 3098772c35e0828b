package lagwise.models.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Features that meet, at default tolerances. The expected values are closed forms. */
class FeatureCombinationsTest {
  private static final SolverSettings DEFAULT = SolverSettings.defaults();

  private static void assertEndsAt(String text, String until, String measure, String expected) {
    Model model = Model.parse(text);
    for (Method method : List.of(Method.BS3, Method.DP5, Method.DOP853, Method.STIFF)) {
      Times times = Times.at(0, Model.constant(until));
      Runs.Result result =
          Runs.members(
                  model,
                  times,
                  DEFAULT.withMethod(method),
                  List.of(measure),
                  List.of(),
                  new double[0])
              .get(0);
      assertThat(result.outcome().status()).as(method.label()).isEqualTo(Status.OK);
      assertThat(result.measures().get(0))
          .as(method.label())
          .isCloseTo(Model.constant(expected), within(method == Method.BS3 ? 2e-4 : 2e-5));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          index i = 1..100; v' = -10*v; w[i]' = 10*v(t - 1 - sqrt(i)) - 10*w[i]; y' = 10*w[1](t - 300); at 1: v = 1 | 1000 | final(y)
          index i = 1..8; v' = -10*v; at 1: v = 1; w[i]' = 10*if(i > 1, w[i - 1](t - 100), v) - 10*w[i]; y' = 10*w[8](t - 100) | 1000 | final(y)
          c' = 1 + 0*y; v' = exp(-((t - 5)/0.01)^2)/(0.01*sqrt(pi)) - 50*v; y' = 25*v(c/2) | 100 | final(y)
          v' = -100*(t - 5)*exp(-50*(t - 5)^2); y' = 0 | 1000 | max(v(t - 700))
          """)
  void aPulseIsNotSteppedOverWhenItReturns(String text, String until, String measure) {
    assertEndsAt(text, until, measure, "1");
  }

  /** With so many delays its corners are left to step control, which costs two digits. */
  @Test
  void aPulseOfOnlyTwoSegmentsIsNotSteppedOver() {
    String text =
        "y' = w(t - 300); w' = 10*(v(t - 1) - v(t - 1.1)); v' = 0; at 1: v = 10; at 1.1: v = 0;"
            + " index i = 1..70; u[i]' = v(t - sqrt(i))";
    assertThat(Runs.last(Runs.solve(text, 1000, DEFAULT))).isCloseTo(1, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"abs(x)", "max(x, 0)", "if(x > 0, x, 0)"})
  void aStateThatHasDiedAwayDoesNotChatter(String magnitude) {
    assertEndsAt(
        "x' = 100*exp(-(t - 20)^2) - 3*x; y' = " + magnitude, "8760", "final(y)/100", "sqrt(pi)/3");
  }

  /** The third is problem F3 of Enright and Hayashi (1997). */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          y' = 1 + 0.5*y'(t^2/2); history y = 2*t | 1 | 2
          y' = log(y'(t/2)) + 1; history y = t | 1 | 1
          a = t*(1 - cos(2*pi*t))/2; y' = exp(-y) + 0.2*(sin(y'(a)) - sin(1/(3 + a))); history y = log(3) + t/3 | 10 | log(13)
          y' = -4*t*y^2/(4 + log(cos(2*t))^2) + tan(2*t) + atan(y'(t*y^2/(1 + y^2)))/2 | 9*pi/40 | -log(cos(9*pi/20))/2
          y' = 1 + 0.9*y'(t^3/9) | 3 | 30
          y' = 1 + 0.5*x'(t^2/2); x' = 2 - 0.5*y'(t/3) | 1 | 1.6
          y' = (t > 1) + 0.5*y'(if(t < 1, t - 1, 1 + (t - 1)^2/2)) | 2 | 2
          """)
  void theDelayOfADerivativeMayVanish(String text, String until, String expected) {
    assertEndsAt(text, until, "final(y)", expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X' = W + 0.5*X'(t - 1)",
        "X' = X*W; output v = X'(t - 1)",
        "X' = W; Y' = X'(t/2)"
      })
  void theDelayedDerivativeOfAStateWithNoiseIsRefused(String equations) {
    assertThatThrownBy(() -> Model.parse("noise W; " + equations))
        .hasMessageContaining("model:1:")
        .hasMessageContaining("'X' has noise in its equation");
  }

  @Test
  void aSlopeThatNoValueSatisfiesIsInvalid() {
    assertThat(Runs.solve("y' = 1 + y'(t/2)", 1, DEFAULT).outcome().status())
        .isEqualTo(Status.INVALID);
  }

  @Test
  void aForcedDelayedDerivativeDoesNotStallTheSteps() {
    Solution solution =
        Runs.solve(
            "y' = cos(t) + 0.3*atan(y'(t - 0.42) - cos(t - 0.42)) + y(t - 0.11 - sin(t)/30)"
                + " - sin(t - 0.11 - sin(t)/30) - 2*(y - sin(t)); history y = sin(t)",
            15,
            DEFAULT.withMethod(Method.BS3));
    assertThat(Runs.last(solution)).isCloseTo(Math.sin(15), within(2e-4));
    assertThat(solution.outcome().rejectedSteps()).isLessThan(1000);
  }

  @ParameterizedTest
  @CsvSource({"4, 1", "12, 1", "40, 0.25", "7, 1/3"})
  void independentEventsMayCoincide(int count, String rate) {
    String text = "index i = 1..%d; v[i]' = i*%s; when v[i] > 1: v[i] = 0".formatted(count, rate);
    Solution solution = Runs.solve(text, 12.01, DEFAULT);
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    for (int i = 1; i <= count; i++) {
      assertThat(solution.value(1, i - 1)).isCloseTo(0.01 * i * Model.constant(rate), within(1e-9));
    }
  }

  /** The slope is piecewise linear, which Heun's method integrates exactly. */
  @ParameterizedTest
  @ValueSource(doubles = {0.25, 0.7, 0.33})
  void heunsLastStageStaysOnTheLeftOfAJump(double delay) {
    Solution solution =
        Runs.solve(
            "y' = -y(t - " + delay + "); init y = 1; history y = 2",
            2 * delay,
            DEFAULT.withMethod(Method.HEUN).withStep(0.05));
    assertThat(Runs.last(solution)).isCloseTo(1 - 3 * delay + delay * delay, within(1e-12));
  }

  @Test
  void heunReadsDelayedDerivatives() {
    String text = "y' = cos(t) + 0.3*(y'(t - 1.127) - cos(t - 1.127)); history y = sin(t)";
    Solution solution = Runs.solve(text, 6, DEFAULT.withMethod(Method.HEUN).withStep(0.001));
    assertThat(Runs.last(solution)).isCloseTo(Math.sin(6), within(1e-3));
  }

  /** With a step of exactly 1, the third-order method's error estimate for this is exactly 0. */
  @Test
  void aStepBetweenRoundStopsIsNoBlindSpot() {
    assertEndsAt("y' = if(1 < t < 2, 1, 0) - y", "2", "final(y)", "1 - exp(-1)");
  }
}
