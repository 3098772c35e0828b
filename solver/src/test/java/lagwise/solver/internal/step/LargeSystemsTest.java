package lagwise.solver.internal.step;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
import lagwise.solver.fixture.Problem;
import org.junit.jupiter.api.Test;

class LargeSystemsTest {
  private static final SolverSettings TIGHT = DEFAULT.withRtol(1e-9).withAtol(1e-12);

  /** Each of the states is x' = -x(t - d), with a delay of its own from 1 to 1.5. */
  private static Trace manyDelays(int count, KernelCompiler compiler) {
    Problem problem = Problem.of(count, i -> delayed(Variable.state(i), delay(i, count)).negated());
    for (int i = 0; i < count; i++) {
      problem.history(Variable.state(i), ONE);
    }
    return new Trace(problem, TIGHT, 2, compiler);
  }

  private static double delay(int index, int count) {
    return 1 + 0.5 * Math.sqrt((double) index / count);
  }

  @Test
  void manyDelaysShareTheirKernels() {
    KernelCompiler compiler = new KernelCompiler();
    Trace trace = manyDelays(300, compiler);
    for (int i = 0; i < 300; i++) {
      assertThat(trace.last(i)).isCloseTo(-1 + Math.pow(2 - delay(i, 300), 2) / 2, within(1e-9));
    }
    assertThat(compiler.classCount()).isLessThan(80);
  }

  /** The discontinuity at the start is tracked through each delay, but not through each pair. */
  @Test
  void stepsDoNotLandOnTheSumsOfManyDelays() {
    int count = 100;
    Expr sum = ZERO;
    double mean = 0;
    for (int i = 0; i < count; i++) {
      sum = sum.plus(delayed(Y, delay(i, count)));
      mean += delay(i, count) / count;
    }
    // The state jumps from 0 to 1 at the start.
    Problem problem = Problem.of(sum.dividedBy(number(count))).init(1).history(Y, ZERO);
    Trace trace = new Trace(problem, DEFAULT, 3);
    double second = 0;
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        second += Math.pow(3 - delay(i, count) - delay(j, count), 2) / 2 / count / count;
      }
    }
    assertThat(trace.last(0)).isCloseTo(1 + (3 - mean) + second, within(1e-5));
    assertThat(trace.attempts.size()).isLessThan(3 * count);
  }
}
