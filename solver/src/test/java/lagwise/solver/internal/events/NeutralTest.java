package lagwise.solver.internal.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.step.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values are closed forms. */
class NeutralTest {
  private static final Expr T = Variable.TIME;
  private static final Expr Y = Variable.state(0);

  private static Expr slope(Expr time) {
    return Expr.apply(Op.PAST, Variable.derivative(0), time);
  }

  private static Trace solve(Expr derivative, Expr history, Method method, double until) {
    return new Trace(
        Trace.system(List.of(), Trace.state(derivative, history)),
        SolverSettings.defaults().withMethod(method).withRtol(1e-9).withAtol(1e-12),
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
    Expr derivative = Y.plus(Trace.delayed(0, 1)).plus(slope(T.minus(1)).times(c));
    assertThat(solve(derivative, T.negated(), method, 5).last(0) / expected)
        .isCloseTo(1, within(1e-7));
  }

  /** The slope is 2 - 2^-n on the nth interval. */
  @Test
  void jumpsThatHaveDiedAwayAreNoLongerLandedOn() {
    Trace trace = solve(slope(T.minus(1)).times(0.5).plus(1), Constant.ZERO, Method.DP5, 200.5);
    assertThat(trace.last(0)).isCloseTo(2 * 200.5 - 2, within(1e-6));
    List<Double> ends = trace.tries.stream().map(Trace.Try::reached).toList();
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
    Expr sine = Expr.apply(Op.SIN, T);
    Expr delay =
        Algebra.sum(
            Expr.number(base),
            Algebra.sum(
                Algebra.product(Expr.number(byTime), sine),
                Algebra.product(Expr.number(byState), Y)));
    Expr miss = slope(T.minus(delay)).minus(Expr.apply(Op.COS, T.minus(delay)));
    Expr derivative = Expr.apply(Op.COS, T).plus(miss.times(0.5)).minus(Y.minus(sine));
    assertThat(solve(derivative, sine, method, 10).last(0)).isCloseTo(Math.sin(10), within(1e-8));
  }

  @Test
  void jumpsThatMultiplyEndTheMemberUnlessTheyFade() {
    assertThat(withFourDelays(0.5, 1000).status).isEqualTo(Status.TOO_MANY_JUMPS);

    // The residue at 0 of the Laplace transform gives the line that y tends to.
    double delays = 1 + Math.sqrt(2) + Math.sqrt(3) + Math.sqrt(5);
    assertThat(withFourDelays(0.1, 60).last(0))
        .isCloseTo(60 / 1.4 + 0.1 * delays / (1.4 * 1.4), within(1e-6));
  }

  private static Trace withFourDelays(double gain, double until) {
    Expr sum = Constant.ONE;
    for (double delay : new double[] {1, Math.sqrt(2), Math.sqrt(3), Math.sqrt(5)}) {
      sum = sum.minus(slope(T.minus(delay)).times(gain));
    }
    return solve(sum, Constant.ZERO, Method.DP5, until);
  }
}
