package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/**
 * Follows a branch of periodic orbits in one direction by pseudo-arclength continuation (Keller
 * 1977, "Numerical solution of bifurcation and nonlinear eigenvalue problems"). Each step predicts
 * along the tangent and corrects orthogonally to it, so it passes folds.
 */
final class PseudoArclengthContinuation {
  private static final int MAX_POINTS = 1000;
  private static final double MAX_STEP = 0.3;
  private static final double MIN_STEP = 1e-5;

  /** The longest step covers at most this fraction of the parameter's range. */
  private static final double MAX_RANGE_FRACTION = 1.0 / 32;

  /** A row of the result. */
  record Row(double value, Cycle cycle, Cycles.Kind kind) {}

  /** The orbits found, without the starting one. */
  final List<Row> rows = new ArrayList<>();

  final List<ContinuationStep> steps = new ArrayList<>();
  final List<Diagnostic> notes = new ArrayList<>();
  final List<Diagnostic> warnings = new ArrayList<>();

  /** The Hopf point at which it ends, if any. */
  Optional<HopfPoint> hopf = Optional.empty();

  /** A guess of the orbit of half the period on which it ends, if any. */
  Optional<PeriodicProfile> halfPeriodGuess = Optional.empty();

  boolean isClosed;

  private final ParametrisedSystem family;
  private final DoubleFunction<Message> describeParameter;
  private final RefinedOrbit start;

  /** Each state's largest amplitude so far. */
  private final double[] maxAmplitudes;

  private RefinedOrbit current;
  private PeriodicProfile tangent;

  /** Runs the continuation along the start's tangent, or against it for a sign of -1. */
  PseudoArclengthContinuation(
      ParametrisedSystem family,
      DoubleFunction<Message> describeParameter,
      RefinedOrbit start,
      int sign) {
    this.family = family;
    this.describeParameter = describeParameter;
    this.start = start;
    current = start;
    PeriodicProfile computed = start.coarse.tangent();
    tangent = computed.plus(sign - 1, computed);
    maxAmplitudes = start.profile.amplitudes();
    follow();
  }

  static ArclengthMetric metric(
      ParametrisedSystem family, PeriodicProfile profile, double[] scales) {
    return new ArclengthMetric(profile, scales, family.width() * MAX_RANGE_FRACTION / MAX_STEP);
  }

  private void follow() {
    double length = MAX_STEP / 2;
    while (!isLeavingRange()) {
      ArclengthMetric metric = metric(family, current.profile, scales());
      Optional<ContinuationStep> candidate =
          predictAndCorrect(length, metric)
              .map(next -> new ContinuationStep(family, current, next, metric));
      if (candidate.isEmpty() || (length > MAX_STEP / 32 && !candidate.get().isSmallEnough())) {
        length /= 2;
        if (length < MIN_STEP) {
          warnings.add(
              Code.BRANCH_INCOMPLETE.of(
                  "the branch was lost at {}, where collocation does not converge",
                  describeParameter()));
          return;
        }
      } else if (accept(candidate.get())) {
        length = Math.min(MAX_STEP, length * (current.coarse.iterations() <= 4 ? 1.5 : 1));
      } else {
        return;
      }
    }
    if (!rows.isEmpty()) {
      note("the branch leaves the range at {}", describeParameter());
    }
  }

  private boolean isLeavingRange() {
    return current.profile.parameter == (tangent.parameter > 0 ? family.to : family.from);
  }

  private Optional<RefinedOrbit> predictAndCorrect(double length, ArclengthMetric metric) {
    PeriodicProfile base = current.profile.interpolatedOn(current.nextMesh());
    PeriodicProfile direction = tangent;
    PeriodicProfile guess = base.plus(length / metric.length(direction), direction);
    Function<PeriodicProfile, Optional<OrthogonalCollocation.Result>> corrector =
        profile -> OrthogonalCollocation.orthogonalTo(family, profile, direction, metric);
    Optional<OrthogonalCollocation.Result> corrected =
        family.contains(guess.parameter) ? corrector.apply(guess) : Optional.empty();
    PeriodicProfile reached = corrected.map(OrthogonalCollocation.Result::profile).orElse(guess);
    if (!family.contains(reached.parameter)) {
      double edge = reached.parameter > family.to ? family.to : family.from;
      PeriodicProfile chord = reached.plus(-1, base);
      PeriodicProfile atEdge = base.plus((edge - base.parameter) / chord.parameter, chord);
      guess = atEdge.with(atEdge.period, edge);
      corrector = profile -> OrthogonalCollocation.atParameter(family, profile);
      corrected = corrector.apply(guess);
    }
    // A large correction or a sharp bend may be a jump to another branch.
    if (corrected.isEmpty()
        || metric.length(corrected.get().profile().plus(-1, guess)) > 0.3 * length + 1e-6
        || Math.abs(cosine(metric, direction, corrected.get().tangent())) < 0.9) {
      return Optional.empty();
    }
    return RefinedOrbit.of(family, corrected.get(), corrector);
  }

  /** Records a step, and returns whether the branch goes on. */
  private boolean accept(ContinuationStep candidate) {
    RefinedOrbit next = candidate.last();
    if (next.crossesJump()) {
      warnCutShort("where its orbits reach a jump of the equations");
      return false;
    }
    if (next.isUnresolved()) {
      warnCutShort("where its orbits get too sharp to resolve");
      return false;
    }
    PeriodicProfile computed = next.coarse.tangent();
    PeriodicProfile oriented =
        computed.plus(cosine(candidate.metric(), tangent, computed) < 0 ? -2 : 0, computed);
    boolean turnsBack = tangent.parameter * oriented.parameter < 0;
    if (candidate.passesPeriodHalving()) {
      note(
          "the branch ends near {}, in the doubling of an orbit of half its period",
          describeParameter());
      halfPeriodGuess = Optional.of(current.coarse.profile().firstOfRepeats(2));
      return false;
    }
    isClosed = steps.size() > 2 && candidate.contains(start.profile);
    // On a closed branch, the first step has already covered what lies beyond the start.
    double last = isClosed ? candidate.fractionAt(start.profile.parameter) : 1;
    addBifurcations(
        candidate.bifurcations().stream()
            .filter(bifurcation -> bifurcation.fraction() <= last)
            .toList(),
        turnsBack);
    next = isClosed ? start : next;
    steps.add(candidate);
    rows.add(new Row(next.profile.parameter, next.toCycle(false), Cycles.Kind.REGULAR));
    current = next;
    tangent = oriented;
    double[] amplitudes = current.profile.amplitudes();
    Arrays.setAll(maxAmplitudes, i -> Math.max(maxAmplitudes[i], amplitudes[i]));
    return !hasEnded(candidate);
  }

  private void addBifurcations(List<ContinuationStep.Bifurcation> bifurcations, boolean turnsBack) {
    for (ContinuationStep.Bifurcation bifurcation : bifurcations) {
      Message where =
          bifurcation
              .orbit()
              .map(orbit -> Message.of("at {}", describeParameter.apply(orbit.profile.parameter)))
              .orElse(Message.of("just after {}", describeParameter()));
      boolean isBranchPoint = bifurcation.kind() == Cycles.Kind.FOLD && !turnsBack;
      if (isBranchPoint) {
        note(
            "a multiplier crosses 1 {} without a fold, so another branch meets this one; it is not followed",
            where);
      } else if (bifurcation.orbit().isEmpty()) {
        warnings.add(
            Code.BIFURCATION_NOT_LOCATED.of(
                "a {kind} point lies {}, but could not be located",
                bifurcation.kind().label(),
                where));
      }
      Cycles.Kind kind = isBranchPoint ? Cycles.Kind.REGULAR : bifurcation.kind();
      bifurcation
          .orbit()
          .ifPresent(
              orbit -> rows.add(new Row(orbit.profile.parameter, orbit.toCycle(true), kind)));
    }
  }

  private boolean hasEnded(ContinuationStep candidate) {
    List<String> negative = current.negativeStates();

    if (isClosed) {
      note("the branch closes on itself at {}", describeParameter());
    } else if (endsAtHopf(candidate)) {
      note(
          "the branch ends in the Hopf point at {}",
          describeParameter.apply(hopf.orElseThrow().parameter));
    } else if (!negative.isEmpty() && start.negativeStates().isEmpty()) {
      note(
          "the branch stops at {}, where its orbits take {state} below 0",
          describeParameter(),
          negative.get(0));
    } else if (relativeAmplitude(current.profile) < 1e-6) {
      note("the orbits shrink to a point near {}", describeParameter());
    } else if (relativeAmplitude(start.profile) < 1e-9) {
      note("the orbits grow without bound near {}", describeParameter());
    } else if (isNearHomoclinic(candidate)) {
      note(
          "the branch stops at {}, where its period seems to grow without bound",
          describeParameter());
    } else if (rows.size() >= MAX_POINTS) {
      warnCutShort("after 1,000 points; narrow the range");
    } else {
      return false;
    }
    return true;
  }

  /** Near a homoclinic orbit only the period grows. A multiplier far from 1 rules out a fold. */
  private boolean isNearHomoclinic(ContinuationStep candidate) {
    PeriodicProfile chord = current.profile.plus(-1, candidate.first().profile);
    return current.profile.period > 2.5 * start.profile.period
        && Math.abs(StrictMath.log10(current.monodromy.modulus(0))) > 2
        && Math.abs(chord.parameter) / family.width()
            < 1e-3 * chord.period / current.profile.period;
  }

  /** Extrapolates to a Hopf point, near which the squared amplitude is linear in the parameter. */
  private boolean endsAtHopf(ContinuationStep candidate) {
    double now = relativeAmplitude(current.profile);
    double before = relativeAmplitude(candidate.first().profile);
    if (now > 0.1 || now >= before) {
      return false;
    }
    double value = current.profile.parameter;
    double remaining =
        (value - candidate.first().profile.parameter) * now * now / (before * before - now * now);
    hopf =
        HopfPoint.near(
                family,
                value + remaining,
                current.profile.means(),
                2 * Math.PI / current.profile.period)
            .filter(point -> Math.abs(point.period / current.profile.period - 1) < 0.02)
            .filter(
                point ->
                    Math.abs(point.parameter - value - remaining)
                        < 0.05 * Math.abs(remaining) + 1e-9 * family.width());
    hopf.ifPresent(point -> rows.add(new Row(point.parameter, point.toCycle(), Cycles.Kind.HOPF)));
    return hopf.isPresent();
  }

  /** Returns an orbit's amplitude as a fraction of the largest so far, in oscillating states. */
  private double relativeAmplitude(PeriodicProfile profile) {
    double[] amplitudes = profile.amplitudes();
    double[] means = profile.means();
    return IntStream.range(0, profile.size)
        .filter(i -> maxAmplitudes[i] > 1e-9 * (Math.abs(means[i]) + family.typicalSizes()[i]))
        .mapToDouble(i -> amplitudes[i] / maxAmplitudes[i])
        .max()
        .orElse(1);
  }

  /** Returns the metric's scales, with a floor so that a vanishing amplitude cannot stall it. */
  private double[] scales() {
    double[] scales = current.profile.scales(family.typicalSizes());
    double fraction = 0.1 * relativeAmplitude(current.profile);
    Arrays.setAll(scales, i -> Math.max(scales[i], fraction * maxAmplitudes[i]));
    return scales;
  }

  private void note(String template, Object... arguments) {
    notes.add(Code.NOTE.of(template, arguments));
  }

  private void warnCutShort(String reason) {
    warnings.add(
        Code.BRANCH_INCOMPLETE.of(
            "the branch is cut short at {}, {}", describeParameter(), reason));
  }

  private Message describeParameter() {
    return describeParameter.apply(current.profile.parameter);
  }

  private static double cosine(ArclengthMetric metric, PeriodicProfile a, PeriodicProfile b) {
    return metric.dot(a, b) / (metric.length(a) * metric.length(b));
  }
}
