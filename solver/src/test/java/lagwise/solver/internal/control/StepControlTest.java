package lagwise.solver.internal.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.method.Tableau;
import lagwise.solver.internal.step.Trace;
import lagwise.solver.spi.system.DelaySystem;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Compares each step on van der Pol's oscillator with the same step written out plainly. */
class StepControlTest {
  private static final Tableau DP5 = Tableau.of(Method.DP5);

  private static DelaySystem oscillator(double mu) {
    Expr x = Variable.state(0);
    Expr v = Variable.state(1);
    return Trace.system(
        List.of(),
        Trace.state(v, Expr.number(2)),
        Trace.state(Constant.ONE.minus(x.times(x)).times(v).times(mu).minus(x), Constant.ONE));
  }

  @Property(seed = "7", tries = 10)
  void aStepStandsJustIfItsErrorIsWithinTheTolerance(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double mu = random.nextDouble(1, 8);
    double rtol = Math.pow(10, random.nextDouble(-8, -3));
    Trace trace =
        new Trace(
            oscillator(mu), SolverSettings.defaults().withRtol(rtol).withAtol(rtol / 1000), 20);
    assertThat(trace.tries).anyMatch(one -> !one.stands());
    Trace.Try last = null;
    for (Trace.Try one : trace.tries) {
      double[][] slopes = slopes(mu, one);
      double square = 0;
      for (int i = 0; i < 2; i++) {
        double next = one.before().get(i) + one.step() * sum(DP5.stages().get(6), slopes[i]);
        double size = Math.max(Math.abs(one.before().get(i)), Math.abs(next));
        square +=
            Math.pow(
                    one.step() * sum(DP5.errors().get(0), slopes[i]) / (rtol / 1000 + rtol * size),
                    2)
                / 2;
        assertThat(one.after().get(i))
            .isCloseTo(one.stands() ? next : one.before().get(i), within(1e-12));
      }
      assertThat(one.stands()).isEqualTo(square <= 1);
      if (last != null) {
        assertThat(one.step()).isLessThan(last.step() * (last.stands() ? 10.001 : 0.9));
      }
      last = one;
    }
  }

  @Property(seed = "8", tries = 10)
  void fixedStepsStayOnTheirGrid(@ForAll long seed) {
    double h = new SplittableRandom(seed).nextDouble(0.01, 0.1);
    List<Trace.Try> tries =
        new Trace(oscillator(1), SolverSettings.defaults().withStep(h), 20).tries;
    assertThat(tries).hasSize((int) Math.ceil(20 / h));
    for (int i = 0; i < tries.size(); i++) {
      assertThat(tries.get(i).reached()).isEqualTo(Math.min(20, (i + 1) * h));
    }
  }

  /** Returns the slopes as [state][stage]. */
  private static double[][] slopes(double mu, Trace.Try one) {
    double[][] slopes = new double[2][7];
    for (int stage = 0; stage < 7; stage++) {
      double x = one.before().get(0) + one.step() * sum(DP5.stages().get(stage), slopes[0]);
      double v = one.before().get(1) + one.step() * sum(DP5.stages().get(stage), slopes[1]);
      slopes[0][stage] = v;
      slopes[1][stage] = mu * (1 - x * x) * v - x;
    }
    return slopes;
  }

  private static double sum(List<Double> weights, double[] slopes) {
    return IntStream.range(0, weights.size()).mapToDouble(i -> weights.get(i) * slopes[i]).sum();
  }
}
