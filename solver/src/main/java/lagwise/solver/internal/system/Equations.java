package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.ElementaryFunctions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Diffusion;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.JavaRhs;
import lagwise.solver.spi.system.Observations;

/**
 * A system and its observations after {@link Rewriting}, with the facts that the stepper needs
 * about them. Everything is still symbolic.
 */
public final class Equations {
  /** The value of a measure's argument outside the measure's time window. */
  public static final double OUT_OF_WINDOW = -1e300;

  private static final Set<Op> SWITCHES =
      EnumSet.of(
          Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR, Op.MOD, Op.ABS, Op.MIN, Op.MAX);
  private static final int MAX_SMALL_STATES = 12;
  private static final int MAX_SMALL_LAGS = 4;
  private static final int MAX_SHORT_NODES = 150;

  public final DelaySystem system;
  public final InputValues inputs;
  public final List<Expr> derivatives;
  public final List<Expr> initials;
  public final List<Expr> histories;
  public final List<Expr> series;
  public final List<Expr> measures;
  public final List<Expr> javaArguments;
  public final List<Event> events;

  /** The terms of noise, which the derivatives no longer hold. */
  public final List<Diffusion> diffusions;

  /** The hidden state of each parameter that has one. */
  public final Map<Variable, Integer> promoted;

  /** The index of each distinct delayed time. In nested delays the inner ones come first. */
  public final Map<Expr, Integer> lagTimes;

  /** The earliest times that the integrals over the past read. */
  final Set<Expr> earliestTimes;

  /** The states that have a past, which are therefore kept in the history. */
  public final Set<Integer> recorded;

  /** The states that are interpolated at every step. */
  public final Set<Integer> interpolated;

  /** The states whose derivatives depend on the time alone. */
  public final Set<Integer> clocks;

  /** The states on which a switch in the derivatives depends. */
  public final Set<Integer> switching;

  /** The period of each state that is an angle. */
  public final Map<Integer, Expr> periods;

  /** How many states the system and its chains have. The integrals of measures come after them. */
  public final int modelledStates;

  /** The integrals over the past that anything but a series needs. */
  public final Set<Expr> watchedIntegrals = new HashSet<>();

  /** Whether anything is an integral over the past. */
  public final boolean integrates;

  /** The links, if there are many constant delays. */
  public final Network network;

  public Equations(DelaySystem system, Observations observations) {
    this(system, observations, new InputValues(system), Map.of());
  }

  Equations(
      DelaySystem system,
      Observations observations,
      InputValues inputs,
      Map<GammaMean, LinearChain> chains) {
    this.system = system;
    this.inputs = inputs;
    modelledStates =
        system.states().size() + chains.values().stream().mapToInt(LinearChain::size).sum();
    Rewriting passes = new Rewriting(system, inputs, chains);
    javaArguments = passes.delays(system.javaRhs().map(JavaRhs::arguments).orElse(List.of()));
    series = passes.delays(observations.series());
    measures = passes.windows(passes.delays(observations.measures()));
    events = system.events().stream().map(passes::delays).toList();
    derivatives = List.copyOf(passes.derivatives);
    diffusions = List.copyOf(passes.diffusions);
    initials = List.copyOf(passes.initials);
    histories = List.copyOf(passes.histories);
    promoted = Collections.unmodifiableMap(passes.promoted);
    lagTimes = Collections.unmodifiableMap(passes.lagTimes);
    earliestTimes = passes.earliestTimes;
    recorded = Collections.unmodifiableSet(passes.recorded);
    integrates = passes.integrates;
    if (integrates) {
      findWatchedIntegrals();
    }
    interpolated = findInterpolatedStates();
    clocks = findClocks();
    switching =
        statesIn(Exprs.postOrder(derivatives).stream().filter(Equations::isSwitch).toList());
    periods = AngleStates.periods(this);
    network = new Network(this);
  }

  /** Returns what is evaluated besides the derivatives: outputs, measures and events. */
  public List<Expr> observed() {
    List<Expr> all = new ArrayList<>(series);
    all.addAll(measures);
    for (Event event : events) {
      event.assignments().forEach(assignment -> all.add(assignment.value()));
      if (event.trigger() instanceof Event.Crossing crossing) {
        all.addAll(crossing.expressions());
      }
    }
    return all;
  }

  /** Returns whether a node jumps or bends as its arguments move. */
  public static boolean isSwitch(Expr node) {
    return node instanceof Apply apply
        && (apply.operator() instanceof TableOperator table
            ? table.isSearch()
            : apply.operator() instanceof Op op && SWITCHES.contains(op));
  }

  /** Returns whether a node is a measure that follows its argument through every step. */
  public static boolean isPeak(Expr node) {
    return node.is(Op.PEAK)
        || node.is(Op.PEAK_TIME)
        || node.is(Op.FIRST_TIME)
        || node.is(Op.LAST_TIME);
  }

  /** Finds the {@link AmplifyingStates}, except tangent vectors, which are kept near length 1. */
  public int[] findAmplifyingStates() {
    return IntStream.of(AmplifyingStates.amplifyingStates(this))
        .filter(state -> !isTangent(state))
        .toArray();
  }

  public boolean isNoisy() {
    return !diffusions.isEmpty();
  }

  public int stateCount() {
    return derivatives.size();
  }

  /** Returns whether code for each state, and for each read of the past, is quick to compile. */
  public boolean isSmall() {
    return stateCount() <= MAX_SMALL_STATES
        && system.javaRhs().isEmpty()
        && network.isEmpty()
        && (lagTimes.size() <= MAX_SMALL_LAGS || isShort());
  }

  /** Returns whether a copy of the right-hand side for each stage is quick to compile. */
  public boolean isShort() {
    int nodes = 0;
    for (Expr node : Exprs.dependents(derivatives, Delays::isTimeVarying)) {
      List<Expr> expanded = List.of(ElementaryFunctions.expand(node));
      nodes +=
          Exprs.postOrder(expanded, node.arguments()::contains).size() - node.arguments().size();
    }
    return nodes <= MAX_SHORT_NODES;
  }

  /** Returns whether each lag is t minus a delay that is constant during a run. */
  public boolean hasConstantDelays() {
    Predicate<Expr> isConstant = offset -> !Exprs.contains(offset, this::changes);
    return lagTimes.keySet().stream().allMatch(time -> Delays.delay(time, isConstant).isPresent());
  }

  /** Returns whether a derivative reads the time, or a state that depends on the time alone. */
  public boolean isNonAutonomous() {
    return !clocks.isEmpty()
        || Exprs.postOrder(derivatives, Delays::readsThePast).contains(Variable.TIME);
  }

  /** Returns whether a node can take another value while a member runs. */
  boolean changes(Expr node) {
    boolean local = node instanceof Variable variable && variable.kind() == Variable.Kind.LOCAL;
    return local || Delays.isTimeVarying(node) || inputs.changes(node);
  }

  public boolean historyVaries(int state) {
    return Exprs.contains(histories.get(state), Variable.TIME::equals);
  }

  /** Returns each state's row within a block: the interpolated ones first. */
  public int[] indices() {
    int[] indices = new int[stateCount()];
    int nextInterpolated = 0;
    int nextOther = interpolated.size();
    for (int state = 0; state < indices.length; state++) {
      indices[state] = interpolated.contains(state) ? nextInterpolated++ : nextOther++;
    }
    return indices;
  }

  private boolean isTangent(int state) {
    return events.stream()
        .anyMatch(event -> event.tangents().filter(all -> all.contains(state)).isPresent());
  }

  private Set<Integer> findClocks() {
    Set<Expr> driven =
        Exprs.dependents(
            derivatives, node -> Delays.isTimeVarying(node) && !node.equals(Variable.TIME));
    Set<Integer> found = new TreeSet<>();
    for (int state = 0; state < stateCount(); state++) {
      if (!driven.contains(derivatives.get(state)) && !Algebra.isZero(derivatives.get(state))) {
        found.add(state);
      }
    }
    return Collections.unmodifiableSet(found);
  }

  private static Set<Integer> statesIn(List<Expr> exprs) {
    Set<Integer> states = new TreeSet<>();
    for (Expr node : Exprs.postOrder(exprs)) {
      if (node instanceof Variable variable && variable.kind() == Variable.Kind.STATE) {
        states.add(variable.index());
      }
    }
    return Collections.unmodifiableSet(states);
  }

  private void findWatchedIntegrals() {
    List<Expr> all = new ArrayList<>(derivatives);
    all.addAll(javaArguments);
    all.addAll(measures);
    for (Event event : events) {
      if (event.trigger() instanceof Event.Crossing crossing) {
        all.add(crossing.value());
      }
    }
    Exprs.postOrder(all).stream().filter(Delays::isDistributed).forEach(watchedIntegrals::add);
  }

  private Set<Integer> findInterpolatedStates() {
    List<Expr> all = new ArrayList<>(derivatives);
    all.addAll(javaArguments);
    all.addAll(measures);
    List<Expr> watched = new ArrayList<>(lagTimes.keySet());
    for (Event event : events) {
      if (event.trigger() instanceof Event.Crossing crossing) {
        watched.add(crossing.value());
      }
    }
    for (Expr node : Exprs.postOrder(all)) {
      if (isSwitch(node) || isPeak(node)) {
        watched.addAll(node.arguments());
      }
    }
    recorded.forEach(state -> watched.add(Variable.state(state)));
    return statesIn(watched);
  }
}
