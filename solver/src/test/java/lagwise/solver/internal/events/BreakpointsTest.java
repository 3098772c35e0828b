package lagwise.solver.internal.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BreakpointsTest {
  /** Few delays are foreseen as echoes, and many are followed jump by jump. */
  @Property(seed = "4", tries = 15)
  void stepsLandOnEverySumOfUpToThreeDelays(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] delays = random.doubles(random.nextInt(1, 7), 0.3, 2).toArray();
    Expr slope =
        Arrays.stream(delays)
            .mapToObj(delay -> Trace.delayed(0, delay))
            .reduce(Expr::plus)
            .orElseThrow()
            .times(-0.1);
    Trace trace =
        new Trace(
            Trace.system(List.of(), Trace.state(slope, Constant.ONE)),
            SolverSettings.defaults(),
            7);
    List<Double> sums = List.of(0.0);
    for (int terms = 1; terms <= 3; terms++) {
      sums =
          sums.stream()
              .flatMap(sum -> Arrays.stream(delays).mapToObj(delay -> sum + delay))
              .toList();
      sums.forEach(sum -> assertLandsOn(trace, sum, 1e-13));
    }
  }

  @Property(seed = "5", tries = 10)
  void soDoThoseOfADelayThatVaries(@ForAll long seed) {
    double share = new SplittableRandom(seed).nextDouble(0.5, 0.9);
    Expr slope =
        Expr.apply(Op.PAST, Variable.state(0), Variable.TIME.times(share).minus(1)).times(-0.1);
    Trace trace =
        new Trace(
            Trace.system(List.of(), Trace.state(slope, Constant.ONE)),
            SolverSettings.defaults(),
            15);
    double time = 0;
    for (int echo = 1; echo <= 3; echo++) {
      time = (time + 1) / share;
      assertLandsOn(trace, time, 1e-12);
    }
  }

  /**
   * x is a ramp from some time on, and y' = x(t - d), so y is a parabola that any method finds
   * exactly. The stiff one also needs the ramp's slope, from the right side of the kink.
   */
  @Property(seed = "6", tries = 60)
  void aDelayedKinkCostsNeitherAccuracyNorAStep(@ForAll long seed, @ForAll boolean stiff) {
    SplittableRandom random = new SplittableRandom(seed);
    double onset = random.nextDouble(0.1, 1);
    double delay = random.nextDouble(0.1, 2);
    Trace trace =
        new Trace(
            Trace.system(
                List.of(),
                Trace.state(Variable.TIME.above(Expr.number(onset)), Constant.ZERO),
                Trace.state(Trace.delayed(0, delay), Constant.ONE)),
            SolverSettings.defaults().withMethod(stiff ? Method.STIFF : Method.DP5),
            4);
    assertThat(trace.last(1)).isCloseTo(1 + Math.pow(4 - onset - delay, 2) / 2, within(1e-11));
    assertThat(trace.tries).filteredOn(one -> one.step() < delay).allMatch(Trace.Try::stands);
  }

  private static void assertLandsOn(Trace trace, double time, double slack) {
    assertThat(
            trace.tries.stream()
                .mapToDouble(one -> Math.abs(one.reached() - time))
                .min()
                .orElseThrow())
        .as("distance to %s", time)
        .isLessThan(slack);
  }
}
