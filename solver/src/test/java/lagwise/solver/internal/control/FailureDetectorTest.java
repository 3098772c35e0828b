package lagwise.solver.internal.control;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.log;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.Outcome;
import lagwise.solver.Status;
import lagwise.solver.fixture.Problem;
import lagwise.solver.spi.system.Event;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A member that cannot go on must end, and name the cause. The times are closed forms. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FailureDetectorTest {
  private static final double ANY_TIME = -1;

  static Stream<Arguments> failures() {
    Expr forward = X.times(1e4).times(Z);
    Expr square = pow(X, 2).times(3e7);
    Problem robertson =
        Problem.of(forward.minus(Y.times(0.04)), Y.times(0.04).minus(forward).minus(square), square)
            .init(1);
    Event.Trigger ground = new Event.Crossing(Y, Event.Direction.EITHER);
    return Stream.of(
        arguments(
            "fast relaxation", Problem.of(Y.minus(cos(T)).times(-1e6)), 10, Status.STIFF, ANY_TIME),
        arguments(
            "fast relaxation with a delay",
            Problem.of(cos(T.minus(1)).minus(Y).times(1e7).plus(delayed(Y, 1))),
            10,
            Status.STIFF,
            ANY_TIME),
        arguments("Robertson's kinetics", robertson, 1e5, Status.STIFF, ANY_TIME),
        arguments("blow-up", Problem.of(pow(Y, 2)).init(1), 2, Status.DIVERGED, 1),
        arguments("overflow", Problem.of(Y).init(1), 1000, Status.DIVERGED, ANY_TIME),
        arguments("log(1 - t)", Problem.of(log(ONE.minus(T))), 2, Status.INVALID, 1),
        arguments("NaN at the start", Problem.of(sqrt(number(-1).minus(Y))), 2, Status.INVALID, 0),
        arguments(
            "a singular derivative",
            Problem.of(number(-1).dividedBy(Y.times(2))).init(1),
            2,
            Status.STEP_TOO_SMALL,
            1),
        arguments(
            "a sliding mode",
            Problem.of(Y.above(ZERO).select(number(-1), ONE)).init(1),
            2,
            Status.CHATTER,
            1),
        arguments(
            "a bouncing ball",
            fallingBall().when(Y.below(ZERO), set(X, X.times(-0.5))),
            5,
            Status.CHATTER,
            3),
        arguments(
            "a ball that bounces for longer",
            fallingBall().on(ground, set(X, X.times(-0.9))),
            25,
            Status.CHATTER,
            19),
        arguments(
            "events that trigger each other",
            Problem.of(ONE).when(Y.above(ONE), set(Y, -1)).when(Y.below(ZERO), set(Y, 2)),
            5,
            Status.CHATTER,
            1),
        arguments(
            "an advanced argument",
            Problem.of(at(Y, T.plus(Y).minus(1)).times(0).plus(1)),
            2,
            Status.FUTURE,
            1),
        arguments(
            "a delay beyond its bound",
            Problem.of(delayed(Y, Y).times(0).plus(1)).maxDelay(1),
            2,
            Status.HISTORY_LIMIT,
            1),
        arguments(
            "an event that makes a delay negative",
            Problem.of(delayed(Y, A)).parameters(1).at(1, set(A, -1)),
            2,
            Status.INVALID,
            1),
        arguments(
            "an event that assigns NaN",
            Problem.of(ONE).at(1, set(Y, log(Y.negated()))),
            2,
            Status.INVALID,
            1));
  }

  private static Problem fallingBall() {
    return Problem.of(X, number(-2)).init(1);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("failures")
  void endsWithTheCause(String name, Problem problem, double until, Status status, double time) {
    Outcome outcome = problem.solve(until, DEFAULT.withMethod(Method.DP5)).outcome();
    assertThat(outcome.status()).isEqualTo(status);
    assertThat(problem.solve(until, DEFAULT).status())
        .isEqualTo(status == Status.STIFF ? Status.OK : status);
    if (time != ANY_TIME) {
      assertThat(outcome.time()).isCloseTo(time, within(1e-3));
    }
  }

  @Test
  void limitsOnStepsAreKept() {
    Problem oscillator = Problem.of(X, Y.negated()).init(1);
    assertThat(oscillator.solve(1000, DEFAULT.withMaxSteps(50)).status())
        .isEqualTo(Status.TOO_MANY_STEPS);
    assertThat(oscillator.solve(1, DEFAULT.withMaxStep(0.01)).outcome().steps())
        .isBetween(100L, 110L);
    assertThat(oscillator.solve(1, DEFAULT.withStep(0.1)).outcome().steps()).isEqualTo(10);
  }

  @Test
  void aFixedStepWhoseIterationDivergesIsTooLong() {
    Expr rhs = delayed(Y, 0.3).times(-30).minus(at(Y, T.times(0.99)).times(30));
    assertThat(Problem.of(rhs).init(1).solve(9, DEFAULT.withStep(3)).status())
        .isEqualTo(Status.STEP_TOO_LONG);
  }
}
