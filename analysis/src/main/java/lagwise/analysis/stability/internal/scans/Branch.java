package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.internal.equations.Numerics;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.analysis.stability.internal.hopf.NormalForm;
import lagwise.analysis.stability.internal.roots.Linearisation;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/** One connected stretch of an equilibrium, followed both ways from a seed. */
final class Branch {
  private static final int MIN_STEPS = 64;
  private static final int MAX_STEPS = 20_000;

  /** A point, and how far its roots allow a step onwards and backwards. */
  private record Outlook(BranchPoint point, double onwards, double backwards) {}

  final List<BranchPoint> points = new ArrayList<>();
  final List<Crossing> crossings = new ArrayList<>();
  final List<Diagnostic> notes = new ArrayList<>();
  final Set<Diagnostic> warnings = new LinkedHashSet<>();

  private final Scan scan;
  private final BranchPoint seed;
  private final List<ZeroRoot> zeroRoots = new ArrayList<>();

  Branch(Scan scan, double value, double[] state) {
    this.scan = scan;
    seed =
        new BranchPoint(
            value, Linearisation.withFurtherRoots(scan.newton(value), state, BranchPoint.WATCHED));
    record(seed);
    follow(scan.from);
    follow(scan.to);
    points.sort(Comparator.comparingDouble(BranchPoint::value));
    zeroRoots.forEach(this::classify);
    crossings.sort(Comparator.comparingDouble(Crossing::value));
  }

  double low() {
    return points.get(0).value();
  }

  double high() {
    return points.get(points.size() - 1).value();
  }

  private void follow(double end) {
    double direction = Math.signum(end - seed.value());
    double longest = (scan.to - scan.from) / MIN_STEPS;
    double step = longest / 1024;
    BranchPoint before = seed;
    Outlook here = outlook(seed, seed, direction);
    for (int count = 0; here.point().value() != end; count++) {
      BranchPoint last = here.point();
      if (count == MAX_STEPS) {
        warnings.add(
            Code.SCAN_INCOMPLETE.of(
                "the search gave up at {}; narrow the range", scan.place(last.value())));
        return;
      }
      double shortest = scan.shortestStep(last.value());
      step = Math.max(shortest, Math.min(step, Math.min(longest, here.onwards() / 2)));
      double value = step >= Math.abs(end - last.value()) ? end : last.value() + direction * step;
      Optional<Outlook> next = point(before, last, value).map(s -> outlook(last, s, direction));
      if (step > shortest && !(next.isPresent() && isSafe(last, next.get(), step))) {
        step /= 2;
      } else if (next.isEmpty()) {
        finish(before, last, value);
        return;
      } else {
        here = next.get();
        record(here.point());
        if (last.roots().isUnstable() != here.point().roots().isUnstable()) {
          locate(last, here.point());
        }
        before = last;
        step *= 2;
      }
    }
  }

  /** A change of stability is only accepted in the shortest step, where it cannot hide others. */
  private static boolean isSafe(BranchPoint last, Outlook next, double step) {
    return last.roots().isUnstable() == next.point().roots().isUnstable()
        && next.backwards() >= step;
  }

  private Outlook outlook(BranchPoint before, BranchPoint point, double direction) {
    double nudge = scan.shortestStep(point.value());
    for (double value : new double[] {point.value() + nudge, point.value() - nudge}) {
      Optional<BranchPoint> close =
          value >= scan.from && value <= scan.to ? point(before, point, value) : Optional.empty();
      if (close.isPresent()) {
        return new Outlook(
            point, point.reach(close.get(), direction), point.reach(close.get(), -direction));
      }
    }
    return new Outlook(point, 0, 0);
  }

  /** Extrapolates from two points, and refuses a correction so large that it left the branch. */
  private Optional<BranchPoint> point(BranchPoint before, BranchPoint last, double value) {
    double span = last.value() - before.value();
    double share = span == 0 ? 0 : (value - last.value()) / span;
    double[] x = last.state();
    double[] guess = new double[x.length];
    Arrays.setAll(guess, i -> x[i] + share * (x[i] - before.state()[i]));
    Newton newton = scan.newton(value);
    double floor = 1e-5 * Math.max(Numerics.scale(seed.state()), Numerics.scale(x));
    double[] room = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      double own = Math.max(newton.field.units[i], Math.abs(seed.state()[i]));
      room[i] = 0.05 * Math.abs(x[i]) + Math.min(floor, 0.05 * own);
    }
    return scan.choice
        .continued(newton, guess)
        .filter(
            y -> IntStream.range(0, x.length).allMatch(i -> Math.abs(y[i] - guess[i]) <= room[i]))
        .map(
            y ->
                new BranchPoint(
                    value, Linearisation.withFurtherRoots(newton, y, BranchPoint.WATCHED)));
  }

  /** Bisects to where the stability changes, and records how it does. */
  private void locate(BranchPoint first, BranchPoint second) {
    BranchPoint unstable = first.roots().isUnstable() ? first : second;
    BranchPoint stable = first.roots().isUnstable() ? second : first;
    double firstGrowth = unstable.growth();
    for (int count = 0; count < 40; count++) {
      Optional<BranchPoint> middle = point(first, second, (stable.value() + unstable.value()) / 2);
      if (middle.isEmpty()
          || Math.abs(stable.value() - unstable.value()) < 1e-14 * Math.abs(stable.value())) {
        break;
      }
      if (middle.get().roots().isUnstable()) {
        unstable = middle.get();
      } else {
        stable = middle.get();
      }
    }
    double omega = unstable.roots().decisive().get(0).im();
    // A root that crosses the axis is left with a rounding error, and one that jumps is not.
    if (unstable.growth() > 0.5 * firstGrowth && unstable.roots().isClearlyUnstable()) {
      crossings.add(ZeroRoot.other(stable.value()));
      note("the roots jump across the imaginary axis at {}", scan.place(stable.value()));
    } else if (omega == 0) {
      zeroRoots.add(new ZeroRoot(stable.value(), unstable, ZeroRoot.Course.CONTINUES));
    } else if (scan.newton(unstable.value()).field.isLinear()) {
      crossings.add(new Crossing(stable.value(), omega, Crossing.Kind.HOPF));
      noteLinear(stable.value());
    } else {
      crossings.add(hopf(stable, omega));
    }
  }

  private Crossing hopf(BranchPoint stable, double omega) {
    NormalForm form =
        new NormalForm(scan.newton(stable.value()), stable.state(), omega, scan.higher());
    Optional<String> doubt = form.doubt(stable.roots());
    if (doubt.isPresent()) {
      warnings.add(
          Code.UNDECIDED_HOPF_DIRECTION.of(
              "the direction of the Hopf point at {} cannot be decided, because {reason}",
              scan.place(stable.value()),
              doubt.get()));
      return new Crossing(stable.value(), omega, Crossing.Kind.HOPF);
    }
    Crossing.Direction direction =
        form.l1() < 0 ? Crossing.Direction.SUPERCRITICAL : Crossing.Direction.SUBCRITICAL;
    return new Crossing(stable.value(), omega, Crossing.Kind.HOPF, direction, form.l1());
  }

  private void classify(ZeroRoot zero) {
    ZeroRoot.Result result = zero.classify(scan, points);
    crossings.add(result.crossing());
    Message place = scan.place(zero.value());
    if (zero.course() == ZeroRoot.Course.ENDS) {
      note("the branch ends in a {kind} at {}", result.crossing().bifurcation().label(), place);
    } else if (scan.newton(zero.point().value()).field.isLinear()) {
      noteLinear(zero.value());
    } else if (result.doubt().isPresent()) {
      warnings.add(
          Code.UNDECIDED_BIFURCATION.of(
              "the kind of bifurcation at {} cannot be decided, because {reason}",
              place,
              result.doubt().get()));
    }
  }

  private void noteLinear(double value) {
    note(
        "the equations are linear, so no term limits the growth on the unstable side of {}",
        scan.place(value));
  }

  private void note(String template, Object... arguments) {
    notes.add(Code.NOTE.of(template, arguments));
  }

  /** Bisects to where the branch ends, and says why it does. */
  private void finish(BranchPoint before, BranchPoint last, double missing) {
    BranchPoint end = last;
    BranchPoint previous = before;
    double beyond = missing;
    for (int count = 0; count < 24; count++) {
      double middle = (end.value() + beyond) / 2;
      Optional<BranchPoint> found = point(previous, end, middle);
      if (found.isPresent()) {
        previous = end;
        end = found.get();
      } else {
        beyond = middle;
      }
    }
    double usual =
        points.stream()
            .mapToDouble(BranchPoint::smallestRoot)
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    boolean hasZeroRoot = end.smallestRoot() <= 1e-3 * usual;
    Optional<String> vanishing = vanishingState(end);
    Message place = scan.place(end.value());
    if (vanishing.isPresent()) {
      note(
          "the branch leaves the nonnegative region at {}, where {state} reaches 0",
          place,
          vanishing.get());
      if (hasZeroRoot) {
        zeroRoots.add(new ZeroRoot(end.value(), end, ZeroRoot.Course.LEAVES_REGION));
      }
    } else if (Numerics.scale(end.state()) > 1e4 * Numerics.scale(seed.state())) {
      note("the branch grows without bound near {}", place);
    } else if (hasZeroRoot && !isAtEdge(end.value())) {
      zeroRoots.add(new ZeroRoot(end.value(), end, ZeroRoot.Course.ENDS));
    } else if (!isAtEdge(end.value())) {
      warnings.add(
          Code.SCAN_DISCONTINUITY.of(
              "the branch was lost at {}; the equations may jump there", place));
    }
    points.add(end);
  }

  private boolean isAtEdge(double value) {
    return Math.min(value - scan.from, scan.to - value) <= scan.shortestStep(value);
  }

  private Optional<String> vanishingState(BranchPoint end) {
    return IntStream.concat(
            scan.equations.infected.stream().mapToInt(i -> i),
            IntStream.range(0, end.state().length))
        .filter(scan.equations::mustBeNonnegative)
        .filter(i -> points.stream().anyMatch(other -> end.state()[i] < 1e-7 * other.state()[i]))
        .mapToObj(scan.equations.names::get)
        .findFirst();
  }

  private void record(BranchPoint point) {
    points.add(point);
    warnings.addAll(point.roots().warnings());
    if (point.roots().decisive().isEmpty()) {
      warnings.add(
          Code.NO_ROOT_TO_FOLLOW.of(
              "where a delay's long tail leaves no root to watch, an unstable stretch of under"
                  + " 1/{} of the range can be missed",
              MIN_STEPS));
    }
  }
}
