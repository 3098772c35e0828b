package lagwise.solver.internal.events;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.ClosedForms.assertEndsAt;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.atan;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.derivativeAt;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.log;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.tan;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.Status;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import lagwise.solver.internal.step.Trace;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Equations with delayed derivatives. The values are closed forms. */
class NeutralTest {

  private static Trace solve(Expr derivative, Expr history, Method method, double until) {
    return new Trace(
        Problem.of(derivative).history(Y, history),
        DEFAULT.withMethod(method).withRtol(1e-9).withAtol(1e-12),
        until);
  }

  @ParameterizedTest
  @CsvSource({
    "DP5, -0.25, 161.4697932937135",
    "DP5, -2, 77.24127514314478",
    "BS3, -2, 77.24127514314478",
    "DOP853, -2, 77.24127514314478",
    "STIFF, -2, 77.24127514314478"
  })
  void jumpsThatPersistAreTakenFromTheirRightSide(Method method, double c, double expected) {
    Expr derivative = Y.plus(delayed(Y, 1)).plus(derivativeAt(Y, T.minus(1)).times(c));
    assertThat(solve(derivative, T.negated(), method, 5).last(0) / expected)
        .isCloseTo(1, within(1e-7));
  }

  /** The derivative is 2 - 2^-n on the nth interval. */
  @Test
  void jumpsThatHaveDecayedAreNoLongerLandedOn() {
    Trace trace = solve(derivativeAt(Y, T.minus(1)).times(0.5).plus(1), ZERO, Method.DP5, 200.5);
    assertThat(trace.last(0)).isCloseTo(2 * 200.5 - 2, within(1e-6));
    List<Double> ends = trace.attempts.stream().map(Trace.Attempt::reached).toList();
    assertThat(ends).contains(1.0, 2.0, 30.0).doesNotContain(100.0);
  }

  /** Each forcing makes sin(t) the solution. */
  @ParameterizedTest
  @CsvSource({
    "DP5, 0.001, 0, 0",
    "DP5, 1, 0.5, 0",
    "DP5, 1, 0, 0.3",
    "STIFF, 1, 0.5, 0.3",
    "STIFF, 0.01, 0, 0"
  })
  void delaysMayBeShortOrMove(Method method, double base, double byTime, double byState) {
    Expr sine = sin(T);
    Expr delay =
        Algebra.sum(
            number(base),
            Algebra.sum(
                Algebra.product(number(byTime), sine), Algebra.product(number(byState), Y)));
    Expr error = derivativeAt(Y, T.minus(delay)).minus(cos(T.minus(delay)));
    Expr derivative = cos(T).plus(error.times(0.5)).minus(Y.minus(sine));
    assertThat(solve(derivative, sine, method, 10).last(0)).isCloseTo(Math.sin(10), within(1e-8));
  }

  @Tag("slow")
  @Test
  void jumpsThatMultiplyEndTheMemberUnlessTheyFade() {
    assertThat(withFourDelays(0.5, 1000).status).isEqualTo(Status.TOO_MANY_JUMPS);

    // The residue at 0 of the Laplace transform gives the line that y tends to.
    double delays = 1 + Math.sqrt(2) + Math.sqrt(3) + Math.sqrt(5);
    assertThat(withFourDelays(0.1, 60).last(0))
        .isCloseTo(60 / 1.4 + 0.1 * delays / (1.4 * 1.4), within(1e-6));
  }

  private static Trace withFourDelays(double gain, double until) {
    Expr sum = ONE;
    for (double delay : new double[] {1, Math.sqrt(2), Math.sqrt(3), Math.sqrt(5)}) {
      sum = sum.minus(derivativeAt(Y, T.minus(delay)).times(gain));
    }
    return solve(sum, ZERO, Method.DP5, until);
  }

  static Stream<Arguments> vanishingDelays() {
    Expr half = T.dividedBy(number(2));
    Expr parabola = pow(T, 2).times(0.5);
    Expr time = T.times(ONE.minus(cos(T.times(2 * PI)))).times(0.5);
    Expr f3 =
        exp(Y.negated())
            .plus(sin(derivativeAt(Y, time)).minus(sin(ONE.dividedBy(time.plus(3)))).times(0.2));
    Expr square = pow(Y, 2);
    Expr stateDependent =
        T.times(-4)
            .times(square)
            .dividedBy(pow(log(cos(T.times(2))), 2).plus(4))
            .plus(tan(T.times(2)))
            .plus(atan(derivativeAt(Y, T.times(square).dividedBy(square.plus(1)))).times(0.5));
    Expr jumping = T.below(ONE).select(T.minus(1), pow(T.minus(1), 2).times(0.5).plus(1));
    return Stream.of(
        arguments(
            "linear",
            Problem.of(derivativeAt(Y, parabola).times(0.5).plus(1)).history(Y, T.times(2)),
            1,
            2),
        arguments("nonlinear", Problem.of(log(derivativeAt(Y, half)).plus(1)).history(Y, T), 1, 1),
        arguments(
            "F3 of Enright and Hayashi (1997)",
            Problem.of(f3).history(Y, T.dividedBy(number(3)).plus(Math.log(3))),
            10,
            Math.log(13)),
        arguments(
            "state-dependent",
            Problem.of(stateDependent),
            9 * PI / 40,
            -Math.log(Math.cos(9 * PI / 20)) / 2),
        arguments(
            "at both ends",
            Problem.of(derivativeAt(Y, pow(T, 3).dividedBy(number(9))).times(0.9).plus(1)),
            3,
            30),
        arguments(
            "coupled",
            Problem.of(
                derivativeAt(X, parabola).times(0.5).plus(1),
                number(2).minus(derivativeAt(Y, T.dividedBy(number(3))).times(0.5))),
            1,
            1.6),
        arguments(
            "at a switch",
            Problem.of(T.above(ONE).plus(derivativeAt(Y, jumping).times(0.5))),
            2,
            2));
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource("vanishingDelays")
  void theDelayOfADerivativeMayVanish(String name, Problem problem, double until, double expected) {
    assertEndsAt(problem, until, expected);
  }

  /** At t = 0, y' = 1 + y' has no solution. */
  @Test
  void anInconsistentInitialDerivativeIsInvalid() {
    Problem problem = Problem.of(derivativeAt(Y, T.dividedBy(number(2))).plus(1));
    assertThat(problem.solve(1, DEFAULT).status()).isEqualTo(Status.INVALID);
  }

  @Test
  void aForcedDelayedDerivativeDoesNotStallTheSteps() {
    Expr neutral = atan(derivativeAt(Y, T.minus(0.42)).minus(cos(T.minus(0.42)))).times(0.3);
    Expr time = T.minus(0.11).minus(sin(T).dividedBy(number(30)));
    Expr rhs =
        cos(T).plus(neutral).plus(at(Y, time)).minus(sin(time)).minus(Y.minus(sin(T)).times(2));
    Result result = Problem.of(rhs).history(Y, sin(T)).solve(15, DEFAULT.withMethod(Method.BS3));
    assertThat(result.last(0)).isCloseTo(Math.sin(15), within(2e-4));
    assertThat(result.outcome().rejectedSteps()).isLessThan(1000);
  }
}
