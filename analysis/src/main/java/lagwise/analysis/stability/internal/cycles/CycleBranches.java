package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.scans.ParameterScan;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;

/** Collects the branches of periodic orbits in a parameter range, and follows none twice. */
final class CycleBranches {
  final ParametrisedSystem family;
  private final ParameterScan scan;
  private final List<Cycles.Point> points = new ArrayList<>();
  private final List<Crossings> equilibria = new ArrayList<>();
  private final List<ContinuationStep> steps = new ArrayList<>();
  private final List<HopfPoint> visitedHopfPoints = new ArrayList<>();
  private final List<Diagnostic> notes = new ArrayList<>();
  private final List<Diagnostic> warnings = new ArrayList<>();
  private int branches;

  CycleBranches(ParameterScan scan) {
    this.scan = scan;
    family = new ParametrisedSystem(scan::solverAt, scan.from, scan.to);
  }

  /** Follows the branch from each Hopf point of an equilibrium. */
  void addEquilibrium(Crossings crossings) {
    equilibria.add(crossings);
    warnings.addAll(crossings.diagnostics());
    for (Crossing crossing : crossings.list()) {
      if (crossing.kind() == Crossing.Kind.HOPF) {
        Crossings.Point nearest =
            Collections.min(
                crossings.path(),
                Comparator.comparingDouble(point -> Math.abs(point.value() - crossing.value())));
        double[] state =
            nearest.equilibrium().states().values().stream().mapToDouble(x -> x).toArray();
        HopfPoint.near(family, crossing.value(), state, crossing.omega())
            .ifPresentOrElse(
                hopf -> addBranchFrom(hopf, crossing, state), () -> warnOfNoStart(crossing));
      }
    }
  }

  /** Follows the branch through an orbit, both ways. */
  void addBranchThrough(RefinedOrbit orbit) {
    if (steps.stream().anyMatch(step -> step.contains(orbit.profile))) {
      return;
    }
    notes.add(
        Code.NOTE.of(
            "a branch runs through the orbit of period {period} at {}",
            orbit.profile.period,
            scan.describe(orbit.profile.parameter)));
    List<PseudoArclengthContinuation> continuations =
        new ArrayList<>(
            List.of(new PseudoArclengthContinuation(family, scan::describe, orbit, -1)));
    List<PseudoArclengthContinuation.Row> rows = new ArrayList<>(continuations.get(0).rows);
    Collections.reverse(rows);
    rows.add(
        new PseudoArclengthContinuation.Row(
            orbit.profile.parameter, orbit.toCycle(false), Cycles.Kind.REGULAR));
    if (!continuations.get(0).isClosed) {
      continuations.add(new PseudoArclengthContinuation(family, scan::describe, orbit, 1));
      rows.addAll(continuations.get(1).rows);
    }
    add(rows, continuations);
  }

  boolean hasStableOrbit() {
    return points.stream().anyMatch(point -> point.cycle().verdict() == Verdict.STABLE);
  }

  Cycles result() {
    Map<Diagnostic, DoubleSummaryStatistics> spans = new LinkedHashMap<>();
    for (Cycles.Point point : points) {
      for (Diagnostic warning : point.cycle().diagnostics()) {
        spans.computeIfAbsent(warning, key -> new DoubleSummaryStatistics()).accept(point.value());
      }
    }
    // Symmetric branches give warnings that differ only in digits which are not shown.
    Map<String, Diagnostic> distinct = new LinkedHashMap<>();
    warnings.forEach(warning -> distinct.putIfAbsent(warning.text(), warning));
    List<Diagnostic> all = new ArrayList<>(distinct.values());
    spans.forEach(
        (warning, span) ->
            all.add(
                warning
                    .code()
                    .of(
                        "in {count} of the orbits between {} and {to:7}, {}",
                        span.getCount(),
                        scan.describe(span.getMin()),
                        span.getMax(),
                        warning.message())));
    return new Cycles(
        List.copyOf(points),
        List.copyOf(equilibria),
        Diagnostic.texts(notes),
        Diagnostic.texts(all));
  }

  private void addBranchFrom(HopfPoint hopf, Crossing crossing, double[] state) {
    if (visitedHopfPoints.stream().anyMatch(other -> other.isSame(hopf, family))) {
      return;
    }
    visitedHopfPoints.add(hopf);
    notes.add(
        Code.NOTE.of(
            "a branch starts in the {direction} Hopf point at {}, where {equilibrium}",
            crossing.direction().label(),
            scan.describe(hopf.parameter),
            family.at(hopf.parameter).field.equations.describe(state)));
    List<PseudoArclengthContinuation.Row> rows = new ArrayList<>();
    rows.add(new PseudoArclengthContinuation.Row(hopf.parameter, hopf.toCycle(), Cycles.Kind.HOPF));
    Optional<RefinedOrbit> first = firstOrbit(hopf);
    if (first.isEmpty()) {
      warnOfNoStart(crossing);
      add(rows, List.of());
      return;
    }
    rows.add(
        new PseudoArclengthContinuation.Row(
            first.get().profile.parameter, first.get().toCycle(false), Cycles.Kind.REGULAR));
    PseudoArclengthContinuation continuation =
        new PseudoArclengthContinuation(family, scan::describe, first.get(), 1);
    rows.addAll(continuation.rows);
    add(rows, List.of(continuation));
  }

  /** Finds a small orbit by fixing its amplitude and solving for the parameter. */
  private Optional<RefinedOrbit> firstOrbit(HopfPoint hopf) {
    for (double fraction = 0.02; fraction > 1e-5; fraction /= 4) {
      PeriodicProfile guess = hopf.smallOrbit(scan.higherDerivatives(), fraction);
      ArclengthMetric metric =
          PseudoArclengthContinuation.metric(family, guess, guess.scales(family.typicalSizes()));
      Function<PeriodicProfile, Optional<OrthogonalCollocation.Result>> corrector =
          profile -> OrthogonalCollocation.orthogonalTo(family, profile, guess.with(0, 0), metric);
      Optional<RefinedOrbit> orbit =
          corrector
              .apply(guess)
              .filter(corrected -> family.contains(corrected.profile().parameter))
              .filter(
                  corrected ->
                      Math.abs(corrected.profile().parameter - hopf.parameter)
                          < family.width() / 100)
              .flatMap(corrected -> RefinedOrbit.of(family, corrected, corrector))
              .filter(found -> !found.crossesJump());
      if (orbit.isPresent()) {
        return orbit;
      }
    }
    return Optional.empty();
  }

  private void add(
      List<PseudoArclengthContinuation.Row> rows, List<PseudoArclengthContinuation> continuations) {
    rows.forEach(
        row -> points.add(new Cycles.Point(branches, row.value(), row.cycle(), row.kind())));
    branches++;
    for (PseudoArclengthContinuation continuation : continuations) {
      steps.addAll(continuation.steps);
      notes.addAll(continuation.notes);
      warnings.addAll(continuation.warnings);
      continuation.hopf.ifPresent(visitedHopfPoints::add);
    }
    for (PseudoArclengthContinuation continuation : continuations) {
      continuation
          .halfPeriodGuess
          .flatMap(guess -> RefinedOrbit.atParameter(family, guess))
          .ifPresent(this::addBranchThrough);
    }
  }

  private void warnOfNoStart(Crossing crossing) {
    warnings.add(
        Code.NO_CYCLE_NEAR_HOPF.of(
            "collocation does not converge next to the Hopf point at {}",
            scan.describe(crossing.value())));
  }
}
