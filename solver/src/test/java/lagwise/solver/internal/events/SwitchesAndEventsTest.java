package lagwise.solver.internal.events;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.ClosedForms.assertEndsAt;
import static lagwise.solver.fixture.ClosedForms.assertMeasure;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.floor;
import static lagwise.solver.fixture.Formulas.gaussian;
import static lagwise.solver.fixture.Formulas.max;
import static lagwise.solver.fixture.Formulas.mod;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sign;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.TIGHT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cases in which a solver may hang or be silently wrong. The values are closed forms. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SwitchesAndEventsTest {
  static Stream<Arguments> switches() {
    return Stream.of(
        arguments(
            "a root of max(x, 0)",
            Problem.of(sqrt(max(X, ZERO)), number(-1)).init(X, 1),
            3,
            2.0 / 3),
        arguments(
            "a branch that is NaN past its switch",
            Problem.of(X.above(ZERO).select(pow(X, 1.5), ZERO), number(-1)).init(X, 1),
            3,
            2.0 / 5),
        arguments(
            "a narrow triangle",
            Problem.of(max(ZERO, ONE.minus(T.minus(50).abs().dividedBy(number(0.01))))),
            100,
            0.01),
        arguments(
            "a threshold on a pulse",
            Problem.of(gaussian(T, 5000, 1).above(number(0.5))),
            10_000,
            2 * Math.sqrt(Math.log(2))),
        arguments("a switch at the start", Problem.of(T.above(ZERO)), 2, 2),
        arguments("a square wave", Problem.of(sign(sin(T))), 7, 7 - 2 * PI),
        arguments("floor(t^2)", Problem.of(floor(T.times(T))), 2, 5 - Math.sqrt(2) - Math.sqrt(3)),
        arguments("the floor of a state", Problem.of(floor(X), ONE), 10.5, 50),
        arguments(
            "two periodic switches",
            Problem.of(mod(floor(T), 2).times(mod(T, 0.1).below(number(0.05)))),
            100,
            25),
        arguments(
            "a state that stops at its switch", Problem.of(Y.below(ONE).select(ONE, ZERO)), 3, 1),
        arguments("the sign of a state that rests at 0", Problem.of(sign(X), ZERO), 3, 0),
        arguments(
            "jumps in the history", Problem.of(delayed(X, 3), ZERO).history(X, floor(T)), 4, -6),
        arguments(
            "a delay that jumps",
            Problem.of(delayed(X, T.below(number(2)).select(ONE, number(2))), ONE),
            4,
            2.5),
        arguments("a delayed value as a time", Problem.of(at(X, delayed(X, 1)), ONE), 3, 2));
  }

  static Stream<Arguments> events() {
    return Stream.of(
        arguments(
            "a grazing crossing",
            Problem.of(ZERO, ONE.minus(T)).when(X.above(number(0.499999)), set(Y, T)),
            50,
            1 - Math.sqrt(2e-6)),
        arguments(
            "grazing crossings in time alone",
            Problem.of(ZERO).when(sin(T).above(number(0.999999)), set(Y, Y.plus(1))),
            100,
            16),
        arguments(
            "a jump across the level",
            Problem.of(ZERO, ZERO).at(1, set(X, 5)).when(X.above(number(2)), set(Y, Y.plus(T))),
            3,
            1),
        arguments(
            "an event that schedules another",
            Problem.of(ZERO, ONE)
                .parameters(1e9)
                .when(X.above(ONE), set(A, T.plus(2)))
                .at(A, set(Y, T)),
            5,
            3),
        arguments(
            "a derived parameter follows an event",
            Problem.of(exp(B)).parameters(1).parameter(A.times(2)).at(1, set(A, 0)),
            2,
            Math.exp(2) + 1),
        arguments(
            "the history does not follow an event",
            Problem.of(delayed(X, 2), ZERO).parameters(1).history(X, A).at(1, set(A, 5)),
            2,
            2));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource({"switches", "events"})
  void isExactToTheTolerance(String name, Problem problem, double until, double expected) {
    assertThat(problem.solve(until, TIGHT).last(0))
        .isCloseTo(expected, within(1e-8 * Math.max(1, expected)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.5721899675618322e-4, 0.006120842861492504, 0.19563810013523852, 0.3})
  void aStepAsLongAsTheDelayMayStartOnAJump(double tau) {
    Problem problem =
        Problem.of(delayed(X, A), ZERO).parameters(tau).every(A, 2, set(X, X.plus(1)));
    assertThat(problem.solve(5, DEFAULT.withMaxSteps(5000)).last(0))
        .isCloseTo(9 - 6 * tau, within(1e-9));
  }

  /** X is sin(t), and Y counts its rises through 0.5. */
  @Test
  void aCrossingThatDoesNotFireStillArmsTheEvent() {
    Problem problem =
        Problem.of(ZERO, Z, X.negated()).init(Z, 1).when(X.above(number(0.5)), set(Y, Y.plus(1)));
    assertThat(problem.solve(63, DEFAULT).last(0)).isEqualTo(10);
  }

  static Stream<Expr> magnitudes() {
    return Stream.of(X.abs(), max(X, ZERO), X.above(ZERO).select(X, ZERO));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("magnitudes")
  void aStateThatHasDecayedDoesNotChatter(Expr magnitude) {
    Problem problem = Problem.of(magnitude, gaussian(T, 20, 1).times(100).minus(X.times(3)));
    assertMeasure(problem.measure(finalValue(Y).dividedBy(number(100))), 8760, Math.sqrt(PI) / 3);
  }

  /** State i is a sawtooth of frequency (i + 1) / period, so all are reset at t = 12. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"4, 1", "12, 1", "40, 4", "7, 3"})
  void independentEventsMayCoincide(int count, double period) {
    Problem problem = Problem.of(count, i -> number((i + 1) / period));
    for (int i = 0; i < count; i++) {
      problem.when(Variable.state(i).above(ONE), set(Variable.state(i), 0));
    }
    Result result = problem.solve(12.01, DEFAULT);
    for (int i = 0; i < count; i++) {
      assertThat(result.last(i)).isCloseTo(0.01 * (i + 1) / period, within(1e-9));
    }
  }

  /** With a step of exactly 1, the third-order method's error estimate for this is exactly 0. */
  @Test
  void aStepBetweenRoundBreakpointsIsStillChecked() {
    Expr input = ONE.below(T).and(T.below(number(2))).select(ONE, ZERO);
    assertEndsAt(Problem.of(input.minus(Y)), 2, 1 - Math.exp(-1));
  }
}
