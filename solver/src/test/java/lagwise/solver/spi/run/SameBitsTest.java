package lagwise.solver.spi.run;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.erfc;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.firstTime;
import static lagwise.solver.fixture.Formulas.integral;
import static lagwise.solver.fixture.Formulas.log;
import static lagwise.solver.fixture.Formulas.max;
import static lagwise.solver.fixture.Formulas.mod;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.peakTime;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Formulas.valueAt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A member's result depends on nothing but its own inputs. A is a rate, and B a delay. */
class SameBitsTest {
  private static final Times TIMES = Times.every(0, 6, 0.37);

  private static Problem functions() {
    Expr production = delayed(Y, B).times(2).dividedBy(pow(delayed(Y, B).abs(), 9.65).plus(1));
    Expr forcing = sin(T.times(Y)).plus(log(pow(Y, 2).plus(1)));
    return Problem.of(
            production.minus(exp(A.negated().times(X)).times(Y)),
            forcing.minus(X.times(erfc(Y.minus(1)))))
        .parameters(1, 1)
        .history(Y, cos(T).times(0.5).plus(1));
  }

  private static Problem failures() {
    return Problem.of(
            A.times(pow(Y, 2)).times(0.25).minus(at(Y, T.minus(B).plus(0.1))),
            sqrt(number(2).minus(Y)))
        .parameters(1, 1)
        .init(1);
  }

  private static Problem events() {
    Variable gain = Variable.parameter(2);
    Expr decay = mod(T, 3).below(A).select(ONE, number(0.2));
    return Problem.of(
            delayed(gain.times(X), B).minus(Y.times(decay)), ONE.minus(max(Y, X.times(0.5))))
        .parameters(1, 1, 1)
        .when(Y.above(A), set(gain, gain.times(0.5)), set(Y, 0))
        .every(B, 2, set(X, X.plus(1)), set(B, B.times(0.9)))
        .stopWhen(X.above(number(3)))
        .output(delayed(X, 1));
  }

  private static Problem varyingDelays() {
    Expr delay = B.times(pow(Y, 2)).dividedBy(pow(Y, 2).plus(1));
    Expr pulses = sin(T.times(3)).above(number(0.9));
    return Problem.of(
            delayed(Y, delay).negated().times(A).plus(pulses), at(Y, T.dividedBy(number(2))))
        .parameters(1, 1)
        .init(1);
  }

  static Stream<Arguments> cases() {
    SolverSettings rk4 = DEFAULT.withMethod(Method.RK4).withStep(0.11);
    SolverSettings dp5 = DEFAULT.withMethod(Method.DP5);
    return Stream.of(
        arguments("functions, dp5", functions(), dp5),
        arguments("functions, rk4", functions(), rk4),
        arguments("functions, dop853", functions(), DEFAULT.withMethod(Method.DOP853)),
        arguments("failures, dp5", failures(), dp5),
        arguments("failures, rk4", failures(), rk4),
        arguments("events, dp5", events(), dp5),
        arguments("events, rk4", events(), rk4),
        arguments("events, stiff", events(), DEFAULT.withMethod(Method.STIFF)),
        arguments("varying delays, dp5", varyingDelays(), dp5),
        arguments("varying delays, bs3", varyingDelays(), rk4.withMethod(Method.BS3)));
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void threadsVectorsOrderAndOutputTimesChangeNothing(
      String name, Problem problem, SolverSettings settings) {
    problem.measure(
        peak(Y),
        peakTime(Y.negated(), 1, 4),
        integral(X.times(Y)),
        valueAt(Y, 2.5),
        firstTime(X.minus(0.5)));
    SolverSettings plain = settings.withRtol(1e-4).withVectors(Vectors.OFF).withThreads(1);
    double[][] rows = rows(600);
    List<Result> expected = problem.solveAll(TIMES, plain, rows);
    assertThat(expected).filteredOn(result -> !result.status().isFailure()).hasSizeGreaterThan(100);
    assertEqual(problem.solveAll(TIMES, plain.withThreads(3), rows), expected);

    double[][] reversedRows = new double[70][];
    Arrays.setAll(reversedRows, i -> rows[69 - i]);
    List<Result> reversed = problem.solveAll(TIMES, plain.withVectors(Vectors.ON), reversedRows);
    Collections.reverse(reversed);
    assertEqual(reversed, expected.subList(0, 70));

    for (int member = 0; member < 40; member++) {
      Result together = expected.get(member);
      Result alone = problem.solveAll(Times.at(0, 6, 6), plain, rows[member]).get(0);
      assertThat(alone.outcome()).isEqualTo(together.outcome());
      assertThat(alone.measures()).isEqualTo(together.measures());
      assertThat(alone.rows().get(0)).isEqualTo(together.rows().get(TIMES.count() - 1));
    }
  }

  @Test
  void vectorsGiveTheBitsOfASingleLane() {
    Problem problem = varyingDelays();
    double[][] rows = rows(8);
    SolverSettings settings = DEFAULT.withRtol(1e-3);
    List<Result> alone =
        Arrays.stream(rows).map(row -> problem.solveAll(TIMES, settings, row).get(0)).toList();
    assertEqual(problem.solveAll(TIMES, settings.withVectors(Vectors.ON), rows), alone);
  }

  /** Reports only the members that differ. */
  private static void assertEqual(List<Result> actual, List<Result> expected) {
    assertThat(actual).zipSatisfy(expected, (one, other) -> assertThat(one).isEqualTo(other));
  }

  /** The delays are zero, far below the step, near it and far above it. */
  private static double[][] rows(int count) {
    SplittableRandom random = new SplittableRandom(3);
    double[][] rows = new double[count][];
    for (int i = 0; i < count; i++) {
      double tau = i % 7 == 0 ? 0 : i % 7 == 1 ? 1e-3 * random.nextDouble() : random.nextDouble(2);
      rows[i] = new double[] {random.nextDouble(0.1, 3), tau};
    }
    return rows;
  }
}
