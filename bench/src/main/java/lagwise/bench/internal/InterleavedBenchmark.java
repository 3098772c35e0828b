package lagwise.bench.internal;

import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.bench.internal.Candidate.Iteration;

/**
 * Times several candidates in rounds of one iteration each, so that a change in the machine's load
 * affects them all alike.
 */
public final class InterleavedBenchmark {
  private static final int ROUNDS = 5;

  /**
   * One candidate's timed iterations, by round. If it never warmed up there are none, and every
   * statistic is NaN.
   *
   * @param warmUpSeconds how long it took to come within a tenth of its final rate
   */
  public record Result(Candidate candidate, double warmUpSeconds, List<Iteration> iterations) {
    public double median(ToDoubleFunction<Iteration> quantity) {
      return InterleavedBenchmark.median(iterations.stream().mapToDouble(quantity));
    }

    /** Returns whether a {@linkplain Candidate#surviving program failed} in any round. */
    public boolean failed() {
      return rates().anyMatch(Double::isNaN);
    }

    public double minRate() {
      return rates().min().orElse(Double.NaN);
    }

    public double maxRate() {
      return rates().max().orElse(Double.NaN);
    }

    /** Returns the median over the rounds of this candidate's rate divided by the other's. */
    public double ratioTo(Result other) {
      double[] own = rates().toArray();
      double[] others = other.rates().toArray();
      return InterleavedBenchmark.median(
          IntStream.range(0, Math.min(own.length, others.length))
              .mapToDouble(round -> own[round] / others[round]));
    }

    private DoubleStream rates() {
      return iterations.stream().mapToDouble(Iteration::membersPerSecond);
    }
  }

  private final Clock clock;
  private final WarmUp.Budget sharedBudget;

  /** Takes the seconds of extra warm-up that all later calls of {@link #run} may use in total. */
  public InterleavedBenchmark(double maxWarmUp) {
    this(maxWarmUp, new JvmClock());
  }

  InterleavedBenchmark(double maxWarmUp, Clock clock) {
    require(maxWarmUp >= 0, "the longest warm-up must be 0 or more, but is " + maxWarmUp);
    this.clock = clock;
    sharedBudget = new WarmUp.Budget(maxWarmUp);
  }

  /** Returns the duration of a benchmark, if it is positive. */
  public static double requirePositive(double seconds) {
    require(seconds > 0, "the time to take must be positive, but is " + seconds);
    return seconds;
  }

  /** Warms the candidates up and times them, in iterations of about the given length. */
  public List<Result> run(List<Candidate> candidates, double iterationSeconds) {
    return run(candidates, iterationSeconds, () -> {});
  }

  /** Does the same, and gives others a turn at the end of each round. */
  public List<Result> run(List<Candidate> candidates, double iterationSeconds, Runnable others) {
    List<WarmUp> warmUps =
        candidates.stream()
            .map(candidate -> new WarmUp(candidate, iterationSeconds, clock, sharedBudget))
            .toList();
    warmUps.forEach(WarmUp::runUntilWarm);
    for (int round = 0; round < ROUNDS; round++) {
      warmUps.forEach(WarmUp::timeWarmIteration);
      others.run();
    }
    return warmUps.stream().map(WarmUp::result).toList();
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[sorted.length / 2];
  }
}
