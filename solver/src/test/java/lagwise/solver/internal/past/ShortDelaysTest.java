package lagwise.solver.internal.past;

import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

/** y' = -exp(-tau) y(t - tau) has the solution exp(-t), whatever the delay. */
class ShortDelaysTest {
  private static Trace solve(double tau, SolverSettings settings) {
    Problem problem =
        Problem.of(delayed(Y, tau).times(-Math.exp(-tau))).history(Y, exp(T.negated()));
    return new Trace(problem, settings, 5);
  }

  @Tag("slow")
  @Property(seed = "2", tries = 25)
  void adaptiveStepsAreRightAndMayBeLongerThanTheDelay(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double tau = Math.pow(10, random.nextDouble(-9, -3.5));
    Method method = List.of(Method.BS3, Method.DP5, Method.DOP853).get(random.nextInt(3));
    Trace trace = solve(tau, DEFAULT.withMethod(method));
    assertThat(trace.last(0) / Math.exp(-5)).isCloseTo(1, within(1e-4));
    assertThat(trace.attempts.size()).isLessThan(2500);
  }

  @Tag("slow")
  @Property(seed = "3", tries = 10)
  void aFixedStepLongerThanTheDelayKeepsItsOrder(@ForAll long seed) {
    double tau = new SplittableRandom(seed).nextDouble(1e-4, 2e-3);
    SolverSettings rk4 = DEFAULT.withMethod(Method.RK4);
    double coarse = solve(tau, rk4.withStep(0.2)).last(0) - Math.exp(-5);
    double fine = solve(tau, rk4.withStep(0.1)).last(0) - Math.exp(-5);
    assertThat(Math.log(coarse / fine) / Math.log(2)).isCloseTo(4, within(0.3));
  }
}
