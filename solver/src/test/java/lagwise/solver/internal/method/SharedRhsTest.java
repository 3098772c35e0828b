package lagwise.solver.internal.method;

import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;

class SharedRhsTest {
  /**
   * The powers make a right-hand side that the stages share, with functions of the time, the past
   * and the present. For any delay d, exp(t) solves x' = exp(2t - d/2) / sqrt(x x(t - d)).
   */
  @Property(seed = "7", tries = 30)
  void stagesAtOneTimeShareOnlyWhatTheStateDoesNotEnter(
      @ForAll @DoubleRange(min = 0, max = 1.5) double delay, @ForAll boolean fixed) {
    Expr present = pow(Y, -0.5);
    Expr past = pow(delayed(Y, delay), -0.5);
    Expr forcing = exp(T.times(2).minus(delay / 2));
    SolverSettings settings =
        fixed ? DEFAULT.withMethod(Method.RK4).withStep(0.01) : DEFAULT.withRtol(1e-9);
    Trace trace =
        new Trace(Problem.of(present.times(past).times(forcing)).history(Y, exp(T)), settings, 2);
    assertThat(trace.last(0)).isCloseTo(Math.exp(2), within(1e-7));
  }
}
