package lagwise.solver.internal.control;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.cosh;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.erf;
import static lagwise.solver.fixture.Formulas.erfc;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.gaussian;
import static lagwise.solver.fixture.Formulas.integral;
import static lagwise.solver.fixture.Formulas.mod;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Formulas.tanh;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** No narrow feature in time may be stepped over at default tolerances. Values are closed forms. */
class PulseGuardTest {
  private static final double ROOT_PI = Math.sqrt(PI);

  static Stream<Arguments> forcings() {
    Expr box = number(20).dividedBy(logistic(T.minus(5)).times(logistic(number(5.5).minus(T))));
    Expr season = cos(T.minus(100).times(2 * PI).dividedBy(number(365)));
    Expr spike = number(10).dividedBy(pow(cosh(T.minus(70).dividedBy(number(0.01))), 2));
    Expr u = T.minus(5.1);
    Expr half = u.times(0.5);
    Expr one = u.dividedBy(exp(u).minus(1)).plus(half).minus(half.dividedBy(tanh(half))).plus(1);
    return Stream.of(
        arguments(
            "a smooth box through a fast filter",
            Problem.of(box.minus(Y).dividedBy(number(0.005))).measure(peak(Y)),
            15,
            20),
        arguments(
            "a Gaussian", endOf(gaussian(T, 500, 0.001).dividedBy(number(0.001))), 1000, ROOT_PI),
        arguments(
            "a Lorentzian",
            endOf(number(1e-4).dividedBy(pow(T.minus(500), 2).plus(1e-8))),
            1000,
            2 * Math.atan(5e6)),
        arguments(
            "a box of tanh",
            endOf(tanh(T.minus(70).times(1000)).minus(tanh(T.minus(70.5).times(1000)))),
            100,
            1),
        arguments(
            "a box of erf",
            endOf(erf(T.minus(70).times(1000)).plus(erfc(T.minus(70.5).times(1000))).minus(1)),
            100,
            1),
        arguments(
            "a spike on a slow wave",
            Problem.of(cos(T.dividedBy(number(10))).plus(spike))
                .measure(finalValue(Y).minus(10 * Math.sin(10))),
            100,
            0.2),
        arguments(
            "a short season",
            endOf(exp(season.minus(1).times(5000))),
            3650,
            3650 / Math.sqrt(1e4 * PI) * (1 + 1.0 / 40000)),
        arguments(
            "a high power of a wave",
            endOf(pow(cos(T.minus(1)).plus(1).times(0.5), 5000)),
            10 * PI,
            10 * PI / Math.sqrt(5000 * PI) * (1 - 1.0 / 40000)),
        arguments(
            "a long product of waves",
            endOf(pow(pow(cos(T.minus(1)), 16), 16)),
            10 * PI,
            10 * PI / Math.sqrt(128 * PI) * (1 - 1.0 / 1024)),
        arguments("a periodic Gaussian", endOf(gaussian(mod(T, 7), 3, 0.01)), 70, 0.1 * ROOT_PI),
        arguments("a removable singularity", endOf(one), 10, 10),
        arguments("a root at the start", endOf(sqrt(T)), 4, 16.0 / 3));
  }

  static Stream<Arguments> pulsesWithStates() {
    Expr pulse = gaussian(T, 500, 0.01);
    Expr exponent = pow(T.minus(500).dividedBy(number(0.01)), 2);
    Expr doublet = gaussian(T, 5, 0.01).minus(gaussian(T, 5.1, 0.01));
    double area = 0.01 * ROOT_PI;
    return Stream.of(
        arguments(
            "a state in the exponent",
            endOf(exp(X.negated().minus(exponent)), Y.times(0)),
            1000,
            area),
        arguments("a state as the clock", endOf(gaussian(X, 500, 0.01), ONE), 1000, area),
        arguments(
            "a centre that an event moves",
            endOf(gaussian(T.minus(X), 9, 0.01), ZERO).at(1, set(X, 400)),
            1000,
            area),
        arguments("a delayed forcing", endOf(delayed(gaussian(T, 5, 0.01), 60)), 100, area),
        arguments(
            "a pulse in the history",
            endOf(delayed(X, 10), ZERO).history(X, gaussian(T, -3, 0.01)),
            20,
            area),
        arguments(
            "a pulse in a delayed state",
            endOf(delayed(X, 50), doublet.times(1e4)),
            60,
            10 * ROOT_PI),
        arguments(
            "a pulse in the delay",
            endOf(delayed(X, 1).minus(at(X, T.minus(1).minus(gaussian(T, 50, 0.01)))), ONE),
            100,
            area),
        arguments(
            "a pulse in an event function",
            endOf(ZERO, ZERO).init(X, 1).when(X.times(pulse).above(number(0.5)), set(Y, Y.plus(1))),
            1000,
            1),
        arguments(
            "a pulse in a peak", Problem.of(ZERO).init(1).measure(peak(Y.times(pulse))), 1000, 1),
        arguments(
            "a pulse in an integral",
            Problem.of(ZERO).init(1).measure(integral(Y.times(pulse))),
            1000,
            area));
  }

  /** Returns the problem that measures the final value of its first state. */
  private static Problem endOf(Expr... rhs) {
    return Problem.of(rhs).measure(finalValue(Y));
  }

  /** Returns the denominator of a steep logistic function. */
  private static Expr logistic(Expr x) {
    return exp(x.times(-2000)).plus(1);
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource({"forcings", "pulsesWithStates"})
  void nothingIsSteppedOver(String name, Problem problem, double until, double expected) {
    for (Method method : List.of(Method.BS3, Method.DP5, Method.DOP853)) {
      Result result = problem.solve(Times.at(0, until), DEFAULT.withMethod(method));
      assertThat(result.measures().get(0))
          .as(method.label())
          .isCloseTo(expected, withinPercentage(0.02));
    }
  }

  /** A pulse of area pi/2, with centre A and width B, rotates (1, 0) to (0, 1). */
  @Tag("slow")
  @Test
  void everyMemberFindsItsOwnPulseWithTheSameBitsOnBothPaths() {
    Expr exponent = pow(T.minus(A), 2).dividedBy(pow(B, 2).times(2));
    Expr rate = exp(exponent.negated()).times(PI / 2).dividedBy(B.times(Math.sqrt(2 * PI)));
    Problem rotation = Problem.of(rate.negated().times(X), rate.times(Y)).init(1).parameters(30, 4);
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = new double[48][];
    Arrays.setAll(rows, i -> new double[] {30 + 20 * i, Math.pow(10, random.nextDouble(-4, 0.6))});
    Times times = Times.at(0, 1000, 1000);
    assertThat(rotation.solveAll(times, DEFAULT.withVectors(Vectors.OFF), rows))
        .isEqualTo(rotation.solveAll(times, DEFAULT.withVectors(Vectors.ON), rows))
        .allSatisfy(result -> assertThat(result.last(1)).isCloseTo(1, within(1e-5)));
  }

  @Test
  void aGaussianThatNoStageSamplesIsStillFound() {
    assertThat(Problem.of(gaussian(T, 300, 0.01)).solve(1000, DEFAULT).last(0))
        .isCloseTo(0.01 * ROOT_PI, withinPercentage(0.02));
  }

  @Test
  void aFastTermThatHasFadedCostsNoMoreSteps() {
    Problem problem = Problem.of(exp(T.negated()).times(sin(T.times(100))));
    long untilFaded = problem.solve(40, DEFAULT).outcome().steps();
    assertThat(problem.solve(1e6, DEFAULT).outcome().steps()).isLessThan(untilFaded + 30);
  }
}
