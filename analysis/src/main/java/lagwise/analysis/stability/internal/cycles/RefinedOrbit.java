package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.cycles.OrthogonalCollocation.Corrector;
import lagwise.analysis.stability.internal.cycles.OrthogonalCollocation.Result;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.hipparchus.complex.Complex;

/**
 * A periodic orbit on an adapted mesh, with its Floquet multipliers and error estimates. It is
 * solved with two polynomial degrees on the same mesh. The higher gives the result, and the
 * difference a conservative estimate of its error.
 */
final class RefinedOrbit {

  static final int MIN_INTERVALS = 4;
  private static final int MAX_UNKNOWNS = 4000;

  private static final double PERIOD_TOLERANCE = 1e-9;
  private static final double PROFILE_TOLERANCE = 1e-7;
  private static final double MULTIPLIER_TOLERANCE = 1e-6;
  private static final int MAX_REPORTED_MULTIPLIERS = 6;

  final Result coarse;
  final PeriodicProfile profile;
  final OrbitMultipliers monodromy;
  final double multiplierError;

  /** The largest ratio of an error estimate to its tolerance. */
  final double errorRatio;

  private final ParametrisedSystem system;
  private final VectorField field;
  private final double periodError;
  private final double profileError;

  private RefinedOrbit(ParametrisedSystem system, Result coarse, PeriodicProfile profile) {
    this.system = system;
    this.coarse = coarse;
    this.profile = profile;
    field = system.at(profile.parameter).field;
    monodromy = new OrbitMultipliers(profile, system);
    double gap =
        Math.abs(monodromy.modulus(0) - new OrbitMultipliers(coarse.profile(), system).modulus(0));
    multiplierError = Math.max(gap, monodromy.trivialMultiplierError) + 1e-12;
    periodError = Math.abs(profile.period - coarse.profile().period) + 1e-14 * profile.period;
    profileError = profile.distance(coarse.profile(), system.scales(profile));
    double periodRatio = periodError / profile.period / PERIOD_TOLERANCE;
    double multiplierRatio =
        multiplierError / Math.max(1, monodromy.modulus(0)) / MULTIPLIER_TOLERANCE;
    errorRatio = Math.max(Math.max(periodRatio, profileError / PROFILE_TOLERANCE), multiplierRatio);
  }

  /** Refines the mesh until the errors are within their tolerances, or stop falling. */
  static Optional<RefinedOrbit> of(ParametrisedSystem system, Result start, Corrector corrector) {
    int maxIntervals = maxIntervals(start.profile().size);
    int minIntervals = Math.min(maxIntervals, minIntervals(system, start.profile()));
    RefinedOrbit best = null;
    int stalls = 0;
    for (Optional<Result> next = Optional.of(start); next.isPresent(); ) {
      Result coarse = next.get();
      CollocationMesh mesh = coarse.profile().mesh;
      Optional<Result> fine =
          corrector.correct(
              coarse.profile().interpolatedOn(mesh.withDegree(CollocationMesh.FINE_DEGREE)));
      if (fine.isEmpty()) {
        break;
      }
      RefinedOrbit orbit = new RefinedOrbit(system, coarse, fine.get().profile());
      stalls = best == null || orbit.errorRatio < best.errorRatio / 2 ? 0 : stalls + 1;
      if (mesh.intervals >= minIntervals && Double.isFinite(orbit.errorRatio)) {
        best = best == null || orbit.errorRatio < best.errorRatio ? orbit : best;
      }
      // A neighbour's mesh misses a front that has moved, so it is redistributed before it grows.
      boolean isMisplaced = coarse.equals(start) && orbit.profileError > 100 * PROFILE_TOLERANCE;
      if ((mesh.intervals >= maxIntervals && !isMisplaced)
          || (best != null && best.errorRatio <= 1)
          || stalls == 2
          || (best != null && best.isLimitedByRounding())) {
        break;
      }
      double growth = isMisplaced ? 1 : orbit.errorRatio < 1e4 ? 1.4 : 2;
      int count =
          Math.min(maxIntervals, Math.max(minIntervals, (int) Math.ceil(growth * mesh.intervals)));
      next = corrector.correct(orbit.profile.interpolatedOn(orbit.adaptedMesh(count)));
    }
    return Optional.ofNullable(best);
  }

  static Optional<RefinedOrbit> atParameter(ParametrisedSystem system, PeriodicProfile guess) {
    Corrector corrector = OrthogonalCollocation.atParameter(system);
    return corrector.correct(guess).flatMap(start -> of(system, start, corrector));
  }

  static int maxIntervals(int states) {
    return MAX_UNKNOWNS / (states * CollocationMesh.FINE_DEGREE);
  }

  /**
   * Returns how many intervals resolve the fastest weakly damped mode. On fewer, both degrees would
   * damp it alike, and the error estimate would miss that.
   */
  private static int minIntervals(ParametrisedSystem system, PeriodicProfile profile) {
    VectorField field = system.at(profile.parameter).field;
    List<Complex> modes = Numerics.eigenvalues(field.jacobians(profile.means())[0]);
    Stream<Complex> weaklyDamped = modes.stream().filter(z -> z.getImaginary() > -3 * z.getReal());
    double maxFrequency = weaklyDamped.mapToDouble(Complex::getImaginary).max().orElse(0);
    return (int) (maxFrequency * profile.period / 6);
  }

  /**
   * Returns whether only the multipliers miss their tolerance, because disturbances grow enormously
   * within a period, as on a canard. The trivial multiplier shows that, and no mesh mends it.
   */
  private boolean isLimitedByRounding() {
    return profileError < PROFILE_TOLERANCE / 100
        && monodromy.trivialMultiplierError > MULTIPLIER_TOLERANCE
        && multiplierError < 1e-3 * Math.max(1, monodromy.modulus(0));
  }

  /** Returns a mesh for a neighbouring orbit. */
  CollocationMesh nextMesh() {

    // Only refinement adds intervals. Otherwise rounding errors would make the count creep up.
    int wanted = profile.mesh.intervals - (errorRatio < 0.03 ? 1 + profile.mesh.intervals / 16 : 0);
    return adaptedMesh(Math.max(MIN_INTERVALS, Math.min(maxIntervals(profile.size), wanted)));
  }

  private CollocationMesh adaptedMesh(int intervals) {
    return profile.equidistributedMesh(intervals, CollocationMesh.DEGREE, system.scales(profile));
  }

  /** Returns the multipliers that lie outside the unit circle by more than their error. */
  List<Complex> unstableMultipliers() {
    double margin = Math.min(0.1, 4 * multiplierError / Math.max(1, monodromy.modulus(0)));
    return monodromy.multipliers.stream().filter(z -> z.norm() > 1 + margin).toList();
  }

  Verdict verdict() {
    if (!unstableMultipliers().isEmpty()) {
      return Verdict.UNSTABLE;
    }
    return monodromy.modulus(0) < 1 - 4 * multiplierError ? Verdict.STABLE : Verdict.MARGINAL;
  }

  /** The multipliers would be wrong across a discontinuity, which the Jacobians do not show. */
  boolean crossesJump() {
    return field.hasJumpAmong(profile.delayedStates(field.delays));
  }

  /** Returns whether the errors are too large for the orbit to be reported. */
  boolean isUnresolved() {
    return periodError > 1e-4 * profile.period || profileError > 1e-2;
  }

  Cycles.Point toPoint(int branch) {
    return new Cycles.Point(branch, profile.parameter, toCycle(false), Cycles.Kind.REGULAR);
  }

  /** Returns the public result. At a bifurcation, a multiplier is on the unit circle. */
  Cycle toCycle(boolean isBifurcation) {
    CollocationMesh mesh = profile.mesh;

    Map<String, Cycle.Course> states = new LinkedHashMap<>();
    for (int i = 0; i < profile.size; i++) {
      int state = i;
      List<Double> values =
          IntStream.range(-1, mesh.nodes).mapToObj(node -> profile.value(node, state)).toList();
      states.put(
          field.equations.names.get(i),
          new Cycle.Course(profile.extremum(i, -1), profile.extremum(i, 1), values));
    }
    List<Cycle.Multiplier> multipliers =
        monodromy.multipliers.stream()
            .filter(z -> z.getImaginary() >= 0 && z.norm() > 1e-9 * monodromy.modulus(0))
            .limit(MAX_REPORTED_MULTIPLIERS)
            .map(z -> new Cycle.Multiplier(z.getReal(), z.getImaginary()))
            .toList();
    boolean isMarginal = isBifurcation && monodromy.modulus(0) < 1 + MULTIPLIER_TOLERANCE;
    return new Cycle(
        profile.period,
        periodError,
        isMarginal ? Verdict.MARGINAL : verdict(),
        multipliers,
        multiplierError,
        IntStream.range(-1, mesh.nodes).mapToObj(k -> mesh.phase(k) * profile.period).toList(),
        Collections.unmodifiableMap(states),
        warnings());
  }

  /** Returns the states that are declared nonnegative, and that this orbit takes below 0. */
  List<String> negativeStates() {
    double[] scales = system.scales(profile);
    return IntStream.range(0, profile.size)
        .filter(field.equations::mustBeNonnegative)
        .filter(i -> profile.extremum(i, -1) < -1e-6 * scales[i])
        .mapToObj(field.equations.names::get)
        .toList();
  }

  private List<String> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    if (errorRatio > 10) {
      warnings.add(
          Code.INACCURATE_CYCLE.of(
              "the mesh could not be refined to the usual accuracy, so the period, extremes and"
                  + " multipliers have fewer correct digits; see the estimated errors"));
    }

    List<double[]> points = profile.delayedStates(field.delays);
    if (points.stream().map(field::switchPattern).distinct().count() > 1) {
      warnings.add(
          Code.INACCURATE_CYCLE.of(
              "the orbit crosses a corner of the equations (min, max, abs), where errors fall"
                  + " slowly and may exceed their estimates"));
    }
    for (String state : negativeStates()) {
      String template = "{state} is declared nonnegative, but the orbit takes it below 0";
      warnings.add(Code.NEGATIVE_CYCLE.of(template, state));
    }
    return Diagnostic.texts(warnings);
  }
}
