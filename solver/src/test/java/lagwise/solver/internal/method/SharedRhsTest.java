package lagwise.solver.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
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
    Expr present = Expr.apply(Op.POWER, Variable.state(0), Expr.number(-0.5));
    Expr past = Expr.apply(Op.POWER, Trace.delayed(0, delay), Expr.number(-0.5));
    Expr forcing = Expr.apply(Op.EXP, Variable.TIME.times(2).minus(delay / 2));
    SolverSettings settings =
        fixed
            ? SolverSettings.defaults().withMethod(Method.RK4).withStep(0.01)
            : SolverSettings.defaults().withRtol(1e-9);
    Trace trace =
        new Trace(
            Trace.system(
                List.of(),
                Trace.state(present.times(past).times(forcing), Expr.apply(Op.EXP, Variable.TIME))),
            settings,
            2);
    assertThat(trace.last(0)).isCloseTo(Math.exp(2), within(1e-7));
  }
}
