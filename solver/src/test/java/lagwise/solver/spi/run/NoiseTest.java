package lagwise.solver.spi.run;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.sign;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Moments are closed forms, and must be met within four standard errors. */
class NoiseTest {

  private static final Expr W = Variable.noise(0);
  private static final SolverSettings PLAIN = DEFAULT.withVectors(Vectors.OFF);

  private static Engine engine(Expr derivative) {
    return Problem.of(derivative).history(Y, ONE).engine();
  }

  /** Returns the last values of {@code count} paths, starting with path {@code first}. */
  private static double[] ends(
      Engine engine, SolverSettings settings, Times times, int first, int count) {
    double[] ends = new double[count];
    MemberSource source =
        new MemberSource() {
          @Override
          public long expectedMembers() {
            return count;
          }

          @Override
          public int claim(Batch batch) {
            for (int member = 0; member < batch.capacity(); member++) {
              batch.setPath(member, first + batch.first() + member);
            }
            return (int) Math.min(batch.capacity(), count - batch.first());
          }
        };
    engine.run(
        Job.of(settings, times, Map.of(), List.of()),
        source,
        Reducer.inOrder(
            batch -> {
              for (int member = 0; member < batch.size(); member++) {
                ends[(int) batch.first() + member] = batch.value(member, times.count() - 1, 0);
              }
            }));
    return ends;
  }

  private static void assertMean(DoubleStream stream, double expected) {
    double[] values = stream.toArray();
    double mean = Arrays.stream(values).average().orElseThrow();
    double squares = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum();
    assertThat(mean).isCloseTo(expected, within(4 * Math.sqrt(squares) / values.length));
  }

  @Test
  void theDelayedLangevinEquationHasItsMomentsAtALongStep() {
    double[] ends =
        ends(engine(W.minus(delayed(Y, 1))), PLAIN.withStep(0.1), Times.at(0, 5, 5), 0, 100_000);
    assertMean(Arrays.stream(ends), 19.0 / 120);
    assertMean(Arrays.stream(ends).map(x -> Math.pow(x - 19.0 / 120, 2)), 1.63278218695);
  }

  @Tag("slow")
  @Test
  void aStateDependentDiffusionIsTakenInItosSense() {
    Expr past = delayed(Y, 1);
    Expr derivative = past.times(0.5).minus(Y).plus(Y.times(0.4).plus(past.times(0.3)).times(W));
    double[] ends = ends(engine(derivative), PLAIN.withStep(0.005), Times.at(0, 2, 2), 0, 20_000);
    assertMean(Arrays.stream(ends), 0.50160736220);
    assertMean(Arrays.stream(ends).map(x -> x * x), 0.42176506774);
  }

  /** The diffusion coefficient at the steps' starts alone would give a variance of 0.285. */
  @Test
  void aTimeDependentDiffusionIsTakenAtBothEnds() {
    double[] ends = ends(engine(W.times(T)), PLAIN.withStep(0.1), Times.at(0, 1, 1), 0, 50_000);
    assertMean(Arrays.stream(ends).map(x -> (x - 1) * (x - 1)), 1.0 / 3);
  }

  /** The stationary distribution is Laplace's, whose mean distance from 0 is a half. */
  @Test
  void aSwitchOnTheStateDoesNotChatter() {
    Engine engine = engine(W.minus(sign(Y)));
    double[] ends = ends(engine, PLAIN.withStep(0.01), Times.at(0, 12, 12), 0, 3000);
    assertMean(Arrays.stream(ends).map(Math::abs), 0.5);
  }

  @Test
  void halvedStepsFollowTheSameBrownianPaths() {
    Engine engine = engine(W);
    SolverSettings coarse = PLAIN.withStep(0.25);
    Times times = Times.at(0, 2.75, 2.75);
    assertThat(ends(engine, coarse.withHalvedStep().withHalvedStep(), times, 0, 20))
        .containsExactly(ends(engine, coarse, times, 0, 20), within(1e-13));
    Times withinACell = Times.at(0, 0.3125, 0.3125);
    double[] ends = ends(engine, coarse.withHalvedStep().withHalvedStep(), withinACell, 0, 20_000);
    assertMean(Arrays.stream(ends).map(x -> (x - 1) * (x - 1)), 0.3125);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(doubles = {1, 0.737, 0.03})
  void aPathDependsOnlyOnTheSeedAndItsNumber(double delay) {
    Expr past = delayed(Y, delay);
    Engine engine = engine(W.minus(past).plus(past.times(0.2).times(Variable.noise(1))));
    SolverSettings settings = PLAIN.withStep(0.1).withSeed(-7);
    Times times = Times.at(0, 3, 3);
    double[] together = ends(engine, settings.withThreads(2), times, 0, 600);
    assertThat(together).doesNotHaveDuplicates();
    assertThat(ends(engine, settings, Times.every(0, 3, 0.25), 500, 1))
        .containsExactly(together[500]);
    assertThat(ends(engine, settings.withVectors(Vectors.ON), times, 300, 40))
        .containsExactly(Arrays.copyOfRange(together, 300, 340));
    assertThat(ends(engine, settings.withSeed(8), times, 0, 1)).doesNotContain(together[0]);
  }

  @Test
  void otherMethodsAndAdaptiveStepsAreRefused() {
    Times times = Times.at(0, 1, 1);
    assertThatThrownBy(() -> ends(engine(W), PLAIN, times, 0, 1))
        .hasMessageContaining("fixed step");
    assertThatThrownBy(
            () -> ends(engine(W), PLAIN.withMethod(Method.RK4).withStep(0.1), times, 0, 1))
        .hasMessageContaining("rk4 cannot take noise");
  }
}
