package lagwise.solver.internal.method;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.finalValue;
import static lagwise.solver.fixture.Formulas.integral;
import static lagwise.solver.fixture.Formulas.log;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import lagwise.solver.spi.system.JavaRhs;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The Rosenbrock method, and the switch to it. The values are closed forms. */
class StiffTest {
  private static final SolverSettings STIFF = DEFAULT.withMethod(Method.STIFF);

  /** Returns an equation with stiffness A and delay B, whose solution is sin(t). */
  private static Expr tracking() {
    Expr error = Y.minus(sin(T));
    Expr delayedError = delayed(Y, B).minus(sin(T.minus(B)));
    return A.negated().times(error).plus(A.times(0.5).times(delayedError)).plus(cos(T));
  }

  @Test
  void theDefaultsSwitchAndANamedMethodDoesNot() {
    Problem problem = Problem.of(tracking()).parameters(1e6, 1).history(Y, sin(T));
    Result result = problem.solve(Times.every(0, 100, 0.1), DEFAULT);
    assertThat(DEFAULT.method()).isEqualTo(Method.DP5);
    assertThat(result.outcome().steps()).isLessThan(2000);
    for (int row = 0; row <= 1000; row++) {
      assertThat(result.value(row, 0)).isCloseTo(Math.sin(row * 0.1), within(1e-5));
    }
    assertThat(problem.solve(100, DEFAULT.withMethod(Method.DP5)).status()).isEqualTo(Status.STIFF);
  }

  @Test
  void stepsAreMuchLongerThanTheDelay() {
    Result result =
        Problem.of(tracking()).parameters(1e6, 1e-5).history(Y, sin(T)).solve(10, STIFF);
    assertThat(result.last(0)).isCloseTo(Math.sin(10), within(1e-5));
    assertThat(result.outcome().steps()).isLessThan(1000);
  }

  @Tag("slow")
  @Test
  void eachMemberSwitchesByItselfWithTheSameBits() {
    Problem problem =
        Problem.of(tracking(), ZERO)
            .parameters(1e6, 1)
            .history(Y, sin(T))
            .when(Y.above(number(0.5)), set(X, X.plus(1)))
            .measure(peak(Y), finalValue(X), integral(Y));
    double[][] rows = new double[300][];
    Arrays.setAll(rows, i -> new double[] {i % 3 == 0 ? 1e5 + i : 1 + i / 100.0});
    Times times = Times.at(0, 10, 5, 10);
    List<Result> mixed = problem.solveAll(times, DEFAULT.withThreads(2), rows);
    for (int i = 0; i < 12; i++) {
      SolverSettings own = DEFAULT.withMethod(i % 3 == 0 ? Method.STIFF : Method.DP5);
      assertThat(problem.solveAll(times, own, rows[i])).containsExactly(mixed.get(i));
    }
    for (Result result : mixed) {
      assertThat(result.measures().get(0)).isCloseTo(1, within(1e-5));
      assertThat(result.measures().get(1)).isEqualTo(2);
      assertThat(result.measures().get(2)).isCloseTo(1 - Math.cos(10), within(1e-5));
    }
  }

  /** Diffusion on a ring, from its slowest mode. The fastest decays 4,000 times as quickly. */
  @Test
  void aLargeSparseSystemIsFactored() {
    int size = 200;
    IntFunction<Expr> x = i -> Variable.state(Math.floorMod(i, size));
    Problem ring =
        Problem.of(
            size, i -> x.apply(i + 1).minus(x.apply(i).times(2)).plus(x.apply(i - 1)).times(1000));
    ring.init(IntStream.range(0, size).mapToDouble(i -> Math.cos(2 * PI * i / size)).toArray());
    Result result = ring.solve(3, STIFF);
    double rate = 2000 * (1 - Math.cos(2 * PI / size));
    assertThat(result.last(0)).isCloseTo(Math.exp(-3 * rate), within(1e-6));
    assertThat(result.outcome().steps()).isLessThan(100);
  }

  @Test
  void aRootAtZeroAndAnInactiveNanBranchDoNoHarm() {
    Expr branch = Y.above(number(5)).select(log(Y.minus(5)), ZERO);
    Problem problem = Problem.of(sqrt(X).plus(1).minus(Z.times(1e6)), ZERO, branch.minus(Z));
    assertThat(problem.solve(2, STIFF).last(0)).isCloseTo(2, within(1e-9));
  }

  /** Near the rounding level, steps crowd round a zero, which can be mistaken for a trough. */
  @Test
  void aFastPassageThroughZeroDrawsNoWarning() {
    Expr error = Y.minus(sin(T));
    Expr delayedError = delayed(Y, 1).minus(sin(T.minus(1)));
    Expr rhs = A.negated().times(error).minus(A.times(0.95).times(delayedError)).plus(cos(T));
    Problem problem = Problem.of(rhs).parameters(1e4).history(Y, sin(T).plus(1));
    SolverSettings tight = DEFAULT.withMethod(Method.DOP853).withRtol(1e-13).withAtol(1e-16);
    Result result = problem.solve(Times.at(0, 2, 1.0002), tight.withSwitchWhenStiff(true));
    assertThat(result.value(0, 0))
        .isCloseTo(
            1 + Math.sin(1.0002) - 1.95 * (1 - 0.95 * (1 - 3 * Math.exp(-2))), within(1e-11));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void aRightHandSideInJavaIsRefusedAndNeverSwitches() {
    JavaRhs.Call code = (in, out) -> out[0] = 1e6 * (Math.cos(in[0]) - in[1]);
    Problem problem =
        Problem.of(new Variable(Variable.Kind.FOREIGN, 0))
            .javaRhs(new JavaRhs(List.of(T, Y), 1, () -> code));
    assertThatThrownBy(() -> problem.solve(10, STIFF)).hasMessageContaining("in Java");
    assertThat(problem.solve(10, DEFAULT).status()).isEqualTo(Status.STIFF);
  }

  @Tag("slow")
  @Test
  void aLargeDenseSystemIsRefused() {
    int size = 700;
    Expr total =
        IntStream.range(0, size).<Expr>mapToObj(Variable::state).reduce(Expr::plus).orElseThrow();
    Problem problem = Problem.of(size, i -> i < size - 1 ? total.negated() : ONE);
    assertThatThrownBy(() -> problem.solve(1, STIFF)).hasMessageContaining("densely");
  }
}
