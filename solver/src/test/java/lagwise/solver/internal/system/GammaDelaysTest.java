package lagwise.solver.internal.system;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.gammaMean;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Gamma-distributed delays, which the linear chain trick replaces by hidden states if it can. */
class GammaDelaysTest {
  private static final SolverSettings SETTINGS = DEFAULT.withRtol(1e-9).withAtol(1e-12);

  /** The delay has shape A and mean 2. */
  private static final Problem LINEAR =
      Problem.of(Y.times(-0.1).minus(gammaMean(Y, A, number(2).dividedBy(A))))
          .parameters(1)
          .init(1);

  /** The values are from Talbot's inversion of the Laplace transform. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "3, -0.03214019909, 0.08560358581, -0.05935950335",
    "2.5, -0.02623438204, 0.03927748764, -0.05889103392",
    "0.5, 0.09427403926, -0.20919113038, -0.00004323592"
  })
  void theErrorFollowsTheTolerance(double shape, double at1, double at5, double at20) {
    for (double rtol = 1e-3; rtol > 1e-10; rtol /= 100) {
      SolverSettings settings = DEFAULT.withRtol(rtol).withAtol(rtol / 1000);
      assertThat(LINEAR.solve(Times.at(0, 20, 1, 5, 20), settings, shape).column(0))
          .containsExactly(new double[] {at1, at5, at20}, within(10 * rtol));
    }
  }

  /** Each shape needs a different chain, and some need the stiff method or the integrals. */
  @Tag("slow")
  @Test
  void membersWithDifferentChainsKeepTheirBits() {
    double[] kinds = {3, 2.5, 2.9, 1.5, 0.1, 3.2, -1};
    double[][] shapes = new double[70][];
    Arrays.setAll(shapes, i -> new double[] {kinds[i % kinds.length]});
    Times times = Times.at(0, 3, 3);
    List<Result> together = LINEAR.solveAll(times, DEFAULT, shapes);
    for (int i = 0; i < kinds.length; i++) {
      assertThat(LINEAR.solveAll(times, DEFAULT, shapes[i]))
          .containsExactly(together.get(i + 9 * kinds.length));
    }
  }

  /** Returns the mean over a delay that exceeds a with probability (1 + a) exp(-a). */
  private static Expr erlang(Expr input) {
    return gammaMean(input, number(2), ONE);
  }

  static Stream<Arguments> inputs() {
    return Stream.of(
        arguments(
            "a switch after the start",
            Problem.of(erlang(T.below(ONE).select(number(3), ZERO))),
            3 * (2 - 5 * Math.exp(-3)) + 3),
        arguments(
            "a switch before the start",
            Problem.of(erlang(T.below(number(-1)).select(number(3), ZERO))),
            3 * (3 * Math.exp(-1) - 7 * Math.exp(-5))),
        arguments(
            "a function of time",
            Problem.of(erlang(exp(T.times(0.25)))),
            (Math.E - 1) * 4 / (1.25 * 1.25)),
        arguments(
            "a state that jumps at the start",
            Problem.of(erlang(X), ZERO).init(X, 2).history(X, number(5)),
            8 + 3 * (2 - 6 * Math.exp(-4))),
        arguments(
            "a parameter that an event changes",
            Problem.of(erlang(A)).parameters(3).at(1, set(A, 0)),
            3 * (2 - 5 * Math.exp(-3)) + 3),
        arguments(
            "a delayed state", Problem.of(erlang(delayed(X, 1)), ONE), 1.5 - 6 * Math.exp(-3)));
  }

  /** The values are closed forms at t = 4. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("inputs")
  void aChainStartsFromTheHistoryOfItsInput(String name, Problem problem, double expected) {
    assertThat(problem.solve(4, SETTINGS).last(0)).isCloseTo(expected, within(1e-7));
  }

  /** Y grows at a rate r with r + 1 = A/(1 + r)^2, so it falls below 1e-25 and returns. */
  @Test
  void aStateThatBecomesTinyThroughAChainComesBackRight() {
    Problem hidden = Problem.of(A.times(erlang(Y)).minus(Y)).init(1);
    Problem explicit = Problem.of(A.times(Z).minus(Y), Y.minus(X), X.minus(Z)).init(1, 1, 1);
    hidden.parameters(0.125).at(120, set(A, 8));
    explicit.parameters(0.125).at(120, set(A, 8));
    assertThat(hidden.solve(180, DEFAULT).last(0))
        .isCloseTo(explicit.solve(180, SETTINGS.withAtol(1e-100)).last(0), withinPercentage(0.01));
  }

  @Test
  void aNegativeShapeIsInvalid() {
    Problem problem = Problem.of(gammaMean(Y, A, ONE).negated()).parameters(1);
    assertThat(problem.solve(1, SETTINGS, -1).status()).isEqualTo(Status.INVALID);
  }
}
