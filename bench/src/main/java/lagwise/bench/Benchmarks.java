package lagwise.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import lagwise.bench.internal.Candidate;
import lagwise.bench.internal.Candidate.Iteration;
import lagwise.bench.internal.ExternalPrograms;
import lagwise.bench.internal.InterleavedBenchmark;
import lagwise.bench.internal.InterleavedBenchmark.Result;
import lagwise.bench.internal.StandardSuite;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;

/**
 * Times the standard workloads with and without vectors, beside hand-written C and R's deSolve
 * where those can be built.
 *
 * <pre>{@code
 * BenchmarkRun run = Benchmarks.run(List.of("mackey-glass"), 1, 10, note -> {});
 * for (Timing timing : run.timings()) {
 *   System.out.println(timing.candidate() + ": " + timing.membersPerSecond());
 * }
 * }</pre>
 */
public final class Benchmarks {
  /** The seconds that a benchmark may by default wait for the JIT, beyond its own duration. */
  public static final int DEFAULT_MAX_WARM_UP = 120;

  /** About how long one candidate takes with its warm-up, in iterations. */
  private static final double ITERATIONS_EACH = 15;

  private static final double MAX_ITERATION_SECONDS = 2;

  private Benchmarks() {}

  /** Returns the names of the standard workloads. */
  public static List<String> names() {
    return StandardSuite.NAMES;
  }

  /**
   * Times the named workloads.
   *
   * @param seconds about how long to take in all
   * @param maxWarmUp how many seconds more it may wait for the JIT
   * @param notes is told what is being timed, and what is skipped and why
   * @throws BadInputException if a name is unknown, {@code seconds} is not positive, or {@code
   *     maxWarmUp} is negative
   */
  public static BenchmarkRun run(
      List<String> names, double seconds, double maxWarmUp, Consumer<Diagnostic> notes) {
    InterleavedBenchmark benchmark = new InterleavedBenchmark(maxWarmUp);
    try (ExternalPrograms programs = new ExternalPrograms(notes)) {
      StandardSuite suite = new StandardSuite(programs);
      Map<String, List<Candidate>> workloads = new LinkedHashMap<>();
      names.forEach(
          name ->
              workloads.put(
                  name, suite.candidates(name).stream().map(one -> one.surviving(notes)).toList()));
      String note = "the vector rows ran on plain loops: {}";
      suite.whyNoVectors().ifPresent(why -> notes.accept(Code.NOTE.of(note, why)));
      int count = workloads.values().stream().mapToInt(List::size).sum();
      double secondsEach = InterleavedBenchmark.requirePositive(seconds) / count;
      double iterationSeconds = Math.min(MAX_ITERATION_SECONDS, secondsEach / ITERATIONS_EACH);
      List<Timing> timings = new ArrayList<>();
      workloads.forEach(
          (name, candidates) -> {
            notes.accept(Code.NOTE.of("timing {workload}", name));
            List<Result> results =
                benchmark.run(candidates, iterationSeconds).stream()
                    .filter(result -> !result.failed())
                    .toList();
            results.forEach(result -> timings.add(timing(name, result, results)));
          });
      return BenchmarkRun.onThisMachine(timings);
    }
  }

  private static Timing timing(String workload, Result result, List<Result> all) {
    return new Timing(
        workload,
        result.candidate().name(),
        result.median(Iteration::membersPerSecond),
        result.minRate(),
        result.maxRate(),
        result.candidate().error().getAsDouble(),
        ratio(result, all, name -> name.endsWith(".c")),
        ratio(result, all, "scalar"::equals),
        ratio(result, all, "vector"::equals),
        result.median(one -> 1e9 / one.membersPerSecond() / one.stepsPerMember()),
        result.median(Iteration::bytesPerMember),
        result.warmUpSeconds());
  }

  /** Returns the speed relative to the first candidate whose name matches, or NaN. */
  private static double ratio(Result result, List<Result> all, Predicate<String> isBaseline) {
    return all.stream()
        .filter(other -> isBaseline.test(other.candidate().name()))
        .findFirst()
        .map(result::ratioTo)
        .orElse(Double.NaN);
  }
}
