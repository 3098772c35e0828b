package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.equations.MovingField;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.ComputationException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Simulates a model until it nearly repeats itself, and corrects its last round to an orbit. */
final class Settling {
  private static final int SAMPLES = 20_000;
  private static final int LONGER_TRIES = 3;
  private static final int MAX_PEAKS = 32;
  private static final int MAX_GUESSES = 4;

  /** How far, in amplitudes, a run may be from repeating, and from the orbit that it is near. */
  private static final double NEAR = 0.1;

  private final Family family;
  private final double parameter;
  private final VectorField field;
  private final double[][] samples;
  private final double spacing;

  /** Each state's amplitude, but no less than what counts as standing still. */
  private final double[] scales;

  private final boolean[] moves;

  /** Why the last attempt gave no orbit. */
  private String reason =
      "it does not repeat itself, so it may be chaotic or quasiperiodic, or settle slowly";

  private Settling(Family family, double parameter, Model model, double span) {
    this.family = family;
    this.parameter = parameter;
    field = family.at(parameter).field;
    double start = field.equations.definition.defaultStart();
    double longest = Arrays.stream(field.delays).max().orElse(0);
    // A longer run must not be sampled more coarsely than its delays allow.
    double watched = Math.min(span / 2, Math.max(span / 16, 200 * longest));
    spacing = watched / (SAMPLES - 1);
    double[] times = new double[SAMPLES];
    Arrays.setAll(times, i -> start + span - spacing * (SAMPLES - 1 - i));
    SolverSettings settings = SolverSettings.defaults().withRtol(1e-7);
    for (int i = 0; i < field.size; i++) {
      double share = field.equations.mustBeNonnegative(i) ? 1e-16 : 1e-10;
      settings = settings.withAtol(field.equations.names.get(i), share * field.units[i]);
    }
    Solution run = model.solve(Times.at(start, start + span, times), settings);
    if (run.rows() < SAMPLES) {
      throw new ComputationException(
          Message.of(
              "the simulation fails at t = {time} ({status})",
              run.outcome().time(),
              run.outcome().status().label()));
    }
    samples = field.equations.names.stream().map(run::column).toArray(double[][]::new);
    scales = new double[field.size];
    moves = new boolean[field.size];
    for (int i = 0; i < field.size; i++) {
      DoubleSummaryStatistics range =
          Arrays.stream(samples[i], SAMPLES / 2, SAMPLES).summaryStatistics();
      double amplitude = (range.getMax() - range.getMin()) / 2;
      double still = Math.max(1e-5 * Math.abs(range.getAverage()), 1e-8 * field.units[i]);
      moves[i] = amplitude > still;
      scales[i] = Math.max(amplitude, 100 * still);
    }
  }

  /**
   * Returns the orbit that a model settles near.
   *
   * @param span how long to simulate; if empty, ever longer spans are tried
   * @throws ComputationException with the reason alone, if there is none
   */
  static CheckedOrbit orbit(Family family, double parameter, Model model, OptionalDouble span) {
    double longest = Arrays.stream(family.at(parameter).field.delays).max().orElse(0);
    double usual =
        model.defaultSpan().map(own -> own.until() - own.from()).orElse(longest > 0 ? 0.0 : 100);
    double length = span.orElse(Math.max(100 * longest, usual));
    for (int tries = span.isPresent() ? 0 : LONGER_TRIES; ; tries--, length *= 4) {
      Settling run = new Settling(family, parameter, model, length);
      Optional<CheckedOrbit> orbit = run.corrected();
      if (orbit.isPresent()) {
        return orbit.get();
      }
      if (tries == 0) {
        throw new ComputationException(Message.of("after a time of {span} {}", length, run.reason));
      }
    }
  }

  private Optional<CheckedOrbit> corrected() {
    OptionalInt widest =
        IntStream.range(0, field.size)
            .filter(i -> moves[i])
            .boxed()
            .max(
                Comparator.comparingDouble(
                    i -> scales[i] / (scales[i] + Math.abs(samples[i][SAMPLES - 1]))))
            .map(OptionalInt::of)
            .orElse(OptionalInt.empty());
    if (widest.isEmpty()) {
      reason = "the model rests at an equilibrium, " + field.equations.describe(at(SAMPLES - 1));
      return Optional.empty();
    }
    List<Double> rises = rises(samples[widest.getAsInt()]);
    if (rises.size() < 3) {
      reason = "the model still drifts, without oscillating";
    }
    int guesses = 0;
    for (int peaks = 1; peaks < rises.size() && guesses < MAX_GUESSES; peaks++) {
      double end = rises.get(0);
      double length = end - rises.get(peaks);
      if (2 * length > end) {
        break;
      }
      int count = Math.min(CheckedOrbit.mostIntervals(field.size), 12 * peaks);
      PeriodMesh mesh = PeriodMesh.even(count, CheckedOrbit.DEGREE);
      double mismatch =
          round(mesh, end, length).distance(round(mesh, end - length, length), scales);
      if (mismatch < NEAR) {
        guesses++;
        Optional<CheckedOrbit> orbit = corrected(mesh, end, length, mismatch);
        if (orbit.isPresent()) {
          return orbit;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<CheckedOrbit> corrected(
      PeriodMesh first, double end, double length, double mismatch) {
    Circuit even = round(first, end, length);
    if (new MovingField(field).jumpsAmong(even.lagged(field.delays))) {
      throw CycleSearch.refusal(
          field.equations,
          "its oscillation crosses a jump of the equations (if, sign, floor, mod)");
    }
    int most = CheckedOrbit.mostIntervals(field.size);
    Optional<CheckedOrbit> found = CheckedOrbit.atParameter(family, even);
    if (found.isEmpty()) {
      // A sharp spike may need more intervals before Newton's method takes hold.
      PeriodMesh finer = PeriodMesh.even(Math.min(most, 5 * first.intervals), CheckedOrbit.DEGREE);
      found = CheckedOrbit.atParameter(family, round(finer, end, length));
    }
    if (found.isEmpty() || found.get().isUnresolved()) {
      reason =
          "the model nearly repeats itself every %s, but collocation does not converge there; the oscillation may be dying out slowly, or too sharp"
              .formatted(MessageFormats.rounded(even.period, 4));
      return Optional.empty();
    }
    // A run stays on an unstable orbit only if a symmetry holds it there.
    return found
        .filter(orbit -> orbit.curve.distance(even, scales) < 3 * NEAR)
        .map(this::singleRound)
        .filter(orbit -> orbit.verdict() != Verdict.UNSTABLE || mismatch < 1e-6);
  }

  /** A run that closes in from alternate sides repeats best after several periods. */
  private CheckedOrbit singleRound(CheckedOrbit orbit) {
    for (int rounds = MAX_PEAKS; rounds > 1; rounds--) {
      if (orbit.curve.distance(orbit.curve.shifted(1.0 / rounds), scales) < 1e-6) {
        return CheckedOrbit.atParameter(family, orbit.curve.round(rounds)).orElse(orbit);
      }
    }
    return orbit;
  }

  /** Returns where a state last rose through the middle of its range, latest first. */
  private static List<Double> rises(double[] x) {
    DoubleSummaryStatistics range = Arrays.stream(x, SAMPLES / 2, SAMPLES).summaryStatistics();
    double middle = (range.getMax() + range.getMin()) / 2;
    List<Double> rises = new ArrayList<>();
    for (int i = x.length - 1; i > 0 && rises.size() <= MAX_PEAKS; i--) {
      if (x[i - 1] < middle && x[i] >= middle) {
        rises.add(i - (x[i] - middle) / (x[i] - x[i - 1]));
      }
    }
    return rises;
  }

  /** Takes a stretch of the run, whose end and length are counted in samples. */
  private Circuit round(PeriodMesh mesh, double end, double length) {
    return Circuit.of(mesh, phase -> at(end - (1 - phase) * length), length * spacing, parameter);
  }

  private double[] at(double place) {
    int before = Math.max(0, Math.min(SAMPLES - 2, (int) place));
    double[] x = new double[field.size];
    for (int i = 0; i < x.length; i++) {
      double[] own = samples[i];
      x[i] =
          moves[i]
              ? own[before] + (place - before) * (own[before + 1] - own[before])
              : own[SAMPLES - 1];
    }
    return x;
  }
}
