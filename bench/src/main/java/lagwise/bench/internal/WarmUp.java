package lagwise.bench.internal;

import java.util.ArrayList;
import java.util.List;
import lagwise.bench.internal.Candidate.Iteration;

/**
 * Warms one candidate up, and keeps only the iterations that were timed on compiled code.
 *
 * <p>A constant rate does not prove that the code is compiled: Vector API code is uniformly slow
 * while the JIT works on it, and also before it has been called often enough to be queued. So a
 * candidate is warm only after a steady period, in which its rate does not rise, the JIT is idle,
 * and enough steps are taken for every kernel to reach the compilation threshold.
 */
final class WarmUp {

  /** A shorter iteration would mostly time its set-up, and is below the JIT clock's resolution. */
  private static final double MIN_ITERATION_SECONDS = 0.01;

  /** A candidate's own time for warming up, in iterations. After that it uses the shared budget. */
  private static final int OWN_ITERATIONS = 40;

  /** The least length of the steady period, in iterations. */
  private static final int STEADY_ITERATIONS = 4;

  /** The factor by which the rate must grow to count as rising. */
  private static final double MIN_RISE = 1.1;

  /** The JIT never quite stops, so it counts as idle up to this fraction of an iteration's time. */
  private static final double MAX_IDLE_FRACTION = 0.1;

  /** The JIT compiles a method after some 5,000 calls, and a call steps up to 32 members. */
  private static final double STEADY_STEPS = 250_000;

  /** Allocation suggests a kernel that is not compiled, perhaps one that few steps call. */
  private static final double STEADY_STEPS_IF_ALLOCATING = 5_000_000;

  /** For a candidate that does not count its steps. */
  private static final double ASSUMED_STEPS_PER_MEMBER = 100;

  /** The seconds of warm-up that all candidates together have left beyond their own. */
  static final class Budget {
    private double seconds;

    Budget(double seconds) {
      this.seconds = seconds;
    }
  }

  /** An iteration, and what the JIT did meanwhile. */
  private record Sample(Iteration iteration, long members, double seconds, boolean jitWasIdle) {
    double stepsPerMember() {
      double counted = iteration.stepsPerMember();
      return Double.isNaN(counted) ? ASSUMED_STEPS_PER_MEMBER : counted;
    }

    boolean allocates() {
      return iteration.bytesPerMember() / stepsPerMember() > Candidate.COLD_BYTES_PER_STEP;
    }
  }

  private final Candidate candidate;
  private final Clock clock;
  private final Budget shared;
  private final double iterationSeconds;
  private final List<Iteration> iterations = new ArrayList<>();
  private double ownSecondsLeft;
  private double rate;
  private double elapsed;
  private double lastRiseTime;
  private boolean timedOut;

  WarmUp(Candidate candidate, double iterationSeconds, Clock clock, Budget shared) {
    this.candidate = candidate;
    this.clock = clock;
    this.shared = shared;
    this.iterationSeconds = iterationSeconds;
    ownSecondsLeft = OWN_ITERATIONS * iterationSeconds;
  }

  /** Runs the candidate until it is warm, or until the time for that is spent. */
  void runUntilWarm() {
    if (!candidate.needsWarmUp()) {
      rate = candidate.run(8L * candidate.memberMultiple()).membersPerSecond();
      lastRiseTime = Double.NaN;
      return;
    }
    double steadySince = elapsed;
    double steadySteps = 0;
    double nextSeconds = iterationSeconds / 3;
    while (ownSecondsLeft > 0 || shared.seconds > 0) {
      Sample sample = sample(nextSeconds);
      boolean rose = updateRate(sample.iteration.membersPerSecond());
      spend(sample.seconds);
      boolean steady = sample.jitWasIdle && !rose;
      steadySince = steady ? steadySince : elapsed;
      steadySteps = steady ? steadySteps + sample.members * sample.stepsPerMember() : 0;
      if (elapsed - steadySince >= STEADY_ITERATIONS * iterationSeconds
          && steadySteps >= (sample.allocates() ? STEADY_STEPS_IF_ALLOCATING : STEADY_STEPS)) {
        return;
      }
      // A longer iteration dilutes what the set-up allocates, but not what a cold kernel does.
      boolean lengthen = sample.allocates() && sample.jitWasIdle;
      nextSeconds = lengthen ? Math.min(1, 2 * sample.seconds) : iterationSeconds / 3;
    }
    timedOut = true;
  }

  /**
   * Times one iteration during which the JIT is idle. Another candidate can deoptimize code that
   * the two share, and this one is then warmed up again.
   */
  void timeWarmIteration() {
    while (!timedOut) {
      Sample sample = sample(iterationSeconds);
      if (sample.jitWasIdle || !candidate.needsWarmUp()) {
        iterations.add(sample.iteration);
        return;
      }
      spend(sample.seconds);
      runUntilWarm();
    }
  }

  InterleavedBenchmark.Result result() {
    return timedOut
        ? new InterleavedBenchmark.Result(candidate, Double.NaN, List.of())
        : new InterleavedBenchmark.Result(candidate, lastRiseTime, List.copyOf(iterations));
  }

  private Sample sample(double targetSeconds) {
    double targetMembers = rate * Math.max(MIN_ITERATION_SECONDS, targetSeconds);
    int multiple = candidate.memberMultiple();
    long members = multiple * Math.max(1, Math.round(targetMembers / multiple));
    double start = clock.seconds();
    double compiled = clock.compiledSeconds();
    Iteration iteration = candidate.run(members);
    boolean compiling = clock.isCompiling();
    double seconds = clock.seconds() - start;
    boolean idle = !compiling && clock.compiledSeconds() - compiled <= MAX_IDLE_FRACTION * seconds;
    return new Sample(iteration, members, seconds, idle);
  }

  /** Returns whether the rate rose. It is stored only then, so that small rises accumulate. */
  private boolean updateRate(double latest) {
    boolean rose = latest > MIN_RISE * rate;
    if (rose) {
      rate = latest;
      lastRiseTime = elapsed;
    }
    return rose;
  }

  private void spend(double seconds) {
    double own = Math.min(seconds, ownSecondsLeft);
    ownSecondsLeft -= own;
    shared.seconds -= seconds - own;
    elapsed += seconds;
  }
}
