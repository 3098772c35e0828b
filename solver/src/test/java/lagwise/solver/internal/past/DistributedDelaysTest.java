package lagwise.solver.internal.past;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.S;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.gammaMean;
import static lagwise.solver.fixture.Formulas.integralOverPast;
import static lagwise.solver.fixture.Formulas.meanOver;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.MeanOver;
import lagwise.kernel.spi.expr.Op;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Integrals over the past. Y is cos(t) at all times. */
class DistributedDelaysTest {
  private static final SolverSettings SETTINGS = DEFAULT.withRtol(1e-9).withAtol(1e-12);

  /** Adds a state X with this right-hand side. */
  private static Problem cosine(Expr second) {
    return Problem.of(sin(T).negated(), second).history(Y, cos(T));
  }

  private static Problem cosine() {
    return Problem.of(sin(T).negated()).history(Y, cos(T));
  }

  /** The values are SciPy's, from {@code generators/laws.py}. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          UNIFORM, 1 3, -Infinity, Infinity, -0.3501754884
          LOGUNIFORM, 0.01 9, -Infinity, Infinity, -0.5764997942
          TRIANGULAR, 0 1 5, -Infinity, Infinity, -0.2875690305
          NORMAL, 2 1.5, 0, Infinity, -0.1431895950
          NORMAL, 3 0.001, 0, Infinity, 0.5403020357
          NORMAL, 0 0.2, 1, Infinity, -0.9834008123
          LOGNORMAL, 0.5 0.5, -Infinity, Infinity, -0.4642438306
          LOGNORMAL, 1 1.5, -Infinity, 6, -0.3450153127
          GAMMA, 0.05 2, -Infinity, Infinity, -0.6671258288
          GAMMA, 2.5 0.8, 1, 3, -0.4698246577
          GAMMA, 10000 0.0003, -Infinity, Infinity, 0.5400591488
          WEIBULL, 2.5 3, -Infinity, Infinity, 0.0710160412
          WEIBULL, 0.6 1, -Infinity, Infinity, -0.5821115187
          BETA, 0.3 0.6, -Infinity, Infinity, -0.8134486354
          BETA, 2 500, -Infinity, Infinity, -0.6566509806
          """)
  void everyDistributionGivesItsMean(
      MeanOver distribution, String parameters, double low, double high, double expected) {
    Expr[] values =
        Stream.of(parameters.split(" "))
            .map(text -> number(Double.parseDouble(text)))
            .toArray(Expr[]::new);
    Problem problem = cosine().output(meanOver(Y, distribution, low, high, values));
    assertThat(problem.solve(4, SETTINGS).last(1)).isCloseTo(expected, within(1e-8));
  }

  static Stream<Arguments> integrands() {
    Expr y = delayed(Y, S);
    Expr x = delayed(X, S);
    return Stream.of(
        arguments(
            "a constant kernel",
            cosine().output(integralOverPast(y, 0, 6)),
            Math.sin(4) + Math.sin(2)),
        arguments(
            "a kernel with a parameter",
            cosine()
                .parameters(1)
                .output(integralOverPast(exp(A.negated().times(S)).times(y), 0, 40)),
            (Math.cos(4) + Math.sin(4)) / 2),
        arguments(
            "a product of values at three times",
            cosine().output(integralOverPast(Y.times(y).times(at(Y, T.minus(S).minus(1))), 0, PI)),
            Math.cos(4) * Math.cos(1) * PI / 2),
        arguments(
            "a kernel with a jump",
            cosine().output(integralOverPast(S.below(number(0.3)).select(y, ZERO), 0, 5)),
            Math.sin(4) - Math.sin(3.7)),
        arguments(
            "a singular kernel",
            cosine().output(integralOverPast(ONE.dividedBy(sqrt(S)), 0, 4)),
            4),
        arguments(
            "a singular kernel on a state",
            cosine(ZERO).init(X, 1).output(integralOverPast(x.dividedBy(sqrt(S)), 0, 4)),
            4),
        arguments(
            "a narrow box in past time",
            cosine()
                .output(integralOverPast(T.minus(S).above(number(3.99)).select(ONE, ZERO), 0, 200)),
            0.01),
        arguments(
            "a switch in past time",
            cosine(ZERO)
                .init(X, 1)
                .output(integralOverPast(delayed(X.times(T.above(number(2.5))), S), 0, 3)),
            1.5),
        arguments(
            "a pulse in past time",
            cosine()
                .output(integralOverPast(delayed(exp(pow(T.minus(3), 2).times(-400)), S), 0, 2)),
            Math.sqrt(PI) / 20),
        arguments(
            "an oscillating kernel",
            cosine().output(integralOverPast(sin(T.times(S)).times(Y), 0, 10)),
            Math.cos(4) * (1 - Math.cos(40)) / 4),
        arguments(
            "a nonlinear mean",
            cosine()
                .output(
                    meanOver(
                        pow(Y, 2),
                        MeanOver.UNIFORM,
                        Double.NEGATIVE_INFINITY,
                        Double.POSITIVE_INFINITY,
                        ZERO,
                        number(PI))),
            0.5),
        arguments(
            "a state that an event changed",
            cosine(ZERO).at(3, set(X, 1)).output(integralOverPast(S.times(x), 0, 2)),
            0.5),
        arguments(
            "a history with a corner",
            cosine(ZERO).history(X, T.plus(1).abs()).output(integralOverPast(x, 0, 7)),
            4 + 2.5));
  }

  static Stream<Arguments> uses() {
    Expr y = delayed(Y, S);
    Expr twiceSine = integralOverPast(y, 0, PI);
    return Stream.of(
        arguments(
            "in a right-hand side",
            cosine(integralOverPast(y, 0, 1)),
            1 - Math.cos(4) + Math.cos(3) - Math.cos(1)),
        arguments(
            "with a moving jump",
            cosine(integralOverPast(S.below(T).select(T, ZERO), 0, 200)),
            64.0 / 3),
        arguments(
            "delayed again",
            cosine().output(delayed(integralOverPast(y, 0, 2), 1)),
            Math.sin(3) - Math.sin(1)),
        arguments(
            "with a bound that an event changes",
            cosine()
                .parameters(1)
                .at(2, set(A, 3))
                .output(Expr.apply(Op.PAST_INTEGRAL, y, ZERO, A)),
            Math.sin(4) - Math.sin(1)),
        arguments(
            "in an event function",
            cosine(ZERO).when(twiceSine.below(number(-1)), set(X, T)),
            7 * PI / 6),
        arguments("in a switch", cosine(twiceSine.above(ONE)), 2 * PI / 3));
  }

  /** The values are closed forms for the last column at t = 4. */
  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource({"integrands", "uses"})
  void anIntegralHasItsClosedForm(String name, Problem problem, double expected) {
    List<Double> row = problem.solve(4, SETTINGS).rows().get(0);
    assertThat(row.get(row.size() - 1)).isCloseTo(expected, within(1e-7));
  }

  /** X' is sin(t) - sin(t - 1), and the second term integrates to 0 over [0, 2]. */
  @Test
  void aWindowMayCoverBothTheHistoryAndTheSolution() {
    Problem problem = cosine(integralOverPast(delayed(Y, S), 0, 1));
    assertThat(problem.solve(2, SETTINGS).last(1)).isCloseTo(1 - Math.cos(2), within(1e-7));
  }

  /** With this rate, exp(-t/10) solves the equation for any shape A. */
  @Tag("slow")
  @Test
  void membersHaveTheirOwnDistributionsAndBits() {
    Expr mean = gammaMean(Y, A, ONE.dividedBy(A));
    Expr rate = Expr.apply(Op.POWER, ONE.minus(number(0.1).dividedBy(A)), A).times(-0.1);
    Problem problem =
        Problem.of(rate.times(mean))
            .parameters(1)
            .history(Y, exp(T.times(-0.1)))
            .measure(peak(mean.negated()), finalValue(integralOverPast(delayed(Y, S), 0, 10)));
    double[][] shapes = new double[20][];
    Arrays.setAll(shapes, i -> new double[] {0.4 + 0.37 * i});
    Times times = Times.at(0, 10, 10);
    List<Result> together = problem.solveAll(times, DEFAULT, shapes);
    assertThat(together)
        .allSatisfy(result -> assertThat(result.last(0)).isCloseTo(Math.exp(-1), within(1e-6)));
    assertThat(together.get(0).measures().get(1)).isCloseTo(10 - 10 / Math.E, within(1e-5));
    assertThat(problem.solveAll(times, DEFAULT, shapes[7])).containsExactly(together.get(7));
  }
}
