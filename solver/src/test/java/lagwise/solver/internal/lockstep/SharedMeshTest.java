package lagwise.solver.internal.lockstep;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.integral;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A member alone takes ordinary steps, so it is the reference for the same member in lockstep. */
class SharedMeshTest {
  private static final Times TIMES = Times.at(0, 9, 0, 0.013, 1, 2.5, 2.51, 8.999, 9);
  private static final SolverSettings RK4 = DEFAULT.withMethod(Method.RK4).withThreads(1);

  static Stream<Arguments> problems() {
    Expr decay = A.negated();
    return Stream.of(
        arguments(
            "a delay on the grid",
            RK4.withStep(0.01),
            Problem.of(Y.times(A.minus(delayed(Y, 1)))).history(Y, number(1.5).minus(cos(T)))),
        arguments(
            "delays off the grid",
            RK4.withStep(0.03),
            Problem.of(delayed(X, 13.0 / 28).minus(A.times(delayed(Y, 1))), sin(T).minus(Y))
                .init(1)
                .history(X, A)),
        arguments(
            "a delay of one step, and a jump",
            RK4.withMethod(Method.BS3).withStep(0.05),
            Problem.of(decay.times(delayed(Y, 0.05)).times(delayed(X, 0.05)), delayed(Y, 2))
                .history(Y, ONE)
                .history(X, A)
                .init(X, 0)),
        arguments(
            "no delay", RK4.withStep(0.25), Problem.of(A.times(Y).times(ONE.minus(Y))).init(0.1)),
        arguments(
            "a delay below the step",
            RK4.withStep(0.1),
            Problem.of(decay.times(delayed(Y, 0.03))).init(1)),
        arguments(
            "a delay for each member",
            RK4.withStep(0.02),
            Problem.of(delayed(Y, A).negated()).init(1)),
        arguments(
            "members that diverge",
            RK4.withStep(0.02),
            Problem.of(A.minus(2).times(pow(Y, 2)).times(delayed(Y, 0.7))).init(1)),
        arguments(
            "members that go negative",
            RK4.withStep(0.02),
            Problem.of(decay.times(delayed(Y, 0.3))).init(1).nonnegative(Y)),
        arguments(
            "Heun's method",
            RK4.withMethod(Method.HEUN).withStep(0.07),
            Problem.of(decay.times(delayed(Y, 0.5))).init(1)));
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource("problems")
  void membersHaveTheBitsThatTheyHaveAlone(String name, SolverSettings settings, Problem problem) {
    problem.parameters(1).measure(finalValue(Y), integral(Y));
    double[][] rows = new double[37][];
    Arrays.setAll(rows, i -> new double[] {0.1 + 0.08 * i});
    List<Result> alone =
        Arrays.stream(rows).map(row -> problem.solveAll(TIMES, settings, row).get(0)).toList();
    assertThat(alone).anyMatch(result -> result.status() == Status.OK);
    assertThat(problem.solveAll(TIMES, settings.withVectors(Vectors.OFF), rows)).isEqualTo(alone);
    assertThat(problem.solveAll(TIMES, settings.withVectors(Vectors.ON), Arrays.copyOf(rows, 5)))
        .isEqualTo(alone.subList(0, 5));
  }

  @Test
  void aGridOverTheDelayGetsAMeshForEachDelay() {
    Problem problem = Problem.of(A.negated().times(delayed(Y, B))).parameters(1, 1).init(1);
    double[][] rows = new double[100][];
    Arrays.setAll(rows, i -> new double[] {0.01 * i, i < 40 ? 1 : 1.25});
    List<Result> results =
        problem.solveAll(Times.at(0, 2, 2), DEFAULT.withMethod(Method.RK4).withStep(0.1), rows);
    for (int i = 0; i < rows.length; i++) {
      double a = rows[i][0];
      double exact = 1 - 2 * a + Math.pow(a * (2 - rows[i][1]), 2) / 2;
      assertThat(results.get(i).last(0)).isCloseTo(exact, within(1e-13));
    }
  }

  @Test
  void theLimitOnStepsHoldsInLockstep() {
    Problem problem = Problem.of(A.times(delayed(Y, 1))).parameters(1).init(1);
    SolverSettings settings = RK4.withStep(0.1).withMaxSteps(20);
    Result alone = problem.solveAll(TIMES, settings, new double[1]).get(0);
    assertThat(alone.status()).isEqualTo(Status.TOO_MANY_STEPS);
    assertThat(problem.solveAll(TIMES, settings, new double[8][1])).containsOnly(alone);
  }
}
