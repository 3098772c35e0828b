package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.cycles.OrthogonalCollocation.Corrector;
import lagwise.analysis.stability.internal.scans.Findings;
import lagwise.analysis.stability.internal.scans.ParameterScan;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/** Collects the branches of periodic orbits in a parameter range, and follows none twice. */
final class CycleBranches {
  final ParametrisedSystem system;
  final ParameterScan scan;
  final Findings findings = new Findings();

  /** The index of the branch that is being followed. */
  int branch;

  private final List<Cycles.Point> points = new ArrayList<>();
  private final List<Crossings> equilibria = new ArrayList<>();
  final List<ContinuationStep> steps = new ArrayList<>();
  final List<HopfPoint> visitedHopfPoints = new ArrayList<>();

  /** Guesses of the orbits of half the period on which the current branch has ended. */
  final List<PeriodicProfile> halfPeriodGuesses = new ArrayList<>();

  CycleBranches(ParameterScan scan) {
    this.scan = scan;
    system = new ParametrisedSystem(scan::solverAt, scan.from, scan.to);
  }

  /** Follows the branch from each Hopf point of an equilibrium. */
  void addEquilibrium(Crossings crossings) {
    equilibria.add(crossings);
    findings.warn(crossings.diagnostics());
    for (Crossing crossing : crossings.list()) {
      if (crossing.kind() == Crossing.Kind.HOPF) {
        Comparator<Crossings.Point> byDistance =
            Comparator.comparingDouble(point -> Math.abs(point.value() - crossing.value()));
        Equilibrium nearest = Collections.min(crossings.path(), byDistance).equilibrium();
        double[] state = nearest.states().values().stream().mapToDouble(x -> x).toArray();
        HopfPoint.near(system, crossing.value(), state, crossing.omega())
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
    findings.note(
        "a branch runs through the orbit of period {period} at {}",
        orbit.profile.period,
        scan.describe(orbit.profile.parameter));
    var backward = new PseudoArclengthContinuation(this, orbit, -1);
    Collections.reverse(backward.points);
    points.addAll(backward.points);
    points.add(orbit.toPoint(branch));
    if (!backward.isClosed) {
      points.addAll(new PseudoArclengthContinuation(this, orbit, 1).points);
    }
    finishBranch();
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
    String template = "in {count} of the orbits between {} and {to:7}, {}";
    spans.forEach(
        (warning, span) -> {
          Message from = scan.describe(span.getMin());
          findings.warn(
              warning.code(), template, span.getCount(), from, span.getMax(), warning.message());
        });
    List<String> warnings = Diagnostic.texts(findings.warnings());
    return new Cycles(List.copyOf(points), List.copyOf(equilibria), findings.notes(), warnings);
  }

  private void addBranchFrom(HopfPoint hopf, Crossing crossing, double[] state) {
    if (visitedHopfPoints.stream().anyMatch(other -> other.isSame(hopf, system))) {
      return;
    }
    visitedHopfPoints.add(hopf);
    findings.note(
        "a branch starts in the {direction} Hopf point at {}, where {equilibrium}",
        crossing.direction().label(),
        scan.describe(hopf.parameter()),
        system.at(hopf.parameter()).field.equations.describe(state));
    points.add(new Cycles.Point(branch, hopf.parameter(), hopf.toCycle(), Cycles.Kind.HOPF));
    Optional<RefinedOrbit> first = firstOrbit(hopf);
    if (first.isEmpty()) {
      warnOfNoStart(crossing);

    } else {
      points.add(first.get().toPoint(branch));
      points.addAll(new PseudoArclengthContinuation(this, first.get(), 1).points);
    }
    finishBranch();
  }

  /** Finds a small orbit by fixing its amplitude and solving for the parameter. */
  private Optional<RefinedOrbit> firstOrbit(HopfPoint hopf) {
    double maxShift = system.width() / 100;
    for (double fraction = 0.02; fraction > 1e-5; fraction /= 4) {
      PeriodicProfile guess = hopf.smallOrbit(scan.higherDerivatives(), fraction);
      ArclengthMetric metric = new ArclengthMetric(guess, system.scales(guess), system);
      Corrector corrector = OrthogonalCollocation.orthogonalTo(system, guess.with(0, 0), metric);
      Optional<RefinedOrbit> orbit =
          corrector
              .correct(guess)
              .filter(corrected -> system.contains(corrected.profile().parameter))
              .filter(near -> Math.abs(near.profile().parameter - hopf.parameter()) < maxShift)
              .flatMap(corrected -> RefinedOrbit.of(system, corrected, corrector))
              .filter(found -> !found.crossesJump());
      if (orbit.isPresent()) {
        return orbit;
      }
    }
    return Optional.empty();
  }

  /** Starts the next branch, and follows any of half the period that the last one met. */
  private void finishBranch() {
    branch++;
    List<PeriodicProfile> guesses = List.copyOf(halfPeriodGuesses);
    halfPeriodGuesses.clear();
    guesses.forEach(one -> RefinedOrbit.atParameter(system, one).ifPresent(this::addBranchThrough));
  }

  private void warnOfNoStart(Crossing crossing) {
    String template = "collocation does not converge next to the Hopf point at {}";
    findings.warn(Code.NO_CYCLE_NEAR_HOPF, template, scan.describe(crossing.value()));
  }
}
