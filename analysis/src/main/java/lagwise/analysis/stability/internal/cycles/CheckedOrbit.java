package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.equations.MovingField;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.analysis.stability.internal.roots.Chebyshev;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.hipparchus.complex.Complex;

/**
 * An orbit solved with two degrees on one mesh. The higher gives the result, and the difference its
 * error, which is thus estimated on the safe side.
 */
final class CheckedOrbit {
  static final int DEGREE = 10;
  static final int FINE_DEGREE = 13;
  static final int MIN_INTERVALS = 4;
  static final int MAX_UNKNOWNS = 4000;

  private static final double PERIOD_TOLERANCE = 1e-9;
  private static final double CURVE_TOLERANCE = 1e-7;
  private static final double MULTIPLIER_TOLERANCE = 1e-6;
  private static final int MULTIPLIERS_SHOWN = 6;

  final Collocation.Solved coarse;
  final Circuit curve;
  final Floquet floquet;
  final double multiplierError;

  /** The largest error, in units of its tolerance. */
  final double excess;

  private final Family family;
  private final VectorField field;
  private final double periodError;
  private final double curveError;

  private CheckedOrbit(Family family, Collocation.Solved coarse, Circuit curve) {
    this.family = family;
    this.coarse = coarse;
    this.curve = curve;
    Newton model = family.at(curve.parameter);
    field = model.field;
    floquet = new Floquet(curve, model, family.units());
    Floquet rough =
        new Floquet(coarse.curve(), family.at(coarse.curve().parameter), family.units());
    double gap = Math.abs(floquet.modulus(0) - rough.modulus(0));
    multiplierError = Math.max(gap, floquet.miss) + 1e-12;
    periodError = Math.abs(curve.period - coarse.curve().period) + 1e-14 * curve.period;
    curveError = curve.distance(coarse.curve(), curve.scales(family.units()));
    excess =
        Math.max(
            Math.max(periodError / curve.period / PERIOD_TOLERANCE, curveError / CURVE_TOLERANCE),
            multiplierError / Math.max(1, floquet.modulus(0)) / MULTIPLIER_TOLERANCE);
  }

  /**
   * Refines the mesh until the errors are within their tolerances, or stop falling.
   *
   * @param corrector solves from a guess, on the guess's mesh
   */
  static Optional<CheckedOrbit> of(
      Family family,
      Collocation.Solved start,
      Function<Circuit, Optional<Collocation.Solved>> corrector) {
    int most = mostIntervals(start.curve().size);
    int least = Math.min(most, intervalsForRinging(family, start.curve()));
    CheckedOrbit best = null;
    int stalls = 0;
    for (Optional<Collocation.Solved> next = Optional.of(start); next.isPresent(); ) {
      Collocation.Solved coarse = next.get();
      PeriodMesh mesh = coarse.curve().mesh;
      Optional<Collocation.Solved> fine =
          corrector.apply(coarse.curve().on(mesh.withDegree(FINE_DEGREE)));
      if (fine.isEmpty()) {
        break;
      }
      CheckedOrbit orbit = new CheckedOrbit(family, coarse, fine.get().curve());
      stalls = best == null || orbit.excess < best.excess / 2 ? 0 : stalls + 1;
      if (mesh.intervals >= least && Double.isFinite(orbit.excess)) {
        best = best == null || orbit.excess < best.excess ? orbit : best;
      }
      if (mesh.intervals >= most || (best != null && best.excess <= 1) || stalls == 2) {
        break;
      }
      double growth = orbit.excess < 1e4 ? 1.4 : 2;
      int count = Math.min(most, Math.max(least, (int) Math.ceil(growth * mesh.intervals)));
      next = corrector.apply(orbit.curve.on(orbit.curve.evenErrors(count, DEGREE, family.units())));
    }
    return Optional.ofNullable(best);
  }

  static Optional<CheckedOrbit> atParameter(Family family, Circuit guess) {
    return Collocation.atParameter(family, guess)
        .flatMap(solved -> of(family, solved, curve -> Collocation.atParameter(family, curve)));
  }

  static int mostIntervals(int states) {
    return MAX_UNKNOWNS / (states * FINE_DEGREE);
  }

  /** A fast oscillation that the orbit does not show would be damped alike by both degrees. */
  private static int intervalsForRinging(Family family, Circuit curve) {
    VectorField field = family.at(curve.parameter).field;
    double fastest =
        Chebyshev.eigenvalues(field.slopes(curve.means())[0]).stream()
            .filter(z -> z.getImaginary() > -3 * z.getReal())
            .mapToDouble(Complex::getImaginary)
            .max()
            .orElse(0);
    return (int) (fastest * curve.period / 6);
  }

  /** Returns a mesh for a neighbouring orbit. */
  PeriodMesh nextMesh() {
    int count = curve.mesh.intervals;
    // It grows only when an orbit needs that, or rounding errors would ratchet it up.
    int wanted = count + (excess < 0.03 ? -1 : 0);
    return curve.evenErrors(
        Math.max(MIN_INTERVALS, Math.min(mostIntervals(curve.size), wanted)),
        DEGREE,
        family.units());
  }

  /** Returns the multipliers that are surely outside the unit circle. */
  List<Complex> unstable() {
    double margin = Math.min(0.1, 4 * multiplierError / Math.max(1, floquet.modulus(0)));
    return floquet.multipliers.stream().filter(z -> z.norm() > 1 + margin).toList();
  }

  Verdict verdict() {
    if (!unstable().isEmpty()) {
      return Verdict.UNSTABLE;
    }
    return floquet.modulus(0) < 1 - 4 * multiplierError ? Verdict.STABLE : Verdict.MARGINAL;
  }

  /** The derivatives know nothing of a jump, so the multipliers would be wrong. */
  boolean crossesJump() {
    return new MovingField(field).jumpsAmong(curve.lagged(field.delays));
  }

  /** Returns whether it is too rough to be worth reporting. */
  boolean isUnresolved() {
    return periodError > 1e-4 * curve.period || curveError > 1e-2;
  }

  /** Returns the orbit for users. At a special point, a multiplier is on the unit circle. */
  Cycle cycle(boolean isSpecial) {
    PeriodMesh drawn = curve.mesh;
    List<Double> phases = IntStream.range(-1, drawn.nodes).mapToObj(drawn::phase).toList();
    Map<String, Cycle.Course> states = new LinkedHashMap<>();
    for (int i = 0; i < curve.size; i++) {
      int state = i;
      List<Double> values =
          IntStream.range(-1, drawn.nodes).mapToObj(node -> curve.value(node, state)).toList();
      states.put(
          field.equations.names.get(i),
          new Cycle.Course(curve.extreme(i, -1), curve.extreme(i, 1), values));
    }
    List<Cycle.Multiplier> multipliers =
        floquet.multipliers.stream()
            .filter(z -> z.getImaginary() >= 0 && z.norm() > 1e-9 * floquet.modulus(0))
            .limit(MULTIPLIERS_SHOWN)
            .map(z -> new Cycle.Multiplier(z.getReal(), z.getImaginary()))
            .toList();
    return new Cycle(
        curve.period,
        periodError,
        isSpecial && floquet.modulus(0) < 1 + MULTIPLIER_TOLERANCE ? Verdict.MARGINAL : verdict(),
        multipliers,
        multiplierError,
        phases.stream().map(phase -> phase * curve.period).toList(),
        Collections.unmodifiableMap(states),
        warnings());
  }

  /** Returns the states that are declared nonnegative, and that this orbit takes below 0. */
  List<String> negativeStates() {
    double[] scales = curve.scales(family.units());
    return IntStream.range(0, curve.size)
        .filter(
            i -> field.equations.mustBeNonnegative(i) && curve.extreme(i, -1) < -1e-6 * scales[i])
        .mapToObj(field.equations.names::get)
        .toList();
  }

  private List<String> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    if (excess > 10) {
      warnings.add(
          Code.INACCURATE_CYCLE.of(
              "the mesh could not be refined to the usual accuracy, so the period, extremes and"
                  + " multipliers have fewer correct digits; see the estimated errors"));
    }
    MovingField moving = new MovingField(field);
    if (curve.lagged(field.delays).stream().map(moving::piece).distinct().count() > 1) {
      warnings.add(
          Code.INACCURATE_CYCLE.of(
              "the orbit crosses a corner of the equations (min, max, abs), where errors fall slowly"
                  + " and may exceed their estimates"));
    }
    for (String state : negativeStates()) {
      warnings.add(
          Code.NEGATIVE_CYCLE.of(
              "{state} is declared nonnegative, but the orbit takes it below 0", state));
    }
    return Diagnostic.texts(warnings);
  }
}
