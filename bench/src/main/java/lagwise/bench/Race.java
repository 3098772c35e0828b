package lagwise.bench;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import lagwise.bench.WorkPrecision.Point;
import lagwise.bench.internal.Candidate;
import lagwise.bench.internal.Contest;
import lagwise.bench.internal.InterleavedBenchmark;
import lagwise.bench.internal.InterleavedBenchmark.Result;
import lagwise.bench.internal.PeerSession;
import lagwise.bench.internal.Workload;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Times Lagwise's methods and the peers on one contest, in turn, at one tolerance after another.
 */
final class Race implements AutoCloseable {
  private static final int LEVELS = 9;
  private static final int FIRST_RTOL_DIGITS = 3;
  private static final int FIRST_FIXED_STEPS = 50;

  /** About how long a whole sweep takes with its warm-ups, in iterations. */
  private static final double TOTAL_ITERATIONS = 500;

  /** A method is not tightened further once a member takes this fraction of an iteration. */
  private static final double MAX_MEMBER_FRACTION = 0.01;

  /** In a race of whole passes it goes on at least until a pass takes this many seconds. */
  private static final double MIN_LAST_PASS_SECONDS = 0.1;

  /** Fewer members than this leave most lanes of a vector empty. */
  private static final int MIN_VECTOR_MEMBERS = 8;

  private final Contest contest;
  private final InterleavedBenchmark benchmark;
  private final boolean inPasses;
  private final List<Diagnostic> diagnostics;
  private final List<Entrant> entrants = new ArrayList<>();
  private final List<Point> points = new ArrayList<>();

  /**
   * Takes the list to add warnings to.
   *
   * @param inPasses whether each call of Lagwise solves just the contest's members, as a peer's
   *     does; otherwise they are repeated to fill an iteration
   */
  Race(
      Contest contest,
      List<Peer> peers,
      boolean inPasses,
      InterleavedBenchmark benchmark,
      List<Diagnostic> diagnostics) {
    require(
        peers.stream().map(Peer::name).distinct().count() == peers.size(),
        "two peers have the same name");
    this.contest = contest;
    this.benchmark = benchmark;
    this.inPasses = inPasses;
    this.diagnostics = diagnostics;
    peers.forEach(peer -> entrants.add(new Entrant(peer)));
  }

  /** Goes from loose to tight, with atol this many digits below rtol. */
  void sweep(List<Method> methods, int atolDigits, double seconds) {
    double iterationSeconds = seconds / TOTAL_ITERATIONS;
    double maxMemberSeconds =
        Math.max(
            MAX_MEMBER_FRACTION * iterationSeconds,
            inPasses ? MIN_LAST_PASS_SECONDS / contest.members() : 0);
    List<Method> remaining = methods;
    for (int level = 0; level < LEVELS; level++) {
      int digits = FIRST_RTOL_DIGITS + level;
      SolverSettings tolerances =
          SolverSettings.defaults()
              .withThreads(1)
              .withRtol(Double.parseDouble("1e-" + digits))
              .withAtol(Double.parseDouble("1e-" + (digits + atolDigits)));
      Times times = contest.workload().times();
      double step = Math.scalb((times.until() - times.from()) / FIRST_FIXED_STEPS, -level);
      SolverSettings fixed = SolverSettings.defaults().withThreads(1).withStep(step);
      List<SolverSettings> own =
          remaining.stream()
              .map(method -> (method.isAdaptive() ? tolerances : fixed).withMethod(method))
              .toList();
      remaining =
          time(own, tolerances, (level == 0 ? 2 : 0.5) * iterationSeconds, seconds / LEVELS)
              .stream()
              .filter(point -> 1 / point.membersPerSecond() < maxMemberSeconds)
              .map(point -> point.settings().method())
              .toList();
    }
  }

  /** Times these settings beside the peers. Each peer runs once, and again while it has time. */
  List<Point> time(
      List<SolverSettings> own,
      SolverSettings tolerances,
      double iterationSeconds,
      double peerSeconds) {
    List<List<Candidate>> paths = own.stream().map(this::paths).toList();
    List<Trial> trials =
        entrants.stream()
            .filter(Entrant::goesOn)
            .map(entrant -> new Trial(entrant, tolerances, peerSeconds))
            .toList();
    List<Result> results =
        benchmark.run(
            paths.stream().flatMap(List::stream).toList(),
            iterationSeconds,
            () -> trials.forEach(Trial::runIfDue));
    trials.forEach(trial -> trial.entrant.points.add(trial.point()));
    List<Point> timed = new ArrayList<>();
    for (int i = 0, next = 0; i < own.size(); next += paths.get(i++).size()) {
      Result first = results.get(next);
      Workload plain = contest.workload().with(own.get(i)).with(Vectors.OFF);
      timed.add(
          new Point(
              own.get(i),
              plain.model().hasNoise()
                  ? Double.NaN
                  : contest.error(plain.values(contest.members())),
              first.median(Candidate.Iteration::membersPerSecond),
              paths.get(i).size() == 1 ? Double.NaN : first.ratioTo(results.get(next + 1)),
              first.minRate(),
              first.maxRate()));
    }
    points.addAll(timed);
    return timed;
  }

  WorkPrecision result() {
    List<Peer.Point> ofPeers = new ArrayList<>();
    for (Entrant entrant : entrants) {
      ofPeers.addAll(entrant.points);
      entrant.points.stream()
          .filter(
              point ->
                  point.status() != Peer.Status.OK && point.status() != Peer.Status.UNSUPPORTED)
          .findFirst()
          .map(
              point ->
                  Code.PEER_FAILED.of(
                      "{peer} has no result for {problem} at rtol {rtol}: {}",
                      point.name(),
                      contest.name(),
                      point.rtol(),
                      point.note()))
          .ifPresent(diagnostics::add);
    }
    List<Point> byMethod =
        points.stream().sorted(Comparator.comparing(point -> point.settings().method())).toList();
    return new WorkPrecision(byMethod, ofPeers, diagnostics);
  }

  @Override
  public void close() {
    entrants.forEach(entrant -> entrant.session.close());
  }

  /** The vector path is timed beside scalar loops, unless vectors are off or of no use. */
  private List<Candidate> paths(SolverSettings settings) {
    boolean isPlain =
        settings.vectors() == Vectors.OFF || (inPasses && contest.members() < MIN_VECTOR_MEMBERS);
    return (isPlain ? Stream.of(Vectors.OFF) : Stream.of(Vectors.ON, Vectors.OFF))
        .map(path -> contest.workload().with(settings).with(path))
        .map(
            run ->
                inPasses
                    ? Candidate.inPasses(run, contest.members())
                    : Candidate.of("", run, () -> Double.NaN))
        .toList();
  }

  /** A peer and its points so far. */
  private final class Entrant {
    final String name;
    final PeerSession session;
    final List<Peer.Point> points = new ArrayList<>();

    Entrant(Peer peer) {
      name = peer.name();
      session = new PeerSession(peer, contest, diagnostics::add);
    }

    /** A tighter tolerance may cure a failure, but not these two. */
    boolean goesOn() {
      return points.stream()
          .map(Peer.Point::status)
          .noneMatch(status -> status == Peer.Status.TIMEOUT || status == Peer.Status.UNSUPPORTED);
    }
  }

  /** A peer's runs at one tolerance. Every run is checked, and one failure fails the point. */
  private final class Trial {
    final Entrant entrant;
    private final SolverSettings tolerances;
    private final List<Double> rates = new ArrayList<>();
    private double secondsLeft;
    private double error;
    private Peer.Status status = Peer.Status.OK;
    private String note = "";
    private boolean timesItself = true;

    Trial(Entrant entrant, SolverSettings tolerances, double seconds) {
      this.entrant = entrant;
      this.tolerances = tolerances;
      secondsLeft = seconds;
    }

    void runIfDue() {
      if (status != Peer.Status.OK || secondsLeft <= 0) {
        return;
      }
      long start = System.nanoTime();
      PeerSession.Run run = entrant.session.run(tolerances.rtol(), tolerances.atol());
      secondsLeft -= (System.nanoTime() - start) * 1e-9;
      status = run.status();
      note = run.note();
      timesItself &= run.timesItself();
      error = status == Peer.Status.OK ? Math.max(error, contest.error(run.values())) : Double.NaN;
      rates.add(contest.members() / run.seconds());
    }

    Peer.Point point() {
      List<Double> sorted =
          status == Peer.Status.OK ? rates.stream().sorted().toList() : List.of(Double.NaN);
      return new Peer.Point(
          entrant.name,
          tolerances.rtol(),
          tolerances.atol(),
          status,
          error,
          sorted.get(sorted.size() / 2),
          sorted.get(0),
          sorted.get(sorted.size() - 1),
          timesItself,
          note);
    }
  }
}
