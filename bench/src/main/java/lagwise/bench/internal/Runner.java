package lagwise.bench.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * One contender in a race, whose laps count only once its code is compiled.
 *
 * <p>A steady rate is no proof of that: cold vector code is steadily slow while the JIT works on
 * it, and also before it has run often enough to be queued. So a contender is warm only after a
 * calm stretch, in which its rate does not rise, the JIT is idle, and enough steps are taken to
 * bring any kernel to the JIT's notice.
 */
final class Runner {
  private static final int MIN_MEMBERS = 32;

  /** A shorter lap would time a run's set-up, and is too short for the JIT's own clock. */
  private static final double SHORTEST_LAP = 0.01;

  /** So many laps' time of warming up is a contender's own. More comes from the race's reserve. */
  private static final int OWN_LAPS = 40;

  private static final int CALM_LAPS = 4;
  private static final double RISE = 1.1;

  /** The JIT never quite stops, so it counts as idle up to this share of a lap. */
  private static final double IDLE_SHARE = 0.1;

  /** The JIT takes up a method after some 5,000 calls, and a call steps up to 32 members. */
  private static final double CALM_STEPS = 250_000;

  /** Allocation betrays a cold kernel, perhaps one that few steps call. */
  private static final double CALM_STEPS_IF_ALLOCATING = 5_000_000;

  /** For a contender that does not count its steps. */
  private static final double ASSUMED_STEPS_PER_MEMBER = 100;

  private record Watched(Contender.Lap lap, long members, double seconds, boolean jitWasIdle) {
    double stepsPerMember() {
      return Double.isNaN(lap.stepsPerMember()) ? ASSUMED_STEPS_PER_MEMBER : lap.stepsPerMember();
    }

    boolean allocates() {
      return lap.bytesPerMember() / stepsPerMember() > Contender.COLD_BYTES_PER_STEP;
    }
  }

  private final Contender contender;
  private final Clock clock;
  private final Race.Reserve reserve;
  private final double lapSeconds;
  private final List<Contender.Lap> laps = new ArrayList<>();
  private double ownSecondsLeft;
  private double rate;
  private double waited;
  private double lastRise;
  private boolean gaveUp;

  Runner(Contender contender, double lapSeconds, Clock clock, Race.Reserve reserve) {
    this.contender = contender;
    this.clock = clock;
    this.reserve = reserve;
    this.lapSeconds = lapSeconds;
    ownSecondsLeft = OWN_LAPS * lapSeconds;
  }

  /** Runs until the contender is warm, or gives it up when the time for that is spent. */
  void warmUp() {
    if (!contender.compilesWhileRunning()) {
      rate = contender.lap().apply(8 * MIN_MEMBERS).membersPerSecond();
      lastRise = Double.NaN;
      return;
    }
    double calmSince = waited;
    double calmSteps = 0;
    double nextLap = lapSeconds / 3;
    while (ownSecondsLeft > 0 || reserve.isLeft()) {
      Watched run = watch(nextLap);
      boolean rose = noteRate(run.lap.membersPerSecond());
      spend(run.seconds);
      boolean calm = run.jitWasIdle && !rose;
      calmSince = calm ? calmSince : waited;
      calmSteps = calm ? calmSteps + run.members * run.stepsPerMember() : 0;
      if (waited - calmSince >= CALM_LAPS * lapSeconds
          && calmSteps >= (run.allocates() ? CALM_STEPS_IF_ALLOCATING : CALM_STEPS)) {
        return;
      }
      // A longer lap spreads what its set-up allocates over more steps, but not what a kernel does.
      nextLap = run.allocates() && run.jitWasIdle ? Math.min(1, 2 * run.seconds) : lapSeconds / 3;
    }
    gaveUp = true;
  }

  /**
   * Times one lap. Another contender can undo compiled code that they share, and so the warm-up.
   */
  void timeLap() {
    while (!gaveUp) {
      Watched run = watch(lapSeconds);
      if (run.jitWasIdle || !contender.compilesWhileRunning()) {
        laps.add(run.lap);
        return;
      }
      spend(run.seconds);
      warmUp();
    }
  }

  Race.Result result() {
    return gaveUp
        ? new Race.Result(contender, Double.NaN, List.of())
        : new Race.Result(contender, lastRise, List.copyOf(laps));
  }

  private Watched watch(double wantedSeconds) {
    long members = membersFor(wantedSeconds);
    double start = clock.seconds();
    double compiled = clock.compiledSeconds();
    Contender.Lap lap = contender.lap().apply(members);
    boolean compiling = clock.isCompiling();
    double seconds = clock.seconds() - start;
    return new Watched(
        lap,
        members,
        seconds,
        !compiling && clock.compiledSeconds() - compiled <= IDLE_SHARE * seconds);
  }

  /** Returns whether the rate rose. Small rises add up, since only a rise moves the mark. */
  private boolean noteRate(double now) {
    boolean rose = now > RISE * rate;
    if (rose) {
      rate = now;
      lastRise = waited;
    }
    return rose;
  }

  private void spend(double seconds) {
    double own = Math.min(seconds, ownSecondsLeft);
    ownSecondsLeft -= own;
    reserve.take(seconds - own);
    waited += seconds;
  }

  private long membersFor(double seconds) {
    double wanted = rate * Math.max(SHORTEST_LAP, seconds);
    return MIN_MEMBERS * Math.max(1, Math.round(wanted / MIN_MEMBERS));
  }
}
