package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.internal.cycles.OrthogonalCollocation.Corrector;
import lagwise.analysis.stability.internal.scans.Findings;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;

/**
 * Follows a branch of periodic orbits in one direction by pseudo-arclength continuation (Keller
 * 1977, "Numerical solution of bifurcation and nonlinear eigenvalue problems"). Each step predicts
 * along the tangent and corrects orthogonally to it, so it passes folds.
 */
final class PseudoArclengthContinuation {
  private static final int MAX_POINTS = 1000;
  static final double MAX_STEP = 0.3;
  private static final double MIN_STEP = 1e-5;

  /** The parameter stands still in a step that moves it by less than this share of its range. */
  private static final double STATIONARY = 1e-8;

  /** The orbits found, without the starting one. */
  final List<Cycles.Point> points = new ArrayList<>();

  boolean isClosed;
  private int steps;

  private final ParametrisedSystem system;
  private final Findings findings;
  private final CycleBranches owner;
  private final RefinedOrbit start;

  /** Each state's largest amplitude so far. */
  private final double[] maxAmplitudes;

  private RefinedOrbit current;
  private PeriodicProfile tangent;

  /** Runs the continuation along the start's tangent, or against it for a sign of -1. */
  PseudoArclengthContinuation(CycleBranches owner, RefinedOrbit start, int sign) {
    system = owner.system;
    findings = owner.findings;
    this.owner = owner;
    this.start = start;
    current = start;
    PeriodicProfile computed = start.coarse.tangent();
    tangent = computed.plus(sign - 1, computed);
    maxAmplitudes = start.profile.amplitudes();
    follow();
  }

  private void follow() {
    double length = MAX_STEP / 2;
    while (current.profile.parameter != (tangent.parameter > 0 ? system.to : system.from)) {
      ArclengthMetric metric = new ArclengthMetric(current.profile, scales(), system);
      Optional<ContinuationStep> step =
          predictAndCorrect(length, metric)
              .map(next -> new ContinuationStep(system, current, next, metric));
      if (step.isEmpty() || (length > MAX_STEP / 32 && !step.get().isSmallEnough())) {
        length /= 2;
        if (length < MIN_STEP) {
          String template = "the branch was lost at {}";
          findings.warn(Code.BRANCH_INCOMPLETE, template, where());
          return;
        }
      } else if (accept(step.get())) {
        length = Math.min(MAX_STEP, length * (current.coarse.iterations() <= 4 ? 1.5 : 1));
      } else {
        return;
      }
    }
    if (!points.isEmpty()) {
      findings.note("the branch leaves the range at {}", where());
    }
  }

  private Optional<RefinedOrbit> predictAndCorrect(double length, ArclengthMetric metric) {
    PeriodicProfile base = current.profile.interpolatedOn(current.nextMesh());
    PeriodicProfile guess = base.plus(length / metric.length(tangent), tangent);
    Corrector corrector = OrthogonalCollocation.orthogonalTo(system, tangent, metric);
    Optional<OrthogonalCollocation.Result> corrected =
        system.contains(guess.parameter) ? corrector.correct(guess) : Optional.empty();
    PeriodicProfile reached = corrected.map(OrthogonalCollocation.Result::profile).orElse(guess);
    if (!system.contains(reached.parameter)) {
      double edge = reached.parameter > system.to ? system.to : system.from;
      PeriodicProfile chord = reached.plus(-1, base);
      PeriodicProfile atEdge = base.plus((edge - base.parameter) / chord.parameter, chord);
      guess = atEdge.with(atEdge.period, edge);
      corrector = OrthogonalCollocation.atParameter(system);
      corrected = corrector.correct(guess);
    }
    // A large correction or a sharp bend may be a jump to another branch.
    if (corrected.isEmpty()
        || metric.length(corrected.get().profile().plus(-1, guess)) > 0.3 * length + 1e-6
        || Math.abs(metric.cosine(tangent, corrected.get().tangent())) < 0.9) {
      return Optional.empty();
    }
    return RefinedOrbit.of(system, corrected.get(), corrector);
  }

  /** Records a step, and returns whether the branch goes on. */
  private boolean accept(ContinuationStep step) {
    RefinedOrbit next = step.last();
    if (next.crossesJump()) {
      warnCutShort("where its orbits reach a jump of the equations");
      return false;
    }
    if (next.isUnresolved()) {
      warnCutShort("where its orbits can no longer be resolved");
      return false;
    }
    PeriodicProfile computed = next.coarse.tangent();
    PeriodicProfile oriented =
        computed.plus(step.metric().cosine(tangent, computed) < 0 ? -2 : 0, computed);
    // On a canard the parameter stands still to rounding error, and its tangent has no sure sign.
    double advance = Math.abs(next.profile.parameter - current.profile.parameter);
    boolean goesOn =
        tangent.parameter * oriented.parameter > 0 && advance > STATIONARY * system.width();
    if (step.passesPeriodHalving()) {
      findings.note(
          "the branch ends near {}, in the doubling of an orbit of half its period", where());
      owner.halfPeriodGuesses.add(current.coarse.profile().firstOfRepeats(2));
      return false;
    }
    isClosed = steps > 2 && step.contains(start.profile);
    // On a closed branch, the first step has already covered what lies beyond the start.
    double last = isClosed ? step.fractionAt(start.profile.parameter) : 1;
    for (ContinuationStep.Bifurcation bifurcation : step.bifurcations()) {
      if (bifurcation.fraction() <= last) {
        add(bifurcation, goesOn);
      }
    }
    next = isClosed ? start : next;
    steps++;
    owner.steps.add(step);
    points.add(next.toPoint(owner.branch));
    current = next;
    tangent = oriented;
    double[] amplitudes = current.profile.amplitudes();
    Arrays.setAll(maxAmplitudes, i -> Math.max(maxAmplitudes[i], amplitudes[i]));
    return !hasEnded(step);
  }

  private void add(ContinuationStep.Bifurcation bifurcation, boolean goesOn) {
    RefinedOrbit orbit = bifurcation.orbit().orElse(null);
    if (orbit == null) {
      String template = "a multiplier crosses the unit circle near {}, but could not be located";
      findings.warn(Code.BIFURCATION_NOT_LOCATED, template, where());
      return;
    }
    Cycles.Kind kind = bifurcation.kind();
    if (kind == Cycles.Kind.FOLD && goesOn) {
      kind = Cycles.Kind.REGULAR;
      findings.note(
          "a multiplier crosses 1 at {} without a fold; a branch that may split off there is not followed",
          owner.scan.describe(orbit.profile.parameter));
    }
    points.add(new Cycles.Point(owner.branch, orbit.profile.parameter, orbit.toCycle(true), kind));
  }

  private boolean hasEnded(ContinuationStep step) {
    HopfPoint hopf = isClosed ? null : hopfAhead(step).orElse(null);
    List<String> negative = current.negativeStates();
    if (isClosed) {
      findings.note("the branch closes on itself at {}", where());
    } else if (hopf != null) {
      points.add(
          new Cycles.Point(owner.branch, hopf.parameter(), hopf.toCycle(), Cycles.Kind.HOPF));
      owner.visitedHopfPoints.add(hopf);
      findings.note(
          "the branch ends in the Hopf point at {}", owner.scan.describe(hopf.parameter()));
    } else if (!negative.isEmpty() && start.negativeStates().isEmpty()) {
      String template = "the branch stops at {}, where its orbits take {state} below 0";
      findings.note(template, where(), negative.get(0));
    } else if (relativeAmplitude(current.profile) < 1e-6) {
      findings.note("the orbits shrink to a point near {}", where());
    } else if (relativeAmplitude(start.profile) < 1e-9) {
      findings.note("the branch stops at {}, where its orbits have grown a billionfold", where());
    } else if (isNearHomoclinic(step)) {
      findings.note(
          "the branch stops at {}, where its period keeps growing and nothing else changes",
          where());
    } else if (points.size() >= MAX_POINTS) {
      warnCutShort("after 1,000 points; narrow the range");
    } else {
      return false;
    }
    return true;
  }

  /**
   * Near a homoclinic orbit only the period grows; on a canard the amplitudes do too. A multiplier
   * far from 1 rules out a fold.
   */
  private boolean isNearHomoclinic(ContinuationStep step) {
    PeriodicProfile chord = current.profile.plus(-1, step.first().profile);
    double growth = chord.period / current.profile.period;
    double[] before = step.first().profile.amplitudes();
    double[] now = current.profile.amplitudes();
    double[] scales = scales();
    return current.profile.period > 2.5 * start.profile.period
        && IntStream.range(0, now.length)
            .allMatch(i -> Math.abs(now[i] - before[i]) < 0.02 * growth * scales[i])
        && Math.abs(StrictMath.log10(current.monodromy.modulus(0))) > 2
        && Math.abs(chord.parameter) / system.width() < 1e-3 * growth;
  }

  /** Extrapolates to a Hopf point, near which the squared amplitude is linear in the parameter. */
  private Optional<HopfPoint> hopfAhead(ContinuationStep step) {
    double now = relativeAmplitude(current.profile);
    double before = relativeAmplitude(step.first().profile);
    if (now > 0.1 || now >= before) {
      return Optional.empty();
    }
    double value = current.profile.parameter;
    double remaining =
        (value - step.first().profile.parameter) * now * now / (before * before - now * now);
    double period = current.profile.period;
    double tolerance = 0.05 * Math.abs(remaining) + 1e-9 * system.width();
    return HopfPoint.near(system, value + remaining, current.profile.means(), 2 * Math.PI / period)
        .filter(point -> Math.abs(point.period() / period - 1) < 0.02)
        .filter(point -> Math.abs(point.parameter() - value - remaining) < tolerance);
  }

  /** Returns an orbit's amplitude as a fraction of the largest so far, in oscillating states. */
  private double relativeAmplitude(PeriodicProfile profile) {
    double[] amplitudes = profile.amplitudes();
    double[] means = profile.means();
    return IntStream.range(0, profile.size)
        .filter(i -> maxAmplitudes[i] > 1e-9 * (Math.abs(means[i]) + system.typicalSizes[i]))
        .mapToDouble(i -> amplitudes[i] / maxAmplitudes[i])
        .max()
        .orElse(1);
  }

  /** Returns the metric's scales, with a floor so that a vanishing amplitude cannot stall it. */
  private double[] scales() {
    double[] scales = system.scales(current.profile);
    double fraction = 0.1 * relativeAmplitude(current.profile);
    Arrays.setAll(scales, i -> Math.max(scales[i], fraction * maxAmplitudes[i]));
    return scales;
  }

  private void warnCutShort(String reason) {
    findings.warn(Code.BRANCH_INCOMPLETE, "the branch is cut short at {}, {}", where(), reason);
  }

  private Message where() {
    return owner.scan.describe(current.profile.parameter);
  }
}
