package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.roots.HopfNormalForm;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;

/**
 * One connected branch of equilibria, followed both ways from a seed by natural-parameter
 * continuation. Steps are limited by how fast the roots approach the imaginary axis.
 */
final class EquilibriumBranch {
  private static final int MIN_STEPS = 64;
  private static final int MAX_STEPS = 20_000;

  /** A point, and the predicted distance to a change of stability in each direction. */
  private record StepLimits(BranchPoint point, double forward, double backward) {}

  final List<BranchPoint> points = new ArrayList<>();
  final List<Crossing> crossings = new ArrayList<>();
  final Findings findings = new Findings();
  final double low;
  final double high;

  private final ParameterScan scan;
  private final BranchPoint seed;
  private final List<ZeroRoot> zeroRoots = new ArrayList<>();

  EquilibriumBranch(ParameterScan scan, double value, double[] state) {
    this.scan = scan;
    seed = new BranchPoint(value, scan.solverAt(value), state, List.of());
    record(seed);
    follow(scan.from);
    follow(scan.to);
    points.sort(Comparator.comparingDouble(BranchPoint::value));
    low = points.get(0).value();
    high = points.get(points.size() - 1).value();
    zeroRoots.forEach(this::classify);
    crossings.sort(Comparator.comparingDouble(Crossing::value));
  }

  private void follow(double end) {
    double direction = Math.signum(end - seed.value());
    double maxStep = (scan.to - scan.from) / MIN_STEPS;
    double step = maxStep / 1024;
    BranchPoint before = seed;
    StepLimits current = withStepLimits(seed, seed, direction);
    for (int count = 0; current.point().value() != end; count++) {
      BranchPoint last = current.point();
      if (count == MAX_STEPS) {
        String template = "the search gave up at {}; narrow the range";
        findings.warn(Code.SCAN_INCOMPLETE, template, scan.describe(last.value()));
        return;
      }
      double minStep = scan.minStep(last.value());
      step = Math.max(minStep, Math.min(step, Math.min(maxStep, current.forward() / 2)));
      double value = step >= Math.abs(end - last.value()) ? end : last.value() + direction * step;
      Optional<StepLimits> next =
          predictAndCorrect(before, last, value).map(s -> withStepLimits(last, s, direction));
      if (step > minStep && !(next.isPresent() && isSafe(last, next.get(), step))) {
        step /= 2;
      } else if (next.isEmpty()) {
        locateEnd(before, last, value);
        return;
      } else {
        current = next.get();
        record(current.point());
        if (last.roots().isUnstable() != current.point().roots().isUnstable()) {
          locateCrossing(last, current.point());
        }
        before = last;
        step *= 2;
      }
    }
  }

  /** A change of stability is only accepted in the shortest step, where it cannot hide others. */
  private static boolean isSafe(BranchPoint last, StepLimits next, double step) {
    return last.roots().isUnstable() == next.point().roots().isUnstable()
        && next.backward() >= step;
  }

  private StepLimits withStepLimits(BranchPoint before, BranchPoint point, double direction) {
    double offset = scan.minStep(point.value());
    for (double value : new double[] {point.value() + offset, point.value() - offset}) {
      boolean isInRange = value >= scan.from && value <= scan.to;
      Optional<BranchPoint> close =
          isInRange ? predictAndCorrect(before, point, value) : Optional.empty();
      if (close.isPresent()) {
        double forward = point.distanceToCrossing(close.get(), direction);
        return new StepLimits(point, forward, point.distanceToCrossing(close.get(), -direction));
      }
    }
    return new StepLimits(point, 0, 0);
  }

  /** Takes a secant predictor step, and rejects a correction large enough to change branches. */
  private Optional<BranchPoint> predictAndCorrect(
      BranchPoint before, BranchPoint last, double value) {
    double span = last.value() - before.value();
    double ratio = span == 0 ? 0 : (value - last.value()) / span;
    double[] x = last.state();
    double[] guess = Numerics.vector(x.length, i -> x[i] + ratio * (x[i] - before.state()[i]));
    EquilibriumSolver solver = scan.solverAt(value);
    double floor = 1e-5 * Math.max(Numerics.maxAbsOrOne(seed.state()), Numerics.maxAbsOrOne(x));
    double[] scales = solver.field.scalesAt(seed.state());
    double[] limits =
        Numerics.vector(x.length, i -> 0.05 * Math.abs(x[i]) + Math.min(floor, 0.05 * scales[i]));
    Predicate<double[]> isNearGuess =
        y -> IntStream.range(0, y.length).allMatch(i -> Math.abs(y[i] - guess[i]) <= limits[i]);
    Optional<double[]> corrected = scan.selector.continued(solver, guess).filter(isNearGuess);
    return corrected
        .filter(y -> solver.field.lagsAt(y).isPresent())
        .map(
            y ->
                new BranchPoint(
                    value, solver, y, last.roots().extrapolated(before.roots(), ratio)));
  }

  /** Bisects to where the stability changes, and records how it does. */
  private void locateCrossing(BranchPoint first, BranchPoint second) {
    BranchPoint unstable = first.roots().isUnstable() ? first : second;
    BranchPoint stable = first.roots().isUnstable() ? second : first;
    BranchPoint outer = unstable;
    double tolerance = scan.equations.isPeriodic() ? 1e-11 : 1e-14;
    for (int count = 0; count < 40; count++) {
      Optional<BranchPoint> middle =
          predictAndCorrect(first, second, (stable.value() + unstable.value()) / 2);
      if (middle.isEmpty()
          || Math.abs(stable.value() - unstable.value()) < tolerance * Math.abs(stable.value())) {
        break;
      }
      if (middle.get().roots().isUnstable()) {
        unstable = middle.get();
      } else {
        stable = middle.get();
      }
    }
    Root leading = unstable.roots().nontrivial().get(0);
    double omega = leading.im();
    // Bisection takes the real part to rounding level, unless the root jumps across the axis.
    if (leading.re() > 0.5 * outer.roots().nontrivial().get(0).re()
        && unstable.roots().isClearlyUnstable()) {
      crossings.add(ZeroRoot.other(stable.value()));
      findings.note(
          "the roots jump across the imaginary axis at {}", scan.describe(stable.value()));
    } else if (scan.equations.isPeriodic()) {
      crossings.add(multiplierCrossing(unstable, outer));
    } else if (omega == 0) {
      zeroRoots.add(
          new ZeroRoot(scan, findings, stable.value(), unstable, ZeroRoot.Fate.CONTINUES));
    } else if (scan.solverAt(unstable.value()).field.isLinear()) {
      crossings.add(new Crossing(stable.value(), omega, Crossing.Kind.HOPF));
      noteLinear(stable.value());
    } else {
      crossings.add(hopf(stable, omega));
    }
  }

  /** Bisection stops where the growth exceeds its error, so a secant goes on to where it is 0. */
  private static Crossing multiplierCrossing(BranchPoint inner, BranchPoint outer) {
    Root root = inner.roots().nontrivial().get(0);
    double rise = outer.roots().nontrivial().get(0).re() - root.re();
    double value =
        inner.value() - (rise > root.re() ? root.re() / rise * (outer.value() - inner.value()) : 0);
    boolean isReal = root.multiplier(inner.roots().period().orElseThrow()).im() == 0;
    Crossing.Kind kind =
        root.im() == 0
            ? Crossing.Kind.FOLD
            : isReal ? Crossing.Kind.TRANSCRITICAL : Crossing.Kind.HOPF;
    return new Crossing(value, root.im(), kind, Crossing.Direction.NONE, Double.NaN);
  }

  private Crossing hopf(BranchPoint stable, double omega) {
    if (scan.equations.lags.hasVaryingDelay()) {
      return undecidedHopf(stable, omega, "a delay depends on the state");
    }
    EquilibriumSolver solver = scan.solverAt(stable.value());
    var form = new HopfNormalForm(solver, stable.state(), omega, scan.higherDerivatives());
    Optional<String> reason = form.whyUndecided(stable.roots());
    if (reason.isPresent()) {
      return undecidedHopf(stable, omega, reason.get());
    }
    Crossing.Direction direction =
        form.l1() < 0 ? Crossing.Direction.SUPERCRITICAL : Crossing.Direction.SUBCRITICAL;
    return new Crossing(stable.value(), omega, Crossing.Kind.HOPF, direction, form.l1());
  }

  private Crossing undecidedHopf(BranchPoint stable, double omega, String reason) {
    String template = "the direction of the Hopf point at {} cannot be decided, because {reason}";
    findings.warn(Code.UNDECIDED_HOPF_DIRECTION, template, scan.describe(stable.value()), reason);
    return new Crossing(stable.value(), omega, Crossing.Kind.HOPF);
  }

  private void classify(ZeroRoot zero) {
    if (scan.equations.isPeriodic()) {
      crossings.add(new Crossing(zero.value(), 0, Crossing.Kind.FOLD));
      return;
    }
    Crossing crossing = zero.classify(points);
    crossings.add(crossing);
    if (zero.fate() == ZeroRoot.Fate.ENDS) {
      String kind = crossing.bifurcation().label();
      findings.note("the branch ends in a {kind} at {}", kind, scan.describe(zero.value()));
    } else if (scan.solverAt(zero.point().value()).field.isLinear()) {
      noteLinear(zero.value());
    }
  }

  private void noteLinear(double value) {
    findings.note(
        "the equations are linear, so no term limits the growth on the unstable side of {}",
        scan.describe(value));
  }

  /** Bisects to where the branch ends, and says why it does. */
  private void locateEnd(BranchPoint before, BranchPoint last, double missing) {
    BranchPoint end = last;
    BranchPoint previous = before;
    double beyond = missing;
    for (int count = 0; count < 24; count++) {
      double middle = (end.value() + beyond) / 2;
      Optional<BranchPoint> found = predictAndCorrect(previous, end, middle);
      if (found.isPresent()) {
        previous = end;
        end = found.get();
      } else {
        beyond = middle;
      }
    }
    DoubleStream moduli = points.stream().mapToDouble(BranchPoint::smallestModulus);
    double typicalModulus = moduli.filter(Double::isFinite).max().orElse(0);
    boolean hasZeroRoot = end.smallestModulus() <= 1e-3 * typicalModulus;
    Optional<String> vanishing = vanishingState(end);
    Message where = scan.describe(end.value());
    if (vanishing.isPresent()) {
      String template = "the branch leaves the nonnegative region at {}, where {state} reaches 0";
      findings.note(template, where, vanishing.get());
      if (hasZeroRoot) {
        zeroRoots.add(new ZeroRoot(scan, findings, end.value(), end, ZeroRoot.Fate.LEAVES_REGION));
      }
    } else if (hasInvalidDelay(beyond, end.state())) {
      findings.note("the branch stops at {}, where a delay becomes negative", where);
    } else if (Numerics.maxAbsOrOne(end.state()) > 1e4 * Numerics.maxAbsOrOne(seed.state())) {
      findings.note("the branch grows without bound near {}", where);
    } else if (hasZeroRoot && !isAtEdge(end.value())) {
      zeroRoots.add(new ZeroRoot(scan, findings, end.value(), end, ZeroRoot.Fate.ENDS));
    } else if (!isAtEdge(end.value())) {
      String template = "the branch was lost at {}";
      findings.warn(Code.SCAN_DISCONTINUITY, template, where);
    }
    points.add(end);
  }

  private boolean hasInvalidDelay(double value, double[] guess) {
    EquilibriumSolver solver = scan.solverAt(value);
    return scan.selector
        .continued(solver, guess)
        .filter(x -> solver.field.lagsAt(x).isEmpty())
        .isPresent();
  }

  private boolean isAtEdge(double value) {
    return Math.min(value - scan.from, scan.to - value) <= scan.minStep(value);
  }

  private Optional<String> vanishingState(BranchPoint end) {
    IntStream infected = scan.equations.infected.stream().mapToInt(i -> i);
    return IntStream.concat(infected, IntStream.range(0, end.state().length))
        .filter(scan.equations::mustBeNonnegative)
        .filter(i -> points.stream().anyMatch(other -> end.state()[i] < 1e-7 * other.state()[i]))
        .mapToObj(scan.equations.names::get)
        .findFirst();
  }

  private void record(BranchPoint point) {
    points.add(point);
    findings.warn(point.roots().warnings());
    if (point.roots().nontrivial().isEmpty()) {
      findings.warn(
          Code.NO_ROOT_TO_FOLLOW,
          "where a delay's long tail leaves no root to watch, an unstable stretch of under"
              + " 1/{} of the range can be missed",
          MIN_STEPS);
    }
  }
}
