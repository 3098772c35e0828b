package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.analysis.stability.Verdict;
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
  private static final int MAX_PEAKS = 32;
  private static final int MAX_GUESSES = 4;

  /** The largest difference between two successive periods, relative to the amplitudes. */
  private static final double MAX_MISMATCH = 0.1;

  private final ParametrisedSystem system;
  private final double parameter;
  private final VectorField field;
  private final double[][] samples;
  private final double spacing;

  /** Each state's amplitude, with a floor for states that do not oscillate. */
  private final double[] scales;

  private final boolean[] oscillates;

  /** Why the last attempt gave no orbit. */
  private String reason =
      "it does not repeat itself, so it may be chaotic or quasiperiodic, or settle slowly";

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
    Solution run = model.solve(Times.at(start, start + span, times), settings);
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
      if (tries == 0) {
        throw new ComputationException(Message.of("after a time of {span} {}", length, run.reason));
      }
    }
  }

  private double relativeAmplitude(int i) {
    return oscillates[i] ? scales[i] / (scales[i] + Math.abs(samples[i][SAMPLES - 1])) : -1;
  }

  private Optional<RefinedOrbit> correct() {
    int widest = Numerics.argMax(field.size, this::relativeAmplitude);
    if (!oscillates[widest]) {
      reason = "the model rests at an equilibrium, " + field.equations.describe(at(SAMPLES - 1));
      return Optional.empty();
    }
    List<Double> crossings = upwardCrossings(samples[widest]);
    if (crossings.size() < 3) {
      reason = "the model still drifts, without oscillating";
    }
    int guesses = 0;
    for (int peaks = 1; peaks < crossings.size() && guesses < MAX_GUESSES; peaks++) {
      double end = crossings.get(0);
      double length = end - crossings.get(peaks);
      if (2 * length > end) {
        break;
      }
      int count = Math.min(RefinedOrbit.maxIntervals(field.size), 12 * peaks);
      CollocationMesh mesh = CollocationMesh.uniform(count, RefinedOrbit.DEGREE);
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
    int maxIntervals = RefinedOrbit.maxIntervals(field.size);
    Optional<RefinedOrbit> found = RefinedOrbit.atParameter(system, guess);
    if (found.isEmpty()) {
      // A sharp spike may need more intervals for Newton's method to converge.
      CollocationMesh finer =
          CollocationMesh.uniform(Math.min(maxIntervals, 5 * first.intervals), RefinedOrbit.DEGREE);
      found = RefinedOrbit.atParameter(system, segment(finer, end, length));
    }
    if (found.isEmpty() || found.get().isUnresolved()) {
      reason =
          "the model nearly repeats itself every "
              + MessageFormats.rounded(guess.period, 4)
              + ", but collocation does not converge there; the oscillation may be dying out"
              + " slowly, or too sharp";
      return Optional.empty();
    }
    // A run stays on an unstable orbit only if a symmetry holds it there.
    return found
        .filter(orbit -> orbit.profile.distance(guess, scales) < 3 * MAX_MISMATCH)
        .map(this::withMinimalPeriod)
        .filter(orbit -> orbit.verdict() != Verdict.UNSTABLE || mismatch < 1e-6);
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
