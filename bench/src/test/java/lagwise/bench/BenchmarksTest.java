package lagwise.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.bench.internal.Candidate;
import lagwise.bench.internal.ExternalPrograms;
import lagwise.bench.internal.InterleavedBenchmark;
import lagwise.bench.internal.Workload;
import lagwise.bench.internal.Workloads;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.ComputationException;
import lagwise.solver.Method;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BenchmarksTest {
  @Test
  void theHeadlineIsAsAccurateAsTheYardstick() {
    Workload headline = Workloads.headline().with(Vectors.OFF);

    assertThat(
            Workload.error(
                headline.values(Workloads.REFERENCE_MEMBERS), Workloads.headlineReference()))
        .isLessThanOrEqualTo(3.3e-7);
  }

  @Test
  void theTightWorkloadIsAsAccurateAsTheYardstick() {
    Workload tight = Workloads.tight().with(Vectors.OFF);

    assertThat(
            Workload.error(
                tight.values(Workloads.REFERENCE_MEMBERS), Workloads.headlineReference()))
        .isLessThanOrEqualTo(3.4e-10);
  }

  /** On plain loops this holds however far the JIT has got. JMH shows it for vectors. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  void moreMembersAllocateNoMore(boolean withEvents) {
    Workload plain = Workloads.headline().with(Vectors.OFF);
    Candidate solver =
        Candidate.of(
            "", withEvents ? Workloads.withLockdown(plain, true) : plain, 0, () -> new double[0]);
    var unused = solver.run(6000);

    double few = 2000 * solver.run(2000).bytesPerMember();
    double many = 6000 * solver.run(6000).bytesPerMember();

    // The smallest object takes 16 bytes.
    assertThat((many - few) / 4000).isLessThan(16);
  }

  @Test
  void oneMemberInAHundredBlowsUp() {
    List<Long> failed = new ArrayList<>();

    Workloads.withBlowUps(Workloads.headline())
        .run(
            200,
            batch ->
                IntStream.range(0, batch.size())
                    .filter(i -> batch.status(i).isFailure())
                    .forEach(i -> failed.add(batch.first() + i)));

    assertThat(failed).containsExactly(99L, 199L);
  }

  @Test
  void theYardstickThatIsShippedHasItsKnownError() {
    try (ExternalPrograms programs = new ExternalPrograms(note -> {})) {
      Optional<Candidate> yardstick = programs.yardstick(1e-6);
      assumeTrue(yardstick.isPresent(), "gcc is not installed");

      assertThat(yardstick.get().error().getAsDouble()).isBetween(3.1e-7, 3.3e-7);
      assertThat(yardstick.get().run(32).stepsPerMember()).isBetween(150.0, 200.0);
    }
  }

  /** The variance's standard error is 0.0037. */
  @Test
  @Tag("slow")
  void theLoopInCSolvesTheLangevinEquation() {
    try (ExternalPrograms programs = new ExternalPrograms(note -> {})) {
      Optional<Candidate> loop = programs.langevin();
      assumeTrue(loop.isPresent(), "gcc is not installed");

      assertThat(Workloads.langevinVariance()).isCloseTo(0.26254409407, within(1e-10));
      assertThat(loop.get().error().getAsDouble()).isLessThan(4 * 0.0037);
    }
  }

  @Test
  void moreStepsWithNoiseAllocateNoMore() {
    Workload plain = Workloads.langevin().with(Vectors.OFF);
    Candidate solver = Candidate.of("", plain, () -> 0);
    var unused = solver.run(256);

    double few = 256 * solver.run(256).bytesPerMember();
    double many = 768 * solver.run(768).bytesPerMember();

    assertThat((many - few) / 512 / 5000).isLessThan(0.05);
  }

  @Test
  @Tag("slow")
  void thePeerThatIsShippedHasItsKnownError() {
    try (ExternalPrograms programs = new ExternalPrograms(note -> {})) {
      Optional<Candidate> peer = programs.deSolve();
      assumeTrue(peer.isPresent(), "R with deSolve is not installed");

      assertThat(peer.get().error().getAsDouble()).isBetween(2e-7, 4e-7);
    }
  }

  @Test
  @Tag("slow")
  void theStiffPeerIsAskedForNoMoreAccuracyThanLagwiseGives() {
    try (ExternalPrograms programs = new ExternalPrograms(note -> {})) {
      Optional<Candidate> peer = programs.stiffDeSolve();
      assumeTrue(peer.isPresent(), "R with deSolve is not installed");
      Workload layers = Workloads.stiffLayers().with(Vectors.OFF);
      double[] values =
          layers
              .with(layers.settings().withMethod(Method.STIFF))
              .values(Workloads.REFERENCE_MEMBERS);
      double ours = Workload.error(values, Workloads.stiffLayersReference());

      assertThat(peer.get().error().getAsDouble()).isBetween(ours, 4 * ours);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "110, 100, NaN, SAME",
    "130, 100, NaN, FASTER",
    "70, 100, NaN, SLOWER",
    "70, 60, NaN, SAME",
    "50, 100, 2, SAME",
    "100, 100, 1, SLOWER"
  })
  void aComparisonAllowsForNoiseAndForTheMachine(
      double rate, double earlierLow, double versusYardstick, BenchmarkRun.Verdict verdict) {
    BenchmarkRun earlier = BenchmarkRun.onThisMachine(List.of(timing(100, earlierLow, 2)));

    assertThat(
            earlier
                .compare(timing(rate, rate, versusYardstick), BenchmarkRun.DEFAULT_MARGIN)
                .orElseThrow()
                .verdict())
        .isEqualTo(verdict);
  }

  @Test
  void candidatesAlternateAndRatiosAreTakenWithinRounds() {
    List<String> order = new ArrayList<>();
    List<Candidate> candidates = new ArrayList<>();
    for (String name : List.of("a", "bbb")) {
      candidates.add(
          new Candidate(
              name,
              () -> 0,
              members -> {
                order.add(name);
                // The machine slows down from round to round.
                int round = (order.size() + 1) / 2;
                return new Candidate.Iteration(1000.0 * name.length() / round, 1, 0);
              },
              false));
    }

    List<InterleavedBenchmark.Result> results = new InterleavedBenchmark(0).run(candidates, 1);

    assertThat(String.join("", order)).matches("(abbb){6}");
    assertThat(results.get(1).ratioTo(results.get(0))).isCloseTo(3, within(1e-12));
  }

  private static Timing timing(double rate, double low, double versusYardstick) {
    return new Timing("w", "c", rate, low, rate, 0, versusYardstick, 1, 1, 1, 0, 0);
  }

  @Test
  void aProgramThatFailsIsNotedOnceAndStopsNoOther() {
    List<Diagnostic> notes = new ArrayList<>();
    Candidate broken =
        new Candidate(
            "broken.c",
            () -> 0,
            members -> {
              throw new ComputationException("crashed");
            },
            false);
    Candidate sound =
        new Candidate("sound.c", () -> 0, members -> new Candidate.Iteration(5, 1, 0), false);
    assertThat(new InterleavedBenchmark(0).run(List.of(broken.surviving(notes::add), sound), 0.01))
        .map(InterleavedBenchmark.Result::failed)
        .containsExactly(true, false);
    assertThat(notes).map(Diagnostic::text).containsExactly("broken.c failed: crashed");
  }

  @Test
  @Tag("slow")
  void theNetworkIsTheOneThatTheCProgramSolves() {
    assertThat(Workloads.network().values(1)[0])
        .isCloseTo(Workloads.networkReference()[0], within(1e-10));
  }
}
