package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.ComputationException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Simulates a model until it is nearly periodic, and corrects its last period by collocation. */
final class OrbitFromSimulation {
  private static final int SAMPLES = 20_000;
  private static final int MAX_EXTENSIONS = 3;

  /** A run that shows too few peaks is lengthened this many times more, while its steps are few. */
  private static final int MAX_SLOW_EXTENSIONS = 5;

  private static final long FEW_STEPS = 100_000;

  /** How many of the states that vary most are searched for repetition. */
  private static final int MAX_WATCHED = 3;

  private static final int MAX_RESAMPLINGS = 20;
  private static final int MAX_PEAKS = 32;
  private static final int MAX_GUESSES = 4;

  /** The largest difference between two successive periods, relative to the amplitudes. */
  private static final double MAX_MISMATCH = 0.1;

  private final ParametrisedSystem system;
  private final double parameter;
  private final VectorField field;
  private final double[][] samples;
  private final double spacing;
  private final double firstTime;
  private final long steps;

  /** Repeats the run, which takes the same steps whatever its output times are. */
  private final Function<double[], Solution> solver;

  /** Each state's amplitude, with a floor for states that do not oscillate. */
  private final double[] scales;

  private final boolean[] oscillates;

  /** Why the last attempt gave no orbit. */
  private String reason = "the model does not repeat itself";

  private boolean hasFewPeaks;

  private OrbitFromSimulation(
      ParametrisedSystem system, double parameter, Model model, double span) {
    this.system = system;
    this.parameter = parameter;
    field = system.at(parameter).field;
    double start = field.equations.definition.defaultStart();
    double maxDelay = field.maxDelay();
    // A longer run must not be sampled more coarsely than its delays allow.
    double window = Math.min(span / 2, Math.max(span / 16, 200 * maxDelay));
    spacing = window / (SAMPLES - 1);
    double[] times = Numerics.vector(SAMPLES, i -> start + span - spacing * (SAMPLES - 1 - i));
    SolverSettings settings = SolverSettings.defaults().withRtol(1e-7);
    for (int i = 0; i < field.size; i++) {
      double relativeAtol = field.equations.mustBeNonnegative(i) ? 1e-16 : 1e-10;
      settings =
          settings.withAtol(field.equations.names.get(i), relativeAtol * field.typicalSizes[i]);
    }
    SolverSettings chosen = settings;
    solver = outputs -> model.solve(Times.at(start, start + span, outputs), chosen);
    Solution run = solver.apply(times);
    firstTime = times[0];
    steps = run.outcome().steps();
    if (run.rows() < SAMPLES) {
      String status = run.outcome().status().label();
      throw new ComputationException(
          Message.of(
              "the simulation fails at t = {time} ({status})", run.outcome().time(), status));
    }
    samples = field.equations.names.stream().map(run::column).toArray(double[][]::new);
    scales = new double[field.size];
    oscillates = new boolean[field.size];
    for (int i = 0; i < field.size; i++) {
      DoubleSummaryStatistics range =
          Arrays.stream(samples[i], SAMPLES / 2, SAMPLES).summaryStatistics();
      double amplitude = (range.getMax() - range.getMin()) / 2;
      double threshold =
          Math.max(1e-5 * Math.abs(range.getAverage()), 1e-8 * field.typicalSizes[i]);
      oscillates[i] = amplitude > threshold;
      scales[i] = Math.max(amplitude, 100 * threshold);
    }
  }

  /**
   * Returns the orbit that a model settles near.
   *
   * @param span how long to simulate; if empty, ever longer spans are tried
   * @throws ComputationException with the reason alone, if there is none
   */
  static RefinedOrbit find(
      ParametrisedSystem system, double parameter, Model model, OptionalDouble span) {
    double maxDelay = system.at(parameter).field.maxDelay();
    Optional<Double> modelLength = model.defaultSpan().map(times -> times.until() - times.from());
    double defaultLength = modelLength.orElse(maxDelay > 0 ? 0.0 : 100);
    double length = span.orElse(Math.max(100 * maxDelay, defaultLength));
    for (int tries = span.isPresent() ? 0 : MAX_EXTENSIONS; ; tries--, length *= 4) {
      OrbitFromSimulation run = new OrbitFromSimulation(system, parameter, model, length);
      Optional<RefinedOrbit> orbit = run.correct();
      if (orbit.isPresent()) {
        return orbit.get();
      }
      boolean mayBeSlow = span.isEmpty() && run.hasFewPeaks && run.steps < FEW_STEPS;
      if (tries <= (mayBeSlow ? -MAX_SLOW_EXTENSIONS : 0)) {
        throw new ComputationException(Message.of("after a time of {span} {}", length, run.reason));
      }
    }
  }

  private double relativeAmplitude(int i) {
    return scales[i] / (scales[i] + Math.abs(samples[i][SAMPLES - 1]));
  }

  private Optional<RefinedOrbit> correct() {
    List<Integer> watched =
        IntStream.range(0, field.size)
            .filter(i -> oscillates[i])
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -relativeAmplitude(i)))
            .limit(MAX_WATCHED)
            .toList();
    if (watched.isEmpty()) {
      reason = "the model rests at an equilibrium, " + field.equations.describe(at(SAMPLES - 1));
      return Optional.empty();
    }
    List<List<Double>> crossings = watched.stream().map(i -> upwardCrossings(samples[i])).toList();
    // The samples may hit a narrow spike only now and then, so one state's count is not enough.
    hasFewPeaks = crossings.stream().anyMatch(some -> some.size() < 4);
    if (crossings.stream().allMatch(some -> some.size() < 3)) {
      reason = "the model still changes, but has shown too few peaks for a period";
    }
    return crossings.stream().map(this::correct).flatMap(Optional::stream).findFirst();
  }

  private Optional<RefinedOrbit> correct(List<Double> crossings) {
    int guesses = 0;
    for (int peaks = 1; peaks < crossings.size() && guesses < MAX_GUESSES; peaks++) {
      double end = crossings.get(0);
      double length = end - crossings.get(peaks);
      if (2 * length > end) {
        break;
      }
      int count = Math.min(RefinedOrbit.maxIntervals(field.size), 12 * peaks);
      CollocationMesh mesh = CollocationMesh.uniform(count, CollocationMesh.DEGREE);
      double mismatch =
          segment(mesh, end, length).distance(segment(mesh, end - length, length), scales);
      if (mismatch < MAX_MISMATCH) {
        guesses++;
        Optional<RefinedOrbit> orbit = correct(mesh, end, length, mismatch);
        if (orbit.isPresent()) {
          return orbit;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<RefinedOrbit> correct(
      CollocationMesh first, double end, double length, double mismatch) {
    PeriodicProfile guess = segment(first, end, length);
    if (field.hasJumpAmong(guess.delayedStates(field.delays))) {
      String jump = "its oscillation crosses a jump of the equations (if, sign, floor, mod)";
      throw CycleSearch.unsupported(field.equations, jump);
    }
    Optional<RefinedOrbit> found = correctNear(guess, scales);
    if (found.isEmpty()) {
      PeriodicProfile sharper = resampled(first, end, length);
      double[] amplitudes = sharper.amplitudes();
      found =
          correctNear(
              sharper, Numerics.vector(field.size, i -> Math.max(scales[i], amplitudes[i])));
    }
    if (found.isEmpty()) {
      reason =
          "the model nearly repeats itself every "
              + MessageFormats.rounded(guess.period, 4)
              + ", but collocation does not converge to an orbit there";
    }
    // A run stays on an unstable orbit only if a symmetry holds it there.
    return found
        .map(this::withMinimalPeriod)
        .filter(orbit -> orbit.verdict() != Verdict.UNSTABLE || mismatch < 1e-6);
  }

  private Optional<RefinedOrbit> correctNear(PeriodicProfile guess, double[] sizes) {
    return RefinedOrbit.atParameter(system, guess)
        .filter(orbit -> !orbit.isUnresolved())
        .filter(orbit -> orbit.profile.distance(guess, sizes) < 3 * MAX_MISMATCH);
  }

  /** Returns a part of the run on a mesh that is halved where it is rough, as at a narrow spike. */
  private PeriodicProfile resampled(CollocationMesh first, double end, double length) {
    CollocationMesh mesh = first;
    for (int count = 1; ; count++) {
      PeriodicProfile profile =
          solvedOn(mesh, firstTime + (end - length) * spacing, length * spacing);
      mesh = profile.meshHalvedWhereRough(scales);
      if (count == MAX_RESAMPLINGS
          || mesh.intervals == profile.mesh.intervals
          || mesh.intervals > RefinedOrbit.maxIntervals(field.size)) {
        return profile;
      }
    }
  }

  /** The gap between the two ends is spread over the period, so that the profile is continuous. */
  private PeriodicProfile solvedOn(CollocationMesh mesh, double from, double period) {
    Solution run =
        solver.apply(Numerics.vector(mesh.nodes + 1, k -> from + period * mesh.phase(k - 1)));
    double[] values = new double[mesh.nodes * field.size];
    for (int i = 0; i < field.size; i++) {
      double[] x = run.column(field.equations.names.get(i));
      for (int node = 0; node < mesh.nodes; node++) {
        values[node * field.size + i] =
            x[node + 1] + (1 - mesh.phase(node)) * (x[mesh.nodes] - x[0]);
      }
    }
    return new PeriodicProfile(mesh, values, period, parameter);
  }

  /** With a negative multiplier, a run matches best after several periods. This returns one. */
  private RefinedOrbit withMinimalPeriod(RefinedOrbit orbit) {
    for (int repeats = MAX_PEAKS; repeats > 1; repeats--) {
      if (orbit.profile.distance(orbit.profile.shifted(1.0 / repeats), scales) < 1e-6) {
        return RefinedOrbit.atParameter(system, orbit.profile.firstOfRepeats(repeats))
            .orElse(orbit);
      }
    }
    return orbit;
  }

  /** Returns the sample positions where a state rises through its mid-range, latest first. */
  private static List<Double> upwardCrossings(double[] x) {
    DoubleSummaryStatistics range = Arrays.stream(x, SAMPLES / 2, SAMPLES).summaryStatistics();
    double middle = (range.getMax() + range.getMin()) / 2;
    List<Double> crossings = new ArrayList<>();
    for (int i = x.length - 1; i > 0 && crossings.size() <= MAX_PEAKS; i--) {
      if (x[i - 1] < middle && x[i] >= middle) {
        crossings.add(i - (x[i] - middle) / (x[i] - x[i - 1]));
      }
    }
    return crossings;
  }

  /** Returns a part of the run as a profile. Its end and length are counted in samples. */
  private PeriodicProfile segment(CollocationMesh mesh, double end, double length) {
    return PeriodicProfile.of(
        mesh, phase -> at(end - (1 - phase) * length), length * spacing, parameter);
  }

  private double[] at(double index) {
    int before = Math.max(0, Math.min(SAMPLES - 2, (int) index));
    double[] x = new double[field.size];
    for (int i = 0; i < x.length; i++) {
      double[] y = samples[i];
      double interpolated = y[before] + (index - before) * (y[before + 1] - y[before]);
      x[i] = oscillates[i] ? interpolated : y[SAMPLES - 1];
    }
    return x;
  }
}
