package lagwise.models.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Smooth features in time, at default tolerances. The expected values are closed forms. */
class PulsesTest {
  private static final SolverSettings DEFAULT = SolverSettings.defaults();
  private static final Model GAUSSIAN =
      Model.parse(
          "param t0 = 30, w = 4; W = pi/2*exp(-(t - t0)^2/(2*w^2))/(w*sqrt(2*pi)); a' = -W*b; b' = W*a; init a = 1");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          u = 20/((1+exp(-2000*(t-5)))*(1+exp(-2000*(5.5-t)))); s' = (u-s)/0.005 | 15 | max(s) | 20
          y' = exp(-((t - 500)/0.001)^2)/0.001 | 1000 | final(y) | sqrt(pi)
          y' = 1e-4/(1e-8 + (t - 500)^2) | 1000 | final(y) | 2*atan(5e6)
          y' = tanh(1000*(t - 70)) - tanh(1000*(t - 70.5)) | 100 | final(y) | 1
          y' = erf(1000*(t - 70)) + erfc(1000*(t - 70.5)) - 1 | 100 | final(y) | 1
          y' = cos(t/10) + 10/cosh((t - 70)/0.01)^2 | 100 | final(y) - 10*sin(10) | 0.2
          y' = exp(5000*(cos(2*pi*(t - 100)/365) - 1)) | 3650 | final(y) | 3650/sqrt(1e4*pi)*(1 + 1/40000)
          y' = ((1 + cos(t - 1))/2)^5000 | 10*pi | final(y) | 10*pi/sqrt(5000*pi)*(1 - 1/40000)
          y' = (cos(t - 1)^16)^16 | 10*pi | final(y) | 10*pi/sqrt(128*pi)*(1 - 1/1024)
          y' = exp(-((mod(t, 7) - 3)/0.01)^2) | 70 | final(y) | 0.1*sqrt(pi)
          y' = exp(-x - ((t - 500)/0.01)^2); x' = 0*y | 1000 | final(y) | 0.01*sqrt(pi)
          c' = 1; y' = exp(-((c - 500)/0.01)^2) | 1000 | final(y) | 0.01*sqrt(pi)
          s' = 0; y' = exp(-((t - s - 9)/0.01)^2); at 1: s = 400 | 1000 | final(y) | 0.01*sqrt(pi)
          u = exp(-((t - 5)/0.01)^2); y' = u(t - 60) | 100 | final(y) | 0.01*sqrt(pi)
          y' = x(t - 10); x' = 0; history x = exp(-((t + 3)/0.01)^2) | 20 | final(y) | 0.01*sqrt(pi)
          y' = x(t - 50); x' = 1e4*(exp(-((t - 5)/0.01)^2) - exp(-((t - 5.1)/0.01)^2)) | 60 | final(y) | 10*sqrt(pi)
          x' = 1; y' = x(t - 1) - x(t - 1 - exp(-((t - 50)/0.01)^2)) | 100 | final(y) | 0.01*sqrt(pi)
          y' = 0; x' = 0; init x = 1; when x*exp(-((t - 500)/0.01)^2) > 0.5: y = y + 1 | 1000 | final(y) | 1
          x' = 0; init x = 1 | 1000 | max(x*exp(-((t - 500)/0.01)^2)) | 1
          x' = 0; init x = 1 | 1000 | integral(x*exp(-((t - 500)/0.01)^2)) | 0.01*sqrt(pi)
          y' = (t - 5.1)/(exp(t - 5.1) - 1) + (t - 5.1)/2 - (t - 5.1)/2/tanh((t - 5.1)/2) + 1 | 10 | final(y) | 10
          y' = sqrt(t) | 4 | final(y) | 16/3
          """)
  void nothingIsSteppedOver(String text, String until, String measure, String expected) {
    Times times = Times.at(0, Model.constant(until));
    for (Method method : List.of(Method.BS3, Method.DP5, Method.DOP853)) {
      Runs.Result result =
          Runs.members(
                  Model.parse(text),
                  times,
                  DEFAULT.withMethod(method),
                  List.of(measure),
                  List.of(),
                  new double[0])
              .get(0);
      assertThat(result.measures().get(0))
          .as(method.label())
          .isCloseTo(Model.constant(expected), withinPercentage(0.02));
    }
  }

  @Test
  void everyMemberFindsItsOwnPulseWithTheSameBitsOnBothPaths() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = new double[48][];
    Arrays.setAll(rows, i -> new double[] {30 + 20 * i, Math.pow(10, random.nextDouble(-4, 0.6))});
    List<List<Runs.Result>> paths = new ArrayList<>();
    for (Vectors vectors : List.of(Vectors.OFF, Vectors.ON)) {
      paths.add(
          Runs.members(
              GAUSSIAN,
              Times.at(0, 1000, 1000),
              DEFAULT.withVectors(vectors),
              List.of(),
              List.of("t0", "w"),
              rows));
    }
    assertThat(paths.get(0))
        .isEqualTo(paths.get(1))
        .allSatisfy(result -> assertThat(result.series().get(1)).isCloseTo(1, within(1e-5)));
  }

  @Test
  void aFastTermThatHasFadedCostsNoMoreSteps() {
    String text = "y' = exp(-t)*sin(100*t)";
    long untilFaded = Runs.solve(text, 40, DEFAULT).outcome().steps();
    assertThat(Runs.solve(text, 1e6, DEFAULT).outcome().steps()).isLessThan(untilFaded + 30);
  }
}
