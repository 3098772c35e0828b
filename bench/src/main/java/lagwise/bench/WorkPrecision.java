package lagwise.bench;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.bench.internal.Contest;
import lagwise.bench.internal.InterleavedBenchmark;
import lagwise.bench.internal.Reference;
import lagwise.bench.internal.Workload;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import lagwise.validation.StandardProblem;

/**
 * A work-precision diagram: error against time for each method on one ensemble.
 *
 * <pre>{@code
 * Ensemble ensemble = Ensemble.of(Model.builtIn("hutchinson")).vary("r", Variation.parse("0.5..1"));
 * WorkPrecision study = WorkPrecision.of(ensemble, 10);
 * study.fastest(1e-6).ifPresent(point -> System.out.println(point.settings().method()));
 * study.figure("Hutchinson").write(Path.of("work.svg"));
 * }</pre>
 */
public final class WorkPrecision {
  private static final int MEMBERS = 256;
  private static final int MAX_CHECKED_NUMBERS = 1 << 22;
  private static final int ATOL_DIGITS = 3;

  /** About how long one point takes with and without vectors, in iterations. */
  private static final double ITERATIONS_FOR_ONE_POINT = 20;

  /**
   * One method at one tolerance or step.
   *
   * @param error the largest error, relative to its column's largest magnitude, against {@code
   *     dop853} at rtol 1e-13; infinite if a member failed that does not fail there, and NaN with
   *     noise
   * @param membersPerSecond on one thread, on the vector path if there is one; NaN if the point is
   *     not {@linkplain #valid valid}
   * @param versusScalar the speed as a multiple of that of scalar loops; NaN unless both were timed
   * @param low the members a second in the slowest round
   * @param high those in the fastest round
   */
  public record Point(
      SolverSettings settings,
      double error,
      double membersPerSecond,
      double versusScalar,
      double low,
      double high) {

    /** Creates a point whose rounds were all alike. */
    public Point(
        SolverSettings settings, double error, double membersPerSecond, double versusScalar) {
      this(settings, error, membersPerSecond, versusScalar, membersPerSecond, membersPerSecond);
    }

    /** Whether it was timed. It is not if the JIT was still at work when the warm-up had to end. */
    public boolean valid() {
      return !Double.isNaN(membersPerSecond);
    }

    /** Returns this point's speed in the form that {@link BenchmarkRun#compare} takes. */
    public Timing timing() {
      String method = settings.method().label();
      double step = settings.step().orElse(Double.NaN);
      return Timing.ofSettings(
          method, settings.rtol(), settings.atol(), step, membersPerSecond, low, high);
    }
  }

  private final List<Point> points;
  private final List<Peer.Point> peerPoints;
  private final List<Diagnostic> diagnostics;

  WorkPrecision(List<Point> points, List<Peer.Point> peerPoints, List<Diagnostic> diagnostics) {
    this.points = points;
    this.peerPoints = List.copyOf(peerPoints);
    this.diagnostics = List.copyOf(diagnostics);
  }

  /**
   * Times the methods on the first members of an ensemble, in about the given time, and up to two
   * minutes more while the JIT compiles them.
   *
   * @throws BadInputException if the model has noise, or a time is out of range
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision of(Ensemble ensemble, double seconds) {
    return of(ensemble, seconds, Benchmarks.DEFAULT_MAX_WARM_UP);
  }

  /**
   * Times the methods on the first members of an ensemble, in about the given time.
   *
   * @param maxWarmUp how many seconds more it may wait for the JIT, in all; after that, a method
   *     whose code is still being compiled ends with a point that is not valid
   * @throws BadInputException if the model has noise, or a time is out of range
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision of(Ensemble ensemble, double seconds, double maxWarmUp) {
    return of(ensemble, seconds, maxWarmUp, List.of());
  }

  /**
   * Times the methods in turn with peers, on the same members, at the same output times, and
   * against a reference that two methods agree on. Each peer adds about the given time again.
   *
   * @throws BadInputException if the model has noise, a time is out of range, or two peers have the
   *     same name
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision of(
      Ensemble ensemble, double seconds, double maxWarmUp, List<Peer> peers) {
    require(
        !ensemble.model().hasNoise(),
        "a model with noise has only one method, so there are none to compare; choose its step by the bias that {} finds",
        Setting.CHECK);
    InterleavedBenchmark.requirePositive(seconds);
    Workload workload = workload(ensemble);
    try (Race race = race(ensemble, workload, maxWarmUp, peers)) {
      Workload switching = workload.with(workload.settings().withSwitchWhenStiff(true));
      boolean isStiff =
          switching.with(Vectors.OFF).run(checkedMembers(ensemble), batch -> {}).stiffMembers() > 0;
      List<Method> methods =
          Stream.of(Method.values())
              .filter(method -> method != Method.HEUN && (method != Method.STIFF || isStiff))
              .toList();
      race.sweep(methods, ATOL_DIGITS, seconds);
      return race.result();
    }
  }

  /**
   * Times single solves of a standard problem in turn with peers, against its known values. The
   * methods are the problem's adaptive ones, and the first of those sets the ratio of atol to rtol.
   *
   * @throws BadInputException if a time is out of range, or two peers have the same name
   */
  public static WorkPrecision of(
      StandardProblem problem, double seconds, double maxWarmUp, List<Peer> peers) {
    InterleavedBenchmark.requirePositive(seconds);
    SolverSettings first = problem.methods().get(0);
    Workload workload =
        new Workload(
            problem.model(), List.of(), (member, target, offset) -> {}, problem.times(), first);
    double[] values = problem.values().stream().mapToDouble(Double::doubleValue).toArray();
    Contest contest = new Contest(problem.name(), workload, 1, values);
    try (Race race =
        new Race(contest, peers, true, new InterleavedBenchmark(maxWarmUp), new ArrayList<>())) {
      List<Method> methods =
          problem.methods().stream()
              .map(SolverSettings::method)
              .filter(Method::isAdaptive)
              .distinct()
              .toList();
      race.sweep(methods, (int) Math.round(Math.log10(first.rtol() / first.atol())), seconds);
      return race.result();
    }
  }

  /**
   * Times just the ensemble's own settings, on one thread, and so takes a model with noise too. The
   * times are as for {@link #of(Ensemble, double, double)}.
   *
   * @throws BadInputException if a time is out of range
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision ofOwnSettings(Ensemble ensemble, double seconds, double maxWarmUp) {
    return ofOwnSettings(ensemble, seconds, maxWarmUp, List.of());
  }

  /**
   * Times the ensemble's own settings in turn with peers, which get its rtol and atol.
   *
   * @throws BadInputException if a time is out of range, two peers have the same name, or there are
   *     peers and the model has noise
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision ofOwnSettings(
      Ensemble ensemble, double seconds, double maxWarmUp, List<Peer> peers) {
    InterleavedBenchmark.requirePositive(seconds);
    boolean hasNoise = ensemble.model().hasNoise();
    require(
        peers.isEmpty() || !hasNoise,
        "a model with noise has no single solution to judge a peer by");
    SolverSettings own = ensemble.settings().withThreads(1);
    try (Race race = race(ensemble, workload(ensemble).with(own), maxWarmUp, peers)) {
      race.time(
          List.of(hasNoise ? own.withMethod(Method.HEUN) : own),
          own,
          seconds / ITERATIONS_FOR_ONE_POINT,
          seconds);
      return race.result();
    }
  }

  private static Race race(
      Ensemble ensemble, Workload workload, double maxWarmUp, List<Peer> peers) {
    InterleavedBenchmark benchmark = new InterleavedBenchmark(maxWarmUp);
    int members = checkedMembers(ensemble);
    requireAnyToFinish(workload, members);
    List<Diagnostic> diagnostics = new ArrayList<>();
    double[] values;
    if (peers.isEmpty()) {
      values = ensemble.model().hasNoise() ? new double[0] : workload.referenceValues(members);
    } else {
      Reference reference = Reference.of(workload, members);
      values = reference.trusted();
      diagnostics.add(
          reference.worst() <= Reference.MAX_UNCERTAINTY
              ? Code.NOTE.of(
                  "the reference is good to {uncertainty:2} of each variable's size",
                  reference.worst())
              : Code.UNTRUSTED_REFERENCE.of(
                  "the reference cannot be trusted at the later times, so the errors leave those out, and say little below {:1}; the model may be chaotic",
                  Reference.MAX_UNCERTAINTY));
    }
    String name =
        ensemble.model().name().replaceFirst(".*[/\\\\]", "").replaceFirst("\\.\\w+$", "");
    return new Race(
        new Contest(name, workload, members, values),
        peers,
        !peers.isEmpty(),
        benchmark,
        diagnostics);
  }

  /** Returns the peers' points, by peer and then from loose to tight. */
  public List<Peer.Point> peerPoints() {
    return peerPoints;
  }

  /** Returns how good the reference of a study with peers is, and which peers failed. */
  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }

  /** Returns the points, by method and then from loose to tight. */
  public List<Point> points() {
    return points;
  }

  /** Returns the fastest valid point whose error is at most this. */
  public Optional<Point> fastest(double error) {
    return points.stream()
        .filter(point -> point.valid() && point.error <= error)
        .max(Comparator.comparingDouble(Point::membersPerSecond));
  }

  /** Draws error against time for the valid points, on logarithmic axes. */
  public Figure figure(String title) {
    return Figure.of(chart(title));
  }

  /** Returns the {@link #figure}'s chart, to be put beside others. */
  public Chart chart(String title) {
    Chart.Builder chart =
        Chart.builder("microseconds per member", "relative error").logX().logY().title(title);
    for (Method method : Method.values()) {
      List<Point> own =
          points.stream()
              .filter(point -> point.valid() && point.settings.method() == method)
              .toList();
      DoubleStream rates = own.stream().mapToDouble(Point::membersPerSecond);
      draw(
          chart.colour(List.of(Method.values()).indexOf(method)),
          method.label(),
          rates,
          own.stream().mapToDouble(Point::error));
    }
    int colour = Method.values().length;
    for (String name : peerPoints.stream().map(Peer.Point::name).distinct().toList()) {
      List<Peer.Point> own =
          peerPoints.stream()
              .filter(point -> point.name().equals(name) && point.status() == Peer.Status.OK)
              .toList();
      String label =
          own.stream().allMatch(Peer.Point::timesItself) ? name : name + " (whole process)";
      DoubleStream rates = own.stream().mapToDouble(Peer.Point::membersPerSecond);
      draw(chart.colour(colour++), label, rates, own.stream().mapToDouble(Peer.Point::error));
    }
    return chart.build();
  }

  private static void draw(
      Chart.Builder chart, String label, DoubleStream rates, DoubleStream errors) {
    double[] x = rates.map(rate -> 1e6 / rate).toArray();
    double[] y =
        errors.map(error -> Double.isFinite(error) ? Math.max(error, 1e-16) : Double.NaN).toArray();
    if (!Arrays.stream(y).allMatch(Double::isNaN)) {
      chart.joinedPoints(label, x, y);
    }
  }

  /** Returns a workload that cycles through the ensemble's first members. */
  private static Workload workload(Ensemble ensemble) {
    int inputs = ensemble.inputNames().size();
    List<double[]> rows = new ArrayList<>();
    Ensemble first = ensemble.only(0, Math.min(ensemble.size(), MEMBERS) - 1);
    first.forEach(one -> rows.add(IntStream.range(0, inputs).mapToDouble(one::input).toArray()));
    Workload.Inputs cycle =
        (member, target, offset) ->
            System.arraycopy(rows.get((int) (member % rows.size())), 0, target, offset, inputs);
    return new Workload(
        ensemble.model(), ensemble.inputNames(), cycle, ensemble.times(), ensemble.settings());
  }

  private static int checkedMembers(Ensemble ensemble) {
    long each = (long) Definition.of(ensemble.model()).columns().size() * ensemble.times().count();
    long members = Math.min(MEMBERS, ensemble.size());
    return (int) Math.max(1, Math.min(members, MAX_CHECKED_NUMBERS / each));
  }

  private static void requireAnyToFinish(Workload workload, int members) {
    boolean[] finishes = {false};
    workload.run(
        members,
        batch ->
            finishes[0] |=
                IntStream.range(0, batch.size()).anyMatch(i -> !batch.status(i).isFailure()));
    if (!finishes[0]) {
      throw new ComputationException("no member can be solved, so there is nothing to time");
    }
  }
}
