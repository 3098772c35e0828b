package lagwise.solver.internal.output;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.firstTime;
import static lagwise.solver.fixture.Formulas.integral;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.peakTime;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.valueAt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.TIGHT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Dense output and measures, on Y = sin(t) and X = cos(t) unless a test says otherwise. */
class OutputsTest {
  private static Problem oscillator() {
    return Problem.of(X, Y.negated()).history(Y, sin(T)).history(X, cos(T));
  }

  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"BS3", "DP5", "DOP853", "STIFF"})
  void outputsBetweenStepsAreInterpolatedAndChangeNoStep(Method method) {
    Problem problem = oscillator().output(delayed(Y, 2).times(X));
    SolverSettings settings = DEFAULT.withMethod(method).withRtol(1e-8);
    Times times = Times.every(0, 5, 0.01);
    Result dense = problem.solve(times, settings);
    for (int row = 0; row < times.count(); row++) {
      double t = times.get(row);
      assertThat(dense.value(row, 0)).isCloseTo(Math.sin(t), within(1e-6));
      assertThat(dense.value(row, 2)).isCloseTo(Math.sin(t - 2) * Math.cos(t), within(1e-6));
    }
    assertThat(dense.outcome()).isEqualTo(problem.solve(5, settings).outcome());
  }

  @Test
  void anOutputAtAnEventShowsTheValueAfterIt() {
    Result result = Problem.of(ONE).at(1, set(Y, 5)).solve(Times.at(0, 2, 0, 0.5, 1, 2), DEFAULT);
    assertThat(result.column(0)).containsExactly(new double[] {0, 0.5, 5, 6}, within(1e-12));
  }

  @Test
  void measuresAreLocatedBetweenSteps() {
    Problem problem =
        oscillator()
            .measure(
                finalValue(Y),
                valueAt(Y, 2.5),
                peak(Y),
                peakTime(Y, 3, 9),
                peakTime(Y, 2, 4),
                integral(X),
                firstTime(Y.minus(0.5)));
    double[] expected = {Math.sin(10), Math.sin(2.5), 1, 2.5 * PI, 2, Math.sin(10), PI / 6};
    assertThat(problem.solve(10, TIGHT).measures())
        .zipSatisfy(
            Arrays.stream(expected).boxed().toList(),
            (actual, exact) -> assertThat(actual).isCloseTo(exact, within(1e-8)));
  }

  @Test
  void aStoppedMemberHasMeasuresButNoLaterValues() {
    Problem problem =
        oscillator()
            .stopWhen(Y.above(number(0.5)))
            .measure(finalValue(T), valueAt(Y, 1), firstTime(Y.minus(0.9)));
    Result result = problem.solve(Times.at(0, 2, 0.5, 1), TIGHT);
    assertThat(result.status()).isEqualTo(Status.STOPPED);
    assertThat(result.value(0, 0)).isCloseTo(Math.sin(0.5), within(1e-9));
    assertThat(result.value(1, 0)).isNaN();
    assertThat(result.measures().get(0)).isCloseTo(PI / 6, within(1e-9));
    assertThat(result.measures().subList(1, 3)).containsOnly(Double.NaN);
  }

  /** Y = 1/(1 - t). */
  @Test
  void aFailedMemberKeepsItsEarlierOutputsButHasNoMeasures() {
    Result result =
        Problem.of(pow(Y, 2)).init(1).measure(valueAt(Y, 0.5)).solve(Times.at(0, 2, 0.5, 2), TIGHT);
    assertThat(result.value(0, 0)).isCloseTo(2, within(1e-9));
    assertThat(result.value(1, 0)).isNaN();
    assertThat(result.measures()).containsExactly(Double.NaN);
  }
}
