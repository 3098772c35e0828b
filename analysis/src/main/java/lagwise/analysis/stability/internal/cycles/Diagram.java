package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.scans.Scan;
import lagwise.diagnostics.text.MessageFormats;

/** The branches found so far over one range. None is followed twice. */
final class Diagram {
  final Family family;
  private final Scan scan;
  private final List<Cycles.Point> points = new ArrayList<>();
  private final List<Crossings> equilibria = new ArrayList<>();
  private final List<Stretch> stretches = new ArrayList<>();
  private final List<HopfPoint> reached = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private int branches;

  Diagram(Scan scan) {
    this.scan = scan;
    family = new Family(scan::newton, scan.from, scan.to);
  }

  /** Follows the branch from each Hopf point of an equilibrium. */
  void addEquilibrium(Crossings crossings) {
    equilibria.add(crossings);
    warnings.addAll(crossings.warnings());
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
        "a branch runs through the orbit of period %s at %s"
            .formatted(
                MessageFormats.number(orbit.curve.period), scan.place(orbit.curve.parameter)));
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
    Map<String, DoubleSummaryStatistics> spans = new LinkedHashMap<>();
    for (Cycles.Point point : points) {
      for (String warning : point.cycle().warnings()) {
        spans.computeIfAbsent(warning, text -> new DoubleSummaryStatistics()).accept(point.value());
      }
    }
    List<String> all = new ArrayList<>(warnings);
    spans.forEach(
        (warning, span) ->
            all.add(
                "in %s of the orbits between %s and %s, %s"
                    .formatted(
                        span.getCount(),
                        scan.place(span.getMin()),
                        MessageFormats.rounded(span.getMax(), 7),
                        warning)));
    return new Cycles(
        List.copyOf(points), List.copyOf(equilibria), List.copyOf(notes), List.copyOf(all));
  }

  private void addHopf(HopfPoint hopf, Crossing crossing, double[] state) {
    if (reached.stream().anyMatch(other -> other.isSame(hopf, family))) {
      return;
    }
    reached.add(hopf);
    notes.add(
        "a branch starts in the %s Hopf point at %s, where %s"
            .formatted(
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
        "collocation does not converge next to the Hopf point at " + scan.place(crossing.value()));
  }
}
