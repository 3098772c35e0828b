package lagwise.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Benchmarks on a simulated clock, which only the candidates' iterations move. */
class WarmUpTest {
  private static final double COLD = 1000;
  private static final double WARM = 50_000;
  private static final double STEPS = 100;
  private static final double ITERATION = 0.004;

  private static final class FakeClock implements Clock {
    double now;
    double compiled;
    long members;
    BooleanSupplier compiling = () -> false;

    @Override
    public double seconds() {
      return now;
    }

    @Override
    public double compiledSeconds() {
      return compiled;
    }

    @Override
    public boolean isCompiling() {
      return compiling.getAsBoolean();
    }
  }

  private interface Behaviour {
    Candidate.Iteration iteration(long members);
  }

  private final FakeClock clock = new FakeClock();

  @Test
  void waitsOutOneLongCompilationThoughTheRateIsSteady() {
    clock.compiling = () -> clock.now < 8;

    InterleavedBenchmark.Result result =
        measure(60, candidate(members -> iteration(clock.now < 8 ? COLD : WARM, 0)));

    assertWarm(result);
    assertThat(result.warmUpSeconds()).isBetween(8.0, 8.1);
    assertThat(clock.now).isLessThan(8.5);
  }

  @Test
  void waitsWhileTheCompileTimeRises() {
    Candidate candidate =
        candidate(
            members -> {
              clock.compiled = Math.min(clock.now / 2, 4);
              return iteration(clock.now < 8 ? COLD : WARM, 0);
            });

    assertWarm(measure(60, candidate));
  }

  @ParameterizedTest
  @ValueSource(doubles = {STEPS, Double.NaN})
  void waitsWhileAKernelAllocatesThoughTheJitIsIdle(double countedSteps) {
    Candidate candidate =
        candidate(
            members ->
                clock.now < 20
                    ? new Candidate.Iteration(COLD, countedSteps, 2000 * STEPS)
                    : new Candidate.Iteration(WARM, countedSteps, 0));

    assertWarm(measure(60, candidate));
  }

  @Test
  void runsPlainCodeOftenEnoughForTheJitToNoticeIt() {
    assertWarm(measure(60, candidate(members -> iteration(clock.members < 2000 ? COLD : WARM, 0))));
  }

  @Test
  void followsARateThatCreepsUp() {
    assertWarm(
        measure(
            60,
            candidate(members -> iteration(Math.min(WARM, 5000 * Math.exp(4 * clock.now)), 0))));
  }

  @Test
  void doesNotTakeARunsSetUpForAColdKernel() {
    assertWarm(measure(60, candidate(members -> iteration(WARM, 5e6 / members))));
    assertThat(clock.now).isLessThan(0.3);
  }

  @Test
  void reportsCodeThatAllocatesForGood() {
    assertWarm(measure(60, candidate(members -> iteration(WARM, 2000 * STEPS))));
  }

  @Test
  void warmsUpAgainWhenAnotherCandidateUndoesTheCompiledCode() {
    double[] coldUntil = {0};
    clock.compiling = () -> clock.now < coldUntil[0];
    Candidate victim = candidate(members -> iteration(clock.now < coldUntil[0] ? COLD : WARM, 0));
    long[] iterations = {0};
    Candidate other =
        external(
            members -> {
              // Its second timed iteration, after one to size the iterations.
              coldUntil[0] = ++iterations[0] == 3 ? clock.now + 3 : coldUntil[0];
              return iteration(WARM, 0);
            });

    assertWarm(new InterleavedBenchmark(60, clock).run(List.of(victim, other), ITERATION).get(0));
    assertThat(clock.now).isGreaterThan(3);
  }

  @Test
  void oneThatStaysColdHasNoFigureAndIsInNoRatio() {
    clock.compiling = () -> true;
    List<Candidate> candidates =
        List.of(candidate(members -> iteration(COLD, 0)), external(members -> iteration(WARM, 0)));

    List<InterleavedBenchmark.Result> results =
        new InterleavedBenchmark(5, clock).run(candidates, ITERATION);

    assertThat(results.get(0).median(Candidate.Iteration::membersPerSecond)).isNaN();
    assertThat(results.get(0).ratioTo(results.get(1))).isNaN();
    assertThat(results.get(1).ratioTo(results.get(0))).isNaN();
    assertWarm(results.get(1));
  }

  @Test
  void allRunsShareOneLimitAndWarmCodeNeedsNoneOfIt() {
    clock.compiling = () -> true;
    InterleavedBenchmark benchmark = new InterleavedBenchmark(5, clock);
    for (int i = 0; i < 3; i++) {
      assertThat(
              benchmark
                  .run(List.of(candidate(members -> iteration(COLD, 0))), ITERATION)
                  .get(0)
                  .iterations())
          .isEmpty();
    }
    assertThat(clock.now).isBetween(5.0, 6.0);

    clock.compiling = () -> false;
    assertWarm(benchmark.run(List.of(candidate(members -> iteration(WARM, 0))), ITERATION).get(0));
  }

  private static void assertWarm(InterleavedBenchmark.Result result) {
    assertThat(result.iterations())
        .extracting(Candidate.Iteration::membersPerSecond)
        .containsExactly(WARM, WARM, WARM, WARM, WARM);
  }

  private InterleavedBenchmark.Result measure(double maxWarmUp, Candidate candidate) {
    return new InterleavedBenchmark(maxWarmUp, clock).run(List.of(candidate), ITERATION).get(0);
  }

  private static Candidate.Iteration iteration(double rate, double bytesPerMember) {
    return new Candidate.Iteration(rate, STEPS, bytesPerMember);
  }

  private Candidate candidate(Behaviour behaviour) {
    return new Candidate("fake", () -> 0, members -> run(behaviour, members), true);
  }

  private Candidate external(Behaviour behaviour) {
    return new Candidate("fake.c", () -> 0, members -> run(behaviour, members), false);
  }

  private Candidate.Iteration run(Behaviour behaviour, long members) {
    Candidate.Iteration iteration = behaviour.iteration(members);
    clock.now += members / iteration.membersPerSecond();
    clock.members += members;
    return iteration;
  }
}
