package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.DelayDensity;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Diffusion;
import lagwise.solver.spi.system.Event;

/**
 * The passes that bring a model's expressions into the form that is stepped. They add hidden states
 * and lags to the equations as they go.
 *
 * <p>Only states have a past afterwards: a parameter that events change and a delay looks back on
 * becomes a hidden state, and so does each integral, and each link of a {@link LinearChain}. A
 * history that depends on time is written into the expressions that read it, behind a local
 * variable that says whether that lag is still before the start; so its switches are found like any
 * other.
 */
final class Rewriting {
  final List<Expr> derivatives = new ArrayList<>();
  final List<Expr> initials = new ArrayList<>();
  final List<Expr> histories = new ArrayList<>();
  final Map<Variable, Integer> promoted = new LinkedHashMap<>();
  final Map<Expr, Integer> lagTimes = new LinkedHashMap<>();
  final Set<Expr> earliestTimes = new LinkedHashSet<>();
  final Set<Integer> recorded = new TreeSet<>();
  final List<Diffusion> diffusions = new ArrayList<>();
  private final Map<Expr, Expr> integrals = new HashMap<>();
  private final Map<Expr, Expr> chainEnds = new HashMap<>();
  private final InputValues inputs;

  /** Whether any integral over the past is left. */
  boolean integrates;

  /** Starts with the system's own states, followed by those of the chains. */
  Rewriting(DelaySystem system, InputValues inputs, Map<GammaMean, LinearChain> chains) {
    this.inputs = inputs;
    for (DelaySystem.State state : system.states()) {
      Expr history = inputs.frozenAtStart(state.history());
      addState(state.derivative(), Variable.initial(derivatives.size()), history);
    }
    chains.forEach(this::addChain);
    splitOffNoise();
    Collections.copy(derivatives, delays(List.copyOf(derivatives)));
  }

  private void addChain(GammaMean gamma, LinearChain chain) {
    Consumer<Expr> link = derivative -> addState(derivative, gamma.before(), gamma.before());
    Expr end =
        chain.addEquations(gamma.input(), gamma.shape(), gamma.scale(), derivatives.size(), link);
    chainEnds.put(gamma.mean(), end);
  }

  /**
   * Leaves only the drift in each derivative. A diffusion coefficient that varies becomes the
   * derivative of a hidden state, since the stepper always knows the derivatives at the start of a
   * step.
   */
  private void splitOffNoise() {
    List<Expr> whole = List.copyOf(derivatives);
    Set<Expr> noisy = Exprs.dependents(whole, Diffusion::isNoise);
    if (noisy.isEmpty()) {
      return;
    }
    Collections.copy(derivatives, Diffusion.drifts(whole));
    Map<Expr, Integer> carriers = new HashMap<>();
    for (int state = 0; state < whole.size(); state++) {
      Map<Expr, Expr> factors = Derivatives.gradient(whole.get(state), noisy);
      for (Expr node :
          Exprs.postOrder(List.of(whole.get(state)), other -> !noisy.contains(other))) {
        Expr factor = factors.get(node);
        if (factor != null && node instanceof Variable noise) {
          diffusions.add(diffusion(state, noise.index(), factor, carriers));
        }
      }
    }
  }

  private Diffusion diffusion(int state, int noise, Expr factor, Map<Expr, Integer> carriers) {
    if (!Exprs.contains(factor, Delays::isTimeVarying)) {
      return new Diffusion(state, noise, factor, OptionalInt.empty(), true);
    }
    int carrier =
        carriers.computeIfAbsent(factor, absent -> addState(factor, Constant.ZERO, Constant.ZERO));
    boolean additive =
        !Exprs.contains(factor, node -> Delays.isTimeVarying(node) && !node.equals(Variable.TIME));
    return new Diffusion(state, noise, Constant.ZERO, OptionalInt.of(carrier), additive);
  }

  /** Moves each delay down to the single states that it reads. */
  List<Expr> delays(List<Expr> exprs) {
    List<Expr> chained = chainEnds.isEmpty() ? exprs : Exprs.substitute(exprs, chainEnds);
    return Exprs.rewrite(
        Delays.pushDown(DelayDensity.asIntegrals(chained), inputs::changes),
        node ->
            node.is(Op.PAST)
                ? past(node)
                : node.is(Op.PAST_INTEGRAL) ? recordEarliestTimes(node) : node);
  }

  private Expr recordEarliestTimes(Expr integral) {
    integrates = true;
    // The far tail of a distribution is read from the quadrature's own record of the past.
    int last = integral.arguments().size() > 3 ? 4 : 2;
    Map<Expr, Expr> oldest = Map.of(Variable.AGE, integral.arguments().get(last));
    for (Expr node : Exprs.postOrder(integral.arguments())) {
      if (node.is(Op.PAST)) {
        earliestTimes.add(Exprs.substitute(node.arguments().get(1), oldest));
      }
    }
    return integral;
  }

  /** Turns each measure's window into switches on time, so that no step straddles its ends. */
  List<Expr> windows(List<Expr> measures) {
    return Exprs.rewrite(measures, this::windowed);
  }

  private int addState(Expr derivative, Expr initial, Expr history) {
    derivatives.add(derivative);
    initials.add(initial);
    histories.add(history);
    return derivatives.size() - 1;
  }

  Event delays(Event event) {
    List<Event.Assignment> assignments = new ArrayList<>();
    for (Event.Assignment assignment : event.assignments()) {
      Expr value = delays(List.of(assignment.value())).get(0);
      assignments.add(new Event.Assignment(assignment.target(), value));
    }
    Event.Trigger trigger =
        event.trigger() instanceof Event.Crossing crossing
            ? crossing.map(part -> delays(List.of(part)).get(0))
            : event.trigger();
    return new Event(
        event.label(), trigger, assignments, event.stops(), event.once(), event.tangents());
  }

  private Expr past(Expr node) {
    Variable variable = (Variable) node.arguments().get(0);
    Expr time = node.arguments().get(1);
    boolean isDerivative = Delays.isDerivative(variable);
    int state =
        isDerivative || variable.kind() == Variable.Kind.STATE
            ? variable.index()
            : promote(variable);
    recorded.add(state);
    Expr before =
        !lagTimes.containsKey(time) && Exprs.contains(time, Variable.AGE::equals)
            ? time.below(Variable.START)
            : Variable.local(lagTimes.computeIfAbsent(time, absent -> lagTimes.size()));
    Expr stored = Expr.apply(Op.PAST, isDerivative ? variable : Variable.state(state), time);
    if (!Exprs.contains(histories.get(state), Variable.TIME::equals)) {
      return stored;
    }
    // Held at the start afterwards, so that the history's switches stop flipping.
    Map<Expr, Expr> then = Map.of(Variable.TIME, before.select(time, Variable.START));
    Expr history = histories.get(state);
    history = isDerivative ? Derivatives.of(history, Variable.TIME) : history;
    return before.select(Exprs.substitute(history, then), stored);
  }

  private int promote(Variable parameter) {
    Expr start = inputs.frozenAtStart(parameter);
    return promoted.computeIfAbsent(parameter, absent -> addState(Constant.ZERO, start, start));
  }

  private Expr windowed(Expr node) {
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op && op.isMeasure())
        || apply.arguments().size() < 3) {
      return node;
    }
    Expr from = inputs.frozenAtStart(apply.argument(1));
    Expr until = inputs.frozenAtStart(apply.argument(2));
    Expr outside = Expr.number(op == Op.INTEGRAL ? 0 : Equations.OUT_OF_WINDOW);
    Expr value = apply.argument(0);
    value = from.equals(Variable.START) ? value : Variable.TIME.below(from).select(outside, value);
    value = until.equals(Variable.END) ? value : Variable.TIME.below(until).select(value, outside);
    Expr result =
        op == Op.INTEGRAL
            ? integrals.computeIfAbsent(value, this::integral)
            : Expr.apply(op, value, from, until);
    Expr covered = from.atLeast(Variable.START).and(from.atMost(until));
    // A first time that was found is valid, however the window would have gone on.
    covered = op == Op.FIRST_TIME ? covered : covered.and(until.atMost(Variable.END));
    return covered.select(result, Expr.number(Double.NaN));
  }

  private Expr integral(Expr integrand) {
    return Expr.apply(Op.FINAL, Variable.state(addState(integrand, Constant.ZERO, Constant.ZERO)));
  }
}
