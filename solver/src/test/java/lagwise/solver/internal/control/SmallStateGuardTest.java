package lagwise.solver.internal.control;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.max;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import lagwise.solver.spi.system.StateWarning;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * States that fall far below atol and grow again, at default tolerances. The epidemics' values are
 * from {@code generators/troughs.py}, and the others are closed forms or from SciPy.
 */
class SmallStateGuardTest {
  /** The rate of infection, where Y is the susceptible fraction and X the infectious one. */
  private static final Expr INCIDENCE = Y.times(X);

  /** Y' with births and deaths. */
  private static final Expr SUSCEPTIBLE = number(2e-4).minus(INCIDENCE).minus(Y.times(2e-4));

  /** Returns an epidemic whose parameter is the rate of removal. */
  private static Problem sir() {
    return Problem.of(SUSCEPTIBLE, INCIDENCE.minus(A.times(X)))
        .init(0.999, 0.001)
        .parameters(0.2002);
  }

  static Stream<Arguments> returningStates() {
    Expr infectious = INCIDENCE.minus(X.times(0.2002));
    Expr growth = T.minus(50).times(0.2);
    Expr gate = T.below(number(100)).select(Y.times(-10), ONE.minus(Y));
    Expr damping = T.minus(50).dividedBy(number(25));
    return Stream.of(
        arguments(
            "SIR", Problem.of(SUSCEPTIBLE, infectious).init(0.999, 0.001), 2000, 0.33156896, 0.001),
        arguments(
            "SIR with imports",
            Problem.of(SUSCEPTIBLE, infectious.plus(1e-30)).init(0.999, 0.001),
            2000,
            0.26033058,
            0.01),
        arguments(
            "SEIR",
            Problem.of(
                    SUSCEPTIBLE, Z.times(0.5).minus(X.times(0.2002)), INCIDENCE.minus(Z.times(0.5)))
                .init(0.999, 0.001),
            2000,
            0.32999747,
            0.001),
        arguments(
            "Hutchinson's equation",
            Problem.of(Y.times(4).times(ONE.minus(delayed(Y, 1)))).init(0.01),
            100,
            0.38040,
            0.1),
        arguments("behind max", Problem.of(growth.times(max(Y, ZERO))).init(0.5), 100, 0.5, 0.1),
        arguments("behind abs", Problem.of(growth.times(Y.abs())).init(0.5), 100, 0.5, 0.1),
        arguments(
            "a gate that reopens",
            Problem.of(gate.times(X.times(0).plus(1)), cos(T.times(30))).init(1),
            101,
            1 - Math.exp(-1),
            0.001),
        arguments(
            "a tiny initial value", Problem.of(Y).init(1e-30), 69, 1e-30 * Math.exp(69), 0.01),
        arguments(
            "a tiny value from an event",
            Problem.of(Y).at(10, set(Y, 1e-30)),
            79,
            1e-30 * Math.exp(69),
            0.01),
        arguments(
            "a rate that an event reverses",
            Problem.of(A.negated().times(Y)).init(1).parameters(1).at(60, set(A, -1)),
            120,
            1,
            0.01),
        arguments(
            "a spiral",
            Problem.of(damping.times(Y).minus(X), Y.plus(damping.times(X))).init(1),
            100,
            Math.cos(100),
            0.01));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("returningStates")
  void aStateThatComesBackIsRight(
      String name, Problem problem, double until, double expected, double percent) {
    Result result = problem.solve(until, DEFAULT);
    assertThat(result.last(0)).isCloseTo(expected, withinPercentage(percent));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void theTroughIsRightTooAndEachEventIsListedOnce() {
    Result result = sir().at(5, set(A, A)).solve(Times.at(0, 2000, 1000), DEFAULT);
    assertThat(Math.log(result.value(0, 1))).isCloseTo(-102.178145, within(1e-4));
    assertThat(result.eventTimes()).hasSize(1);
  }

  @Tag("slow")
  @Test
  void membersThatComeBackLeaveTheOthersAlone() {
    Problem problem = sir();
    double[][] rows = new double[40][];
    Arrays.setAll(rows, i -> new double[] {0.1 + 0.03 * i});
    Times times = Times.every(0, 2000, 500);
    List<Result> together = problem.solveAll(times, DEFAULT.withVectors(Vectors.ON), rows);
    for (int i = 0; i < rows.length; i++) {
      assertThat(problem.solveAll(times, DEFAULT, rows[i])).containsExactly(together.get(i));
    }
  }

  @Test
  void aTroughThatUnderflowsDrawsAWarning() {
    Expr rhs = T.minus(50).times(Y);
    for (Problem problem : List.of(Problem.of(rhs), Problem.of(rhs, cos(T.times(300))))) {
      assertThat(problem.init(1).solve(100, DEFAULT).warnings())
          .isEqualTo(Map.of(StateWarning.SANK, 0));
    }
  }

  @Test
  void aStateThatDecaysForGoodIsQuietAndCheap() {
    Problem problem =
        Problem.of(INCIDENCE.negated(), INCIDENCE.minus(X.times(0.2))).init(0.999, 0.001);
    Result result = problem.solve(5000, DEFAULT);
    assertThat(result.warnings()).isEmpty();
    // Stability alone asks for a step every 17 days. Relative control would take one a day.
    assertThat(result.attemptedSteps()).isLessThan(450);
  }

  static Stream<Problem> decaysBehindASwitch() {
    Expr incidence = X.times(max(Y, ZERO));
    return Stream.of(
        Problem.of(Y.times(-2).minus(Y.times(Y.abs()))).init(1),
        Problem.of(incidence.times(0.12).minus(Y.times(2)), incidence.negated()).init(1e-6, 1));
  }

  @ParameterizedTest
  @MethodSource("decaysBehindASwitch")
  void aDecayBehindASwitchIsQuietAndCheap(Problem problem) {
    Result result = problem.solve(1000, DEFAULT);
    assertThat(result.last(0)).isCloseTo(0, within(1e-9));
    assertThat(result.warnings()).isEmpty();
    // It falls by a factor of e 2,000 times, and control by rtol would take four steps for each.
    assertThat(result.attemptedSteps()).isLessThan(3000);
  }
}
