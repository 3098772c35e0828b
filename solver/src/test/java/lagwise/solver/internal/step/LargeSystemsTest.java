package lagwise.solver.internal.step;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.system.DelaySystem;
import org.junit.jupiter.api.Test;

class LargeSystemsTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-9).withAtol(1e-12);

  /** Each of the states is x' = -x(t - d), with a delay of its own from 1 to 1.5. */
  private static Trace manyDelays(int count) {
    DelaySystem.State[] states = new DelaySystem.State[count];
    Arrays.setAll(
        states, i -> Trace.state(Trace.delayed(i, delay(i, count)).negated(), Constant.ONE));
    return new Trace(Trace.system(List.of(), states), TIGHT, 2);
  }

  private static double delay(int index, int count) {
    return 1 + 0.5 * Math.sqrt((double) index / count);
  }

  @Test
  void manyDelaysShareTheirKernels() {
    Trace trace = manyDelays(300);
    for (int i = 0; i < 300; i++) {
      assertThat(trace.last(i)).isCloseTo(-1 + Math.pow(2 - delay(i, 300), 2) / 2, within(1e-9));
    }
    assertThat(trace.compiler.classCount()).isLessThan(80);
  }

  /** A jump at the start echoes once through each delay, but not through each pair of them. */
  @Test
  void stepsDoNotLandOnTheSumsOfManyDelays() {
    int count = 100;
    Expr sum = Constant.ZERO;
    double mean = 0;
    for (int i = 0; i < count; i++) {
      sum = sum.plus(Trace.delayed(0, delay(i, count)));
      mean += delay(i, count) / count;
    }
    // The state jumps from 0 to 1 at the start.
    DelaySystem.State state =
        new DelaySystem.State(
            "x", sum.dividedBy(Expr.number(count)), Constant.ONE, Constant.ZERO, false);
    Trace trace = new Trace(Trace.system(List.of(), state), SolverSettings.defaults(), 3);
    double second = 0;
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        second += Math.pow(3 - delay(i, count) - delay(j, count), 2) / 2 / count / count;
      }
    }
    assertThat(trace.last(0)).isCloseTo(1 + (3 - mean) + second, within(1e-5));
    assertThat(trace.tries.size()).isLessThan(3 * count);
  }
}
