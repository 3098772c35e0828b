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
import lagwise.analysis.stability.internal.scans.Scan;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;

/** The branches found so far over one range. None is followed twice. */
final class Diagram {
  final Family family;
  private final Scan scan;
  private final List<Cycles.Point> points = new ArrayList<>();
  private final List<Crossings> equilibria = new ArrayList<>();
  private final List<Stretch> stretches = new ArrayList<>();
  private final List<HopfPoint> reached = new ArrayList<>();
  private final List<Diagnostic> notes = new ArrayList<>();
  private final List<Diagnostic> warnings = new ArrayList<>();
  private int branches;

  Diagram(Scan scan) {
    this.scan = scan;
    family = new Family(scan::newton, scan.from, scan.to);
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
            .ifPresentOrElse(hopf -> addHopf(hopf, crossing, state), () -> warnOfNoStart(crossing));
      }
    }
  }

  /** Follows the branch through an orbit, both ways. */
  void addSettled(CheckedOrbit orbit) {
    if (stretches.stream().anyMatch(stretch -> stretch.holds(orbit.curve))) {
      return;
    }
    notes.add(
        Code.NOTE.of(
            "a branch runs through the orbit of period {period} at {}",
            orbit.curve.period,
            scan.place(orbit.curve.parameter)));
    List<Continuation> ways =
        new ArrayList<>(List.of(new Continuation(family, scan::place, orbit, -1)));
    List<Continuation.Row> rows = new ArrayList<>(ways.get(0).rows);
    Collections.reverse(rows);
    rows.add(new Continuation.Row(orbit.curve.parameter, orbit.cycle(false), Cycles.Kind.REGULAR));
    if (!ways.get(0).isClosed) {
      ways.add(new Continuation(family, scan::place, orbit, 1));
      rows.addAll(ways.get(1).rows);
    }
    add(rows, ways);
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
                        scan.place(span.getMin()),
                        span.getMax(),
                        warning.message())));
    return new Cycles(
        List.copyOf(points),
        List.copyOf(equilibria),
        Diagnostic.texts(notes),
        Diagnostic.texts(all));
  }

  private void addHopf(HopfPoint hopf, Crossing crossing, double[] state) {
    if (reached.stream().anyMatch(other -> other.isSame(hopf, family))) {
      return;
    }
    reached.add(hopf);
    notes.add(
        Code.NOTE.of(
            "a branch starts in the {direction} Hopf point at {}, where {equilibrium}",
            crossing.direction().label(),
            scan.place(hopf.parameter),
            family.at(hopf.parameter).field.equations.describe(state)));
    List<Continuation.Row> rows = new ArrayList<>();
    rows.add(new Continuation.Row(hopf.parameter, hopf.cycle(), Cycles.Kind.HOPF));
    Optional<CheckedOrbit> first = firstOrbit(hopf);
    if (first.isEmpty()) {
      warnOfNoStart(crossing);
      add(rows, List.of());
      return;
    }
    rows.add(
        new Continuation.Row(
            first.get().curve.parameter, first.get().cycle(false), Cycles.Kind.REGULAR));
    Continuation way = new Continuation(family, scan::place, first.get(), 1);
    rows.addAll(way.rows);
    add(rows, List.of(way));
  }

  /** Holds the amplitude, and lets the parameter find its side of the Hopf point. */
  private Optional<CheckedOrbit> firstOrbit(HopfPoint hopf) {
    for (double share = 0.02; share > 1e-5; share /= 4) {
      Circuit guess = hopf.smallOrbit(scan.higher(), share);
      Metric metric = Continuation.metric(family, guess, guess.scales(family.units()));
      Function<Circuit, Optional<Collocation.Solved>> corrector =
          curve -> Collocation.across(family, curve, guess.with(0, 0), metric);
      Optional<CheckedOrbit> orbit =
          corrector
              .apply(guess)
              .filter(solved -> family.contains(solved.curve().parameter))
              .filter(
                  solved ->
                      Math.abs(solved.curve().parameter - hopf.parameter) < family.width() / 100)
              .flatMap(solved -> CheckedOrbit.of(family, solved, corrector))
              .filter(found -> !found.crossesJump());
      if (orbit.isPresent()) {
        return orbit;
      }
    }
    return Optional.empty();
  }

  private void add(List<Continuation.Row> rows, List<Continuation> ways) {
    rows.forEach(
        row -> points.add(new Cycles.Point(branches, row.value(), row.cycle(), row.kind())));
    branches++;
    for (Continuation way : ways) {
      stretches.addAll(way.stretches);
      notes.addAll(way.notes);
      warnings.addAll(way.warnings);
      way.hopf.ifPresent(reached::add);
    }
    for (Continuation way : ways) {
      way.parent
          .flatMap(guess -> CheckedOrbit.atParameter(family, guess))
          .ifPresent(this::addSettled);
    }
  }

  private void warnOfNoStart(Crossing crossing) {
    warnings.add(
        Code.NO_CYCLE_NEAR_HOPF.of(
            "collocation does not converge next to the Hopf point at {}",
            scan.place(crossing.value())));
  }
}
