package lagwise.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.bench.internal.Benchmarks;
import lagwise.bench.internal.Contender;
import lagwise.bench.internal.Race;
import lagwise.bench.internal.Workload;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;

/** Error against time for each method on one ensemble, and so the fastest way to a wanted error. */
public final class WorkPrecision {
  private static final int MEMBERS = 256;
  private static final int MAX_CHECKED_NUMBERS = 1 << 22;
  private static final int LEVELS = 9;
  private static final int FIRST_FIXED_STEPS = 50;

  /** About how many laps' time the whole study takes, with its warm-ups. */
  private static final double LAPS = 500;

  /** The same for one point, on two paths. */
  private static final double LAPS_OF_ONE = 20;

  /** A method is not tightened further once a member takes this many laps' time. */
  private static final double SLOWEST_MEMBER = 0.01;

  /**
   * One method at one tolerance or step.
   *
   * @param error the largest error, as a share of its column's largest size, against {@code dop853}
   *     at rtol 1e-13; infinite if a member failed that does not fail there, and NaN with noise
   * @param membersPerSecond on one thread, on the vector path if there is one; NaN if the point is
   *     not {@linkplain #valid valid}
   * @param versusScalar the speed as a multiple of that of plain loops; NaN unless both were timed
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
  }

  private final List<Point> points;

  WorkPrecision(List<Point> points) {
    this.points = points;
  }

  /**
   * Times the methods on the first members of an ensemble, in about so many seconds, and up to two
   * minutes more while the JIT compiles them.
   */
  public static WorkPrecision of(Ensemble ensemble, double seconds) {
    return of(ensemble, seconds, Race.MAX_WARM_UP);
  }

  /**
   * Times the methods on the first members of an ensemble, in about so many seconds.
   *
   * @param maxWarmUp how many seconds more it may wait for the JIT, in all; after that, a method
   *     whose code is still being compiled ends with a point that is not valid
   */
  public static WorkPrecision of(Ensemble ensemble, double seconds, double maxWarmUp) {
    if (hasNoise(ensemble)) {
      throw new BadInputException(
          "a model with noise has only one method, so there are none to compare; choose its step"
              + " by the bias that Ensemble.estimateError finds");
    }
    Race race = new Race(maxWarmUp);
    double lap = Benchmarks.checked(seconds) / LAPS;
    Workload workload = workload(ensemble);
    int checked = checkedMembers(workload);
    double[] reference = workload.tightValues(checked);
    requireAnyToFinish(workload, checked);
    List<Point> points = new ArrayList<>();
    Workload switching = workload.with(workload.settings().withSwitchWhenStiff(true));
    boolean isStiff = switching.with(Vectors.OFF).run(checked, batch -> {}).stiffMembers() > 0;
    for (Method method : Method.values()) {
      if (method == Method.HEUN || (method == Method.STIFF && !isStiff)) {
        continue;
      }
      double slowest = 0;
      for (int level = 0; level < LEVELS && slowest < SLOWEST_MEMBER * lap; level++) {
        Workload run = workload.with(settings(method, level, ensemble));
        double error = scaledError(run, checked, reference);
        Point point = time(run, error, race, level == 0 ? 2 * lap : lap / 2);
        points.add(point);
        slowest = point.valid() ? 1 / point.membersPerSecond : Double.POSITIVE_INFINITY;
      }
    }
    return new WorkPrecision(List.copyOf(points));
  }

  /**
   * Times just the ensemble's own settings, on one thread, and so takes a model with noise too. The
   * times are as for {@link #of(Ensemble, double, double)}.
   */
  public static WorkPrecision ofOwnSettings(Ensemble ensemble, double seconds, double maxWarmUp) {
    Race race = new Race(maxWarmUp);
    double lap = Benchmarks.checked(seconds) / LAPS_OF_ONE;
    Workload run = workload(ensemble).with(ensemble.settings().withThreads(1));
    int checked = checkedMembers(run);
    requireAnyToFinish(run, checked);
    Point point =
        hasNoise(ensemble)
            ? time(run.with(run.settings().withMethod(Method.HEUN)), Double.NaN, race, lap)
            : time(run, scaledError(run, checked, run.tightValues(checked)), race, lap);
    return new WorkPrecision(List.of(point));
  }

  /** Races the vector path against plain loops, unless the settings ask for those alone. */
  private static Point time(Workload run, double error, Race race, double lap) {
    boolean isPlain = run.settings().vectors() == Vectors.OFF;
    List<Race.Result> results =
        race.run(
            (isPlain ? Stream.of(Vectors.OFF) : Stream.of(Vectors.ON, Vectors.OFF))
                .map(path -> Contender.of(path.name(), run.with(path), () -> error))
                .toList(),
            lap);
    Race.Result first = results.get(0);
    double[] rates = first.laps().stream().mapToDouble(Contender.Lap::membersPerSecond).toArray();
    return new Point(
        run.settings(),
        error,
        first.median(Contender.Lap::membersPerSecond),
        isPlain ? Double.NaN : first.ratioTo(results.get(1)),
        Arrays.stream(rates).min().orElse(Double.NaN),
        Arrays.stream(rates).max().orElse(Double.NaN));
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
      double[] errors =
          own.stream()
              .mapToDouble(
                  point -> Double.isFinite(point.error) ? Math.max(point.error, 1e-16) : Double.NaN)
              .toArray();
      if (Arrays.stream(errors).allMatch(Double::isNaN)) {
        continue;
      }
      int colour = List.of(Method.values()).indexOf(method);
      chart
          .colour(colour)
          .line(own.size() > 1 ? method.label() : "", times, errors)
          .colour(colour)
          .points(own.size() > 1 ? "" : method.label(), times, errors);
    }
    return Figure.of(chart.build());
  }

  /** Repeats the ensemble's first members without end. */
  private static Workload workload(Ensemble ensemble) {
    int inputs = ensemble.inputNames().size();
    List<double[]> rows = new ArrayList<>();
    ensemble
        .only(0, Math.min(ensemble.size(), MEMBERS) - 1)
        .forEach(
            member -> rows.add(IntStream.range(0, inputs).mapToDouble(member::input).toArray()));
    Workload.Inputs cycle =
        (member, target, offset) ->
            System.arraycopy(rows.get((int) (member % rows.size())), 0, target, offset, inputs);
    return new Workload(
        ensemble.model(), ensemble.inputNames(), cycle, ensemble.times(), ensemble.settings());
  }

  private static boolean hasNoise(Ensemble ensemble) {
    return Definition.of(ensemble.model()).system().hasNoise();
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
                IntStream.range(0, batch.size())
                    .anyMatch(member -> !batch.status(member).isFailure()));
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

  private static double scaledError(Workload run, int members, double[] reference) {
    double[] values = run.with(Vectors.OFF).values(members);
    int columns = columns(run);
    double[] sizes = new double[columns];
    double[] errors = new double[columns];
    for (int i = 0; i < reference.length; i++) {
      if (Double.isFinite(reference[i])) {
        sizes[i % columns] = Math.max(sizes[i % columns], Math.abs(reference[i]));
        errors[i % columns] = Math.max(errors[i % columns], Math.abs(values[i] - reference[i]));
      }
    }
    double error = 0;
    for (int column = 0; column < columns; column++) {
      error = Math.max(error, errors[column] / (sizes[column] > 0 ? sizes[column] : 1));
    }
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }
}
