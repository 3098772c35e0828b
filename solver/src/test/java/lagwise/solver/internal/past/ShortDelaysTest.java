package lagwise.solver.internal.past;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** y' = -exp(-tau) y(t - tau) has the solution exp(-t), whatever the delay. */
class ShortDelaysTest {
  private static Trace solve(double tau, SolverSettings settings) {
    Expr history = Expr.apply(Op.EXP, Variable.TIME.negated());
    return new Trace(
        Trace.system(List.of(), Trace.state(Trace.delayed(0, tau).times(-Math.exp(-tau)), history)),
        settings,
        5);
  }

  @Property(seed = "2", tries = 25)
  void adaptiveStepsAreRightAndMayBeLongerThanTheDelay(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double tau = Math.pow(10, random.nextDouble(-9, -3.5));
    Method method = List.of(Method.BS3, Method.DP5, Method.DOP853).get(random.nextInt(3));
    Trace trace = solve(tau, SolverSettings.defaults().withMethod(method));
    assertThat(trace.last(0) / Math.exp(-5)).isCloseTo(1, within(1e-4));
    assertThat(trace.tries.size()).isLessThan(2500);
  }

  @Property(seed = "3", tries = 10)
  void aFixedStepThatReadsItselfKeepsItsOrder(@ForAll long seed) {
    double tau = new SplittableRandom(seed).nextDouble(1e-4, 2e-3);
    SolverSettings rk4 = SolverSettings.defaults().withMethod(Method.RK4);
    double coarse = solve(tau, rk4.withStep(0.2)).last(0) - Math.exp(-5);
    double fine = solve(tau, rk4.withStep(0.1)).last(0) - Math.exp(-5);
    assertThat(Math.log(coarse / fine) / Math.log(2)).isCloseTo(4, within(0.3));
  }
}
