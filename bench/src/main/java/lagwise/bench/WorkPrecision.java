package lagwise.bench;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.spi.ColumnError;
import lagwise.bench.internal.Candidate;
import lagwise.bench.internal.InterleavedBenchmark;
import lagwise.bench.internal.Workload;
import lagwise.diagnostics.Setting;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;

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
  private static final int LEVELS = 9;
  private static final int FIRST_FIXED_STEPS = 50;

  /** About how long the whole study takes with its warm-ups, in iterations. */
  private static final double TOTAL_ITERATIONS = 500;

  /** The same for a single point, with and without vectors. */
  private static final double ITERATIONS_FOR_ONE_POINT = 20;

  /** A method is not tightened further once a member takes this fraction of an iteration. */
  private static final double MAX_MEMBER_FRACTION = 0.01;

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

  WorkPrecision(List<Point> points) {
    this.points = points;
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
    require(
        !ensemble.model().hasNoise(),
        "a model with noise has only one method, so there are none to compare; choose its step by the bias that {} finds",
        Setting.CHECK);
    InterleavedBenchmark benchmark = new InterleavedBenchmark(maxWarmUp);
    double iterationSeconds = InterleavedBenchmark.requirePositive(seconds) / TOTAL_ITERATIONS;
    Workload workload = workload(ensemble);
    int checked = checkedMembers(workload);
    double[] reference = workload.referenceValues(checked);
    requireAnyToFinish(workload, checked);
    List<Point> points = new ArrayList<>();
    Workload switching = workload.with(workload.settings().withSwitchWhenStiff(true));
    boolean isStiff = switching.with(Vectors.OFF).run(checked, batch -> {}).stiffMembers() > 0;
    for (Method method : Method.values()) {
      if (method == Method.HEUN || (method == Method.STIFF && !isStiff)) {
        continue;
      }
      double secondsPerMember = 0;
      for (int level = 0;
          level < LEVELS && secondsPerMember < MAX_MEMBER_FRACTION * iterationSeconds;
          level++) {
        Workload run = workload.with(settings(method, level, ensemble));
        double error = scaledError(run, checked, reference);
        Point point =
            time(run, error, benchmark, level == 0 ? 2 * iterationSeconds : iterationSeconds / 2);
        points.add(point);
        secondsPerMember = point.valid() ? 1 / point.membersPerSecond : Double.POSITIVE_INFINITY;
      }
    }
    return new WorkPrecision(List.copyOf(points));
  }

  /**
   * Times just the ensemble's own settings, on one thread, and so takes a model with noise too. The
   * times are as for {@link #of(Ensemble, double, double)}.
   *
   * @throws BadInputException if a time is out of range
   * @throws ComputationException if no member can be solved
   */
  public static WorkPrecision ofOwnSettings(Ensemble ensemble, double seconds, double maxWarmUp) {
    InterleavedBenchmark benchmark = new InterleavedBenchmark(maxWarmUp);
    double iterationSeconds =
        InterleavedBenchmark.requirePositive(seconds) / ITERATIONS_FOR_ONE_POINT;
    Workload run = workload(ensemble).with(ensemble.settings().withThreads(1));
    int checked = checkedMembers(run);
    requireAnyToFinish(run, checked);
    boolean hasNoise = ensemble.model().hasNoise();
    double error = hasNoise ? Double.NaN : scaledError(run, checked, run.referenceValues(checked));
    Workload timed = hasNoise ? run.with(run.settings().withMethod(Method.HEUN)) : run;
    return new WorkPrecision(List.of(time(timed, error, benchmark, iterationSeconds)));
  }

  /** Times the vector path beside scalar loops, unless the settings turn vectors off. */
  private static Point time(
      Workload run, double error, InterleavedBenchmark benchmark, double iterationSeconds) {
    boolean isPlain = run.settings().vectors() == Vectors.OFF;
    Stream<Vectors> paths = isPlain ? Stream.of(Vectors.OFF) : Stream.of(Vectors.ON, Vectors.OFF);
    List<Candidate> candidates =
        paths.map(path -> Candidate.of(path.name(), run.with(path), () -> error)).toList();
    List<InterleavedBenchmark.Result> results = benchmark.run(candidates, iterationSeconds);
    InterleavedBenchmark.Result first = results.get(0);
    return new Point(
        run.settings(),
        error,
        first.median(Candidate.Iteration::membersPerSecond),
        isPlain ? Double.NaN : first.ratioTo(results.get(1)),
        first.minRate(),
        first.maxRate());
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
    Chart.Builder chart =
        Chart.builder("microseconds per member", "relative error").logX().logY().title(title);
    for (Method method : Method.values()) {
      List<Point> own =
          points.stream()
              .filter(point -> point.valid() && point.settings.method() == method)
              .toList();
      double[] times = own.stream().mapToDouble(point -> 1e6 / point.membersPerSecond).toArray();
      double[] errors = own.stream().mapToDouble(Point::error).toArray();
      Arrays.setAll(
          errors, i -> Double.isFinite(errors[i]) ? Math.max(errors[i], 1e-16) : Double.NaN);
      if (Arrays.stream(errors).allMatch(Double::isNaN)) {
        continue;
      }
      int colour = List.of(Method.values()).indexOf(method);
      chart.colour(colour).line(own.size() > 1 ? method.label() : "", times, errors);
      chart.colour(colour).points(own.size() > 1 ? "" : method.label(), times, errors);
    }
    return Figure.of(chart.build());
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

  private static int columns(Workload workload) {
    return Definition.of(workload.model()).columns().size();
  }

  private static int checkedMembers(Workload workload) {
    long each = (long) columns(workload) * workload.times().count();
    return (int) Math.max(1, Math.min(MEMBERS, MAX_CHECKED_NUMBERS / each));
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

  private static SolverSettings settings(Method method, int level, Ensemble ensemble) {
    SolverSettings base = SolverSettings.defaults().withMethod(method).withThreads(1);
    if (!method.isAdaptive()) {
      double span = ensemble.times().until() - ensemble.times().from();
      return base.withStep(Math.scalb(span / FIRST_FIXED_STEPS, -level));
    }
    return base.withRtol(Double.parseDouble("1e-" + (3 + level)))
        .withAtol(Double.parseDouble("1e-" + (6 + level)));
  }

  /** Returns the largest error relative to its column's size, where the reference is finite. */
  private static double scaledError(Workload run, int members, double[] reference) {
    double[] values = run.with(Vectors.OFF).values(members);
    Arrays.setAll(values, i -> Double.isFinite(reference[i]) ? values[i] : reference[i]);
    int columns = columns(run);
    int rows = reference.length / columns;
    return IntStream.range(0, columns)
        .mapToObj(
            j ->
                ColumnError.of(rows, i -> values[i * columns + j], i -> reference[i * columns + j]))
        .mapToDouble(ColumnError::relative)
        .max()
        .orElse(0);
  }
}
