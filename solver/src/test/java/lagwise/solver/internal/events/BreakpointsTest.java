package lagwise.solver.internal.events;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BreakpointsTest {
  /** The discontinuities of a few delays are computed in advance, and of many one at a time. */
  @Property(seed = "4", tries = 15)
  void stepsLandOnEverySumOfUpToThreeDelays(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] delays = random.doubles(random.nextInt(1, 7), 0.3, 2).toArray();
    Expr rhs =
        Arrays.stream(delays)
            .mapToObj(delay -> delayed(Y, delay))
            .reduce(Expr::plus)
            .orElseThrow()
            .times(-0.1);
    Trace trace = new Trace(Problem.of(rhs).history(Y, ONE), DEFAULT, 7);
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
  void stepsLandOnTheBreakpointsOfAVaryingDelay(@ForAll long seed) {
    double ratio = new SplittableRandom(seed).nextDouble(0.5, 0.9);
    Expr rhs = at(Y, T.times(ratio).minus(1)).times(-0.1);
    Trace trace = new Trace(Problem.of(rhs).history(Y, ONE), DEFAULT, 15);
    double time = 0;
    for (int generation = 1; generation <= 3; generation++) {
      time = (time + 1) / ratio;
      assertLandsOn(trace, time, 1e-12);
    }
  }

  /**
   * Y is a ramp from some time on, and X' = Y(t - d), so X is a parabola that any method finds
   * exactly. The stiff one also needs the ramp's slope, from the right side of the kink.
   */
  @Property(seed = "6", tries = 60)
  void aDelayedKinkCostsNeitherAccuracyNorAStep(@ForAll long seed, @ForAll boolean stiff) {
    SplittableRandom random = new SplittableRandom(seed);
    double onset = random.nextDouble(0.1, 1);
    double delay = random.nextDouble(0.1, 2);
    Trace trace =
        new Trace(
            Problem.of(T.above(number(onset)), delayed(Y, delay)).init(0, 1),
            DEFAULT.withMethod(stiff ? Method.STIFF : Method.DP5),
            4);
    assertThat(trace.last(1)).isCloseTo(1 + Math.pow(4 - onset - delay, 2) / 2, within(1e-11));
    assertThat(trace.attempts)
        .filteredOn(one -> one.step() < delay)
        .allMatch(Trace.Attempt::accepted);
  }

  private static void assertLandsOn(Trace trace, double time, double tolerance) {
    assertThat(
            trace.attempts.stream()
                .mapToDouble(one -> Math.abs(one.reached() - time))
                .min()
                .orElseThrow())
        .as("distance to %s", time)
        .isLessThan(tolerance);
  }
}
