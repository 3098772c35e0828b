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

/** Follows a branch of orbits one way, by steps along its tangent, so that it rounds folds. */
final class Continuation {
  private static final int MAX_POINTS = 1000;
  private static final double LONGEST_STEP = 0.3;
  private static final double SHORTEST_STEP = 1e-5;

  /** The longest step crosses at most this share of the range. */
  private static final double RANGE_SHARE = 1.0 / 32;

  /** A row of the result. */
  record Row(double value, Cycle cycle, Cycles.Kind kind) {}

  /** Without the start. */
  final List<Row> rows = new ArrayList<>();

  final List<Stretch> stretches = new ArrayList<>();
  final List<Diagnostic> notes = new ArrayList<>();
  final List<Diagnostic> warnings = new ArrayList<>();

  /** The Hopf point at which it ends, if any. */
  Optional<HopfPoint> hopf = Optional.empty();

  /** A guess of the orbit of half the period on which it ends, if any. */
  Optional<Circuit> parent = Optional.empty();

  boolean isClosed;

  private final Family family;
  private final DoubleFunction<Message> place;
  private final CheckedOrbit start;

  /** Each state's largest amplitude so far. */
  private final double[] largest;

  private CheckedOrbit here;
  private Circuit tangent;

  /** Goes along the start's tangent, or against it for a sign of -1. */
  Continuation(Family family, DoubleFunction<Message> place, CheckedOrbit start, int sign) {
    this.family = family;
    this.place = place;
    this.start = start;
    here = start;
    Circuit own = start.coarse.tangent();
    tangent = own.plus(sign - 1, own);
    largest = start.curve.amplitudes();
    follow();
  }

  static Metric metric(Family family, Circuit curve, double[] scales) {
    return new Metric(curve, scales, family.width() * RANGE_SHARE / LONGEST_STEP);
  }

  private void follow() {
    double step = LONGEST_STEP / 2;
    while (!isLeaving()) {
      Metric metric = metric(family, here.curve, scales());
      Optional<Stretch> stretch =
          step(step, metric).map(next -> new Stretch(family, here, next, metric));
      if (stretch.isEmpty() || (step > LONGEST_STEP / 32 && !stretch.get().isGentle())) {
        step /= 2;
        if (step < SHORTEST_STEP) {
          warnings.add(
              Code.BRANCH_INCOMPLETE.of(
                  "the branch was lost at {}, where collocation does not converge", place()));
          return;
        }
      } else if (accept(stretch.get())) {
        step = Math.min(LONGEST_STEP, step * (here.coarse.steps() <= 4 ? 1.5 : 1));
      } else {
        return;
      }
    }
    if (!rows.isEmpty()) {
      note("the branch leaves the range at {}", place());
    }
  }

  private boolean isLeaving() {
    return here.curve.parameter == (tangent.parameter > 0 ? family.to : family.from);
  }

  private Optional<CheckedOrbit> step(double length, Metric metric) {
    Circuit base = here.curve.on(here.nextMesh());
    Circuit direction = tangent;
    Circuit guess = base.plus(length / metric.length(direction), direction);
    Function<Circuit, Optional<Collocation.Solved>> corrector =
        curve -> Collocation.across(family, curve, direction, metric);
    Optional<Collocation.Solved> solved =
        family.contains(guess.parameter) ? corrector.apply(guess) : Optional.empty();
    Circuit reached = solved.map(Collocation.Solved::curve).orElse(guess);
    if (!family.contains(reached.parameter)) {
      double edge = reached.parameter > family.to ? family.to : family.from;
      Circuit chord = reached.plus(-1, base);
      Circuit atEdge = base.plus((edge - base.parameter) / chord.parameter, chord);
      guess = atEdge.with(atEdge.period, edge);
      corrector = curve -> Collocation.atParameter(family, curve);
      solved = corrector.apply(guess);
    }
    // A large correction or a sharp bend may be a jump to another branch.
    if (solved.isEmpty()
        || metric.length(solved.get().curve().plus(-1, guess)) > 0.3 * length + 1e-6
        || Math.abs(cosine(metric, direction, solved.get().tangent())) < 0.9) {
      return Optional.empty();
    }
    return CheckedOrbit.of(family, solved.get(), corrector);
  }

  /** Records a step, and returns whether the branch goes on. */
  private boolean accept(Stretch stretch) {
    CheckedOrbit next = stretch.last();
    if (next.crossesJump()) {
      warnCutShort("where its orbits reach a jump of the equations");
      return false;
    }
    if (next.isUnresolved()) {
      warnCutShort("where its orbits get too sharp to resolve");
      return false;
    }
    Circuit own = next.coarse.tangent();
    Circuit onwards = own.plus(cosine(stretch.metric(), tangent, own) < 0 ? -2 : 0, own);
    boolean turns = tangent.parameter * onwards.parameter < 0;
    if (stretch.passesHalfPeriod()) {
      note("the branch ends near {}, in the doubling of an orbit of half its period", place());
      parent = Optional.of(here.coarse.curve().round(2));
      return false;
    }
    isClosed = stretches.size() > 2 && stretch.holds(start.curve);
    // What lies beyond the start was met in the first step.
    double last = isClosed ? stretch.share(start.curve.parameter) : 1;
    addChanges(stretch.changes().stream().filter(change -> change.share() <= last).toList(), turns);
    next = isClosed ? start : next;
    stretches.add(stretch);
    rows.add(new Row(next.curve.parameter, next.cycle(false), Cycles.Kind.REGULAR));
    here = next;
    tangent = onwards;
    double[] amplitudes = here.curve.amplitudes();
    Arrays.setAll(largest, i -> Math.max(largest[i], amplitudes[i]));
    return !hasEnded(stretch);
  }

  private void addChanges(List<Stretch.Change> changes, boolean turns) {
    for (Stretch.Change change : changes) {
      Message where =
          change
              .orbit()
              .map(orbit -> Message.of("at {}", place.apply(orbit.curve.parameter)))
              .orElse(Message.of("just after {}", place()));
      boolean splits = change.kind() == Cycles.Kind.FOLD && !turns;
      if (splits) {
        note(
            "a multiplier crosses 1 {} without a fold, so another branch meets this one; it is not followed",
            where);
      } else if (change.orbit().isEmpty()) {
        warnings.add(
            Code.BIFURCATION_NOT_LOCATED.of(
                "a {kind} point lies {}, but could not be located", change.kind().label(), where));
      }
      Cycles.Kind kind = splits ? Cycles.Kind.REGULAR : change.kind();
      change
          .orbit()
          .ifPresent(orbit -> rows.add(new Row(orbit.curve.parameter, orbit.cycle(true), kind)));
    }
  }

  private boolean hasEnded(Stretch stretch) {
    List<String> negative = here.negativeStates();

    if (isClosed) {
      note("the branch closes on itself at {}", place());
    } else if (endsAtHopf(stretch)) {
      note("the branch ends in the Hopf point at {}", place.apply(hopf.orElseThrow().parameter));
    } else if (!negative.isEmpty() && start.negativeStates().isEmpty()) {
      note(
          "the branch stops at {}, where its orbits take {state} below 0",
          place(),
          negative.get(0));
    } else if (size(here.curve) < 1e-6) {
      note("the orbits shrink to a point near {}", place());
    } else if (size(start.curve) < 1e-9) {
      note("the orbits grow without bound near {}", place());
    } else if (isStalling(stretch)) {
      note("the branch stops at {}, where its period seems to grow without bound", place());
    } else if (rows.size() >= MAX_POINTS) {
      warnCutShort("after 1,000 points; narrow the range");
    } else {
      return false;
    }
    return true;
  }

  /** Near a homoclinic orbit only the period grows. A multiplier far from 1 rules out a fold. */
  private boolean isStalling(Stretch stretch) {
    Circuit chord = here.curve.plus(-1, stretch.first().curve);
    return here.curve.period > 2.5 * start.curve.period
        && Math.abs(StrictMath.log10(here.floquet.modulus(0))) > 2
        && Math.abs(chord.parameter) / family.width() < 1e-3 * chord.period / here.curve.period;
  }

  /** Near a Hopf point the amplitude's square is linear in the parameter, which foretells it. */
  private boolean endsAtHopf(Stretch stretch) {
    double now = size(here.curve);
    double before = size(stretch.first().curve);
    if (now > 0.1 || now >= before) {
      return false;
    }
    double value = here.curve.parameter;
    double left =
        (value - stretch.first().curve.parameter) * now * now / (before * before - now * now);
    hopf =
        HopfPoint.near(family, value + left, here.curve.means(), 2 * Math.PI / here.curve.period)
            .filter(point -> Math.abs(point.period / here.curve.period - 1) < 0.02)
            .filter(
                point ->
                    Math.abs(point.parameter - value - left)
                        < 0.05 * Math.abs(left) + 1e-9 * family.width());
    hopf.ifPresent(point -> rows.add(new Row(point.parameter, point.cycle(), Cycles.Kind.HOPF)));
    return hopf.isPresent();
  }

  /** Returns an orbit's amplitude as a share of the largest so far, in the states that move. */
  private double size(Circuit curve) {
    double[] amplitudes = curve.amplitudes();
    double[] means = curve.means();
    return IntStream.range(0, curve.size)
        .filter(i -> largest[i] > 1e-9 * (Math.abs(means[i]) + family.units()[i]))
        .mapToDouble(i -> amplitudes[i] / largest[i])
        .max()
        .orElse(1);
  }

  /** One state that stops oscillating must not shorten the steps for ever. */
  private double[] scales() {
    double[] scales = here.curve.scales(family.units());
    double share = 0.1 * size(here.curve);
    Arrays.setAll(scales, i -> Math.max(scales[i], share * largest[i]));
    return scales;
  }

  private void note(String template, Object... arguments) {
    notes.add(Code.NOTE.of(template, arguments));
  }

  private void warnCutShort(String reason) {
    warnings.add(Code.BRANCH_INCOMPLETE.of("the branch is cut short at {}, {}", place(), reason));
  }

  private Message place() {
    return place.apply(here.curve.parameter);
  }

  private static double cosine(Metric metric, Circuit a, Circuit b) {
    return metric.dot(a, b) / (metric.length(a) * metric.length(b));
  }
}
