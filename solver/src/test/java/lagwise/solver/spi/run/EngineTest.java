package lagwise.solver.spi.run;

import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.TIGHT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EngineTest {
  private static final Times TIMES = Times.at(0, 1, 1);

  /** Its solution at t = 1 is exp(-A). */
  private static final Problem DECAY = Problem.of(A.negated().times(Y)).parameters(1).init(1);

  private static double[][] rates(int count) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, i -> new double[] {(double) i / count});
    return rows;
  }

  private static RunReport run(SolverSettings settings, double[][] rows, Consumer<Batch> consumer) {
    return DECAY
        .engine()
        .run(
            Job.of(settings, TIMES, Map.of(), List.of(0)),
            MemberSource.of(rows),
            Reducer.inOrder(consumer));
  }

  @Test
  void resultsArriveInMemberOrder() {
    List<Result> results = DECAY.solveAll(TIMES, DEFAULT.withThreads(4), rates(3000));
    assertThat(results).hasSize(3000);
    for (int i = 0; i < 3000; i++) {
      assertThat(results.get(i).last(0)).isCloseTo(Math.exp(-i / 3000.0), within(1e-6));
    }
  }

  /** Statistics are merged batch by batch, so their bits rest on this. */
  @Test
  void batchesAreTheSameOnAnyNumberOfThreads() {
    List<Long> one = new ArrayList<>();
    List<Long> four = new ArrayList<>();
    run(DEFAULT.withThreads(1), rates(1000), batch -> one.add(batch.first()));
    run(DEFAULT.withThreads(4), rates(1000), batch -> four.add(batch.first()));
    assertThat(four).hasSizeGreaterThan(1).isEqualTo(one);
  }

  @Test
  void theReportSaysHowTheJobWasRun() {
    RunReport report = run(DEFAULT.withThreads(4), new double[][] {{1}, {1e8}, {2}}, batch -> {});
    assertThat(report.members()).isEqualTo(3);
    assertThat(report.stiffMembers()).isEqualTo(1);
    assertThat(report.threads()).isEqualTo(1);
    assertThat(report.vectorBits()).isZero();
    assertThat(report.whyPlain()).contains(RunReport.TOO_SHORT);
    assertThat(run(DEFAULT.withVectors(Vectors.OFF), rates(3), batch -> {}).whyPlain())
        .contains("they were asked for");
  }

  @Test
  @Tag("slow")
  void aFewLongMembersChangeToVectorsAndKeepTheirBits() {
    assumeTrue(KernelCompiler.vectorObstacle().isEmpty(), "needs vectors");
    Problem oscillator = Problem.of(X, Y.times(A.plus(1)).negated()).parameters(1).init(1, 0);
    Times times = Times.at(0, 2e4, 1, 2e4);
    List<Double> values = new ArrayList<>();
    RunReport report =
        oscillator
            .engine()
            .run(
                Job.of(DEFAULT, times, Map.of(), List.of(0)),
                MemberSource.of(rates(100)),
                Reducer.inOrder(
                    batch ->
                        IntStream.range(0, batch.size())
                            .forEach(i -> values.add(batch.value(i, 1, 0)))));
    assertThat(report.vectorBits()).isPositive();
    assertThat(oscillator.solveAll(times, DEFAULT.withVectors(Vectors.OFF), rates(100)))
        .map(result -> result.last(0))
        .isEqualTo(values);
  }

  @Test
  void manyShortMembersStayOnScalarLoops() {
    Problem still = Problem.of(A).parameters(1);
    Job job = Job.of(DEFAULT, TIMES, Map.of(), List.of(0));
    assertThat(
            still
                .engine()
                .run(job, MemberSource.of(rates(110_000)), Reducer.inOrder(batch -> {}))
                .vectorBits())
        .isZero();
  }

  @Test
  void aJobMayHaveNoMembers() {
    List<Batch> batches = new ArrayList<>();
    assertThat(run(DEFAULT, rates(0), batches::add).members()).isZero();
    assertThat(batches).isEmpty();
  }

  @Test
  void oneBadMemberLeavesTheOthersAlone() {
    Problem problem = Problem.of(A.times(pow(Y, 2))).parameters(1).init(1);
    double[][] rows = {{-1}, {1}, {-2}, {Double.NaN}};
    List<Result> results = problem.solveAll(Times.at(0, 2, 2), TIGHT, rows);
    assertThat(results)
        .map(Result::status)
        .containsExactly(Status.OK, Status.DIVERGED, Status.OK, Status.INVALID);
    assertThat(results.get(0).value(0, 0)).isCloseTo(1.0 / 3, within(1e-10));
    assertThat(results.get(1).value(0, 0)).isNaN();
    assertThat(results.get(2).value(0, 0)).isCloseTo(0.2, within(1e-10));
  }

  @Test
  void aSourceThatFailsStopsEveryThread() {
    double[][] rows = new double[5000][1];
    rows[4000] = new double[1000];
    assertThatThrownBy(() -> DECAY.solveAll(TIMES, DEFAULT.withThreads(4), rows))
        .isInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void aReducerThatFailsEndsTheJobAndTheEngineStaysUsable() {
    RuntimeException failure = new IllegalStateException("disk full");
    Consumer<Batch> failing =
        batch -> {
          throw failure;
        };
    assertThatThrownBy(() -> run(DEFAULT.withThreads(4), rates(5000), failing)).isSameAs(failure);
    assertThat(DECAY.solveAll(TIMES, DEFAULT, rates(100)).get(50).last(0))
        .isCloseTo(Math.exp(-0.5), within(1e-6));
  }

  @Test
  void anInterruptCancelsTheJobAndStaysSet() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> DECAY.solve(1, DEFAULT)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aMethodWithoutAnErrorEstimateNeedsAFixedStep() {
    assertThatThrownBy(() -> DECAY.solve(1, DEFAULT.withMethod(Method.RK4)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("fixed step");
  }
}
