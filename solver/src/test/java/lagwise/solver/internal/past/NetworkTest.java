package lagwise.solver.internal.past;

import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.gaussian;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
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
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Systems with so many constant delays that they are read from a table of links. */
class NetworkTest {
  private static final int LINKS = 300;
  private static final SolverSettings HEUN = DEFAULT.withMethod(Method.HEUN).withStep(0.01);

  @Test
  void agreesWithHeunsMethodWrittenInC() {
    // From bench's network.c, for 20 nodes.
    assertThat(brain(20, 0.02).solve(10, HEUN).last(0)).isCloseTo(0.00258394, within(1e-8));
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aDoseArrivesExactlyThroughEveryLink(Method method) {
    // Y jumps by 1 at the start, and again at 0.5. X and its derivative are sums of ramps and
    // steps.
    Expr inflow = sum(LINKS, k -> delayed(Y, delay(k)).times(1.0 / LINKS));
    Result result =
        Problem.of(ZERO, inflow)
            .history(Y, ZERO)
            .init(1, 0)
            .at(0.5, set(Y, 2))
            .output(inflow)
            .solve(1.25, settings(method));
    double ramps = 0;
    double steps = 0;
    for (int k = 0; k < LINKS; k++) {
      ramps += 1.25 - delay(k) + Math.max(0, 0.75 - delay(k));
      steps += delay(k) < 0.75 ? 2 : 1;
    }
    assertThat(result.last(1)).isCloseTo(ramps / LINKS, within(1e-12));
    assertThat(result.last(2)).isCloseTo(steps / LINKS, within(1e-12));
  }

  @Test
  void aNarrowPulseIsNotLostOnALongLink() {
    Expr inflow = sum(LINKS, k -> delayed(Y, 50 + 400 * delay(k)));
    Expr pulse = gaussian(T, 1, 0.01).times(T.minus(1)).times(-2e4);
    Result result = Problem.of(pulse, inflow).solve(500, DEFAULT.withRtol(1e-8).withAtol(1e-11));
    assertThat(result.last(1)).isCloseTo(LINKS * 0.01 * Math.sqrt(Math.PI), within(1e-4));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"DP5, 2e-6", "BS3, 2e-5", "DOP853, 2e-6", "STIFF, 2e-6", "RK4, 1e-8", "HEUN, 1e-4"})
  void followsAManufacturedSolutionWithDelaysDownToZero(Method method, double tolerance) {
    for (UnaryOperator<Expr> coupling : List.<UnaryOperator<Expr>>of(u -> u, u -> sin(u))) {
      // The solution is u_i = sin(t + i). Its delays include 0 and 1e-9.
      int n = 9;
      IntFunction<Double> delays = k -> k == 1 ? 1e-9 : Math.pow(delay(k), 3);
      Problem problem =
          Problem.of(
              n,
              i ->
                  cos(T.plus(i))
                      .plus(
                          sum(
                              n,
                              j -> {
                                double delay = delays.apply(i * n + j);
                                Expr exact = coupling.apply(sin(T.minus(delay).plus(j)));
                                return exact
                                    .minus(coupling.apply(delayed(Variable.state(j), delay)))
                                    .times(0.1);
                              })));
      IntStream.range(0, n).forEach(i -> problem.history(Variable.state(i), sin(T.plus(i))));
      assertThat(problem.solve(4, settings(method)).last(2))
          .isCloseTo(Math.sin(6), within(tolerance));
    }
  }

  @Test
  void anEventIsLocatedOnASumOfLinks() {
    // Y = t from the start, so the mean of its delayed values is t less the mean delay.
    Expr mean = sum(LINKS, k -> delayed(Y, delay(k))).dividedBy(number(LINKS));
    double meanDelay = IntStream.range(0, LINKS).mapToDouble(k -> delay(k)).average().orElseThrow();
    Result result = Problem.of(number(1), mean).stopWhen(number(2).below(mean)).solve(9, DEFAULT);
    assertThat(result.outcome().time()).isCloseTo(2 + meanDelay, within(1e-12));
  }

  @Test
  void aNegativeDelayIsInvalid() {
    assertThat(brain(9, 0.02).solve(1, DEFAULT, -4, -1).status()).isEqualTo(Status.INVALID);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"HEUN, 0.02, 0", "HEUN, 0, 0", "RK4, 0.02, 0", "HEUN, 0.02, 0.01", "DP5, 0.02, 0.01"})
  void aMemberHasTheSameBitsAloneAndOnEveryPath(Method method, double shortest, double spread) {
    double[][] members = new double[40][];
    for (int i = 0; i < members.length; i++) {
      // One member fails, and its neighbours must go on.
      members[i] =
          new double[] {i == 5 ? 1e308 : -4 + 0.1 * i, 1 + spread * i, i < 32 ? 1 : 0.03 * i};
    }
    Times times = Times.at(0, 3, 1.005, 3);
    Problem problem = brain(17, shortest).output(delayed(X, 0.3));
    List<Result> scalar =
        problem.solveAll(times, settings(method).withVectors(Vectors.OFF), members);
    assertThat(problem.solveAll(times, settings(method).withVectors(Vectors.ON), members))
        .isEqualTo(scalar);
    for (int i : new int[] {0, 6, 39}) {
      assertThat(problem.solveAll(times, settings(method), members[i]))
          .containsExactly(scalar.get(i));
    }
  }

  private static SolverSettings settings(Method method) {
    return method.isAdaptive() ? DEFAULT.withMethod(method) : HEUN.withMethod(method);
  }

  /**
   * The network of network.c, with the gain, a factor of the delays and the mean weight as
   * parameters.
   */
  private static Problem brain(int n, double shortest) {
    Problem problem =
        Problem.of(
            n,
            i -> {
              Expr input =
                  sum(
                      n,
                      j -> {
                        double multiple = (i + 1) * Math.sqrt(2) + (j + 1) * (j + 1) * Math.sqrt(3);
                        Expr delay = B.times(shortest + 0.98 * (multiple % 1));
                        return delayed(Variable.state(j), delay)
                            .times(Variable.parameter(2).plus(Math.sin(i + 2 * j + 3)));
                      });
              Expr drive = A.times(input).dividedBy(number(n));
              return drive.dividedBy(sqrt(drive.times(drive).plus(1))).minus(Variable.state(i));
            });
    IntStream.range(0, n).forEach(i -> problem.init(Variable.state(i), (i + 1.0) / n));
    return problem.parameters(-4, 1, 1);
  }

  private static double delay(int link) {
    return link * Math.sqrt(2) % 1;
  }

  private static Expr sum(int terms, IntFunction<Expr> term) {
    return IntStream.range(0, terms).mapToObj(term).reduce(Expr::plus).orElseThrow();
  }
}
