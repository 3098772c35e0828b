package lagwise.solver.internal.rhs;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import lagwise.solver.internal.past.AgeRange;
import lagwise.solver.internal.past.Lags;
import lagwise.solver.internal.past.Links;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.system.Network;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.Hoister.UpdateRate;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.JavaRhs;

/** Translates the equations' symbols into rows, collecting the lags and switches that they use. */
public final class Binder {
  private static final Set<Op> PARTIAL =
      EnumSet.of(Op.SQRT, Op.LOG, Op.LOG10, Op.POWER, Op.ASIN, Op.ACOS);

  public final ModeLocker modeLocker;
  final List<Expr> derivatives;

  /** The derivatives as they are between two switches. */
  public final List<Expr> smoothDerivatives;

  final List<Expr> javaArguments;
  final Tile.Block javaResults;

  private final Rows rows;
  private final Equations equations;
  private final Hoister hoister;
  private final Lags lags;
  private final Map<Integer, Variable> beforeStart = new HashMap<>();

  private final Map<Expr, Expr> frozen = new HashMap<>();
  private final Map<Expr, Expr> live = new HashMap<>();
  private boolean driving = true;

  public Binder(Rows rows, Lags lags) {
    this.rows = rows;
    equations = rows.equations;
    hoister = rows.hoister;
    this.lags = lags;
    modeLocker = new ModeLocker(hoister);
    javaResults = rows.tile.block(equations.system.javaRhs().map(JavaRhs::resultCount).orElse(0));
    equations.lagTimes.forEach(
        (time, index) -> {
          if (!equations.network.hasTime(time)) {
            beforeStart.put(index, hoister.row(UpdateRate.MODES));
          }
        });
    javaArguments = frozen(equations.javaArguments);
    smoothDerivatives = frozen(equations.derivatives);
    derivatives = withFallback(equations.derivatives);
    driving = false;
    // Every lag is known from here on, whichever expression turns out to read it.
    for (Event event : equations.events) {
      if (event.trigger() instanceof Event.Crossing crossing) {
        landOnTimedCrossing(frozen(crossing.value()));
      }
    }
    for (Expr node : Exprs.postOrder(equations.observed(), this::isSum)) {
      if (readsThePast(node) || Equations.isPeak(node)) {
        frozen(readsThePast(node) ? node : node.arguments().get(0));
      }
    }
  }

  /** Returns whether a node is an integral or a sum of links, which a reader evaluates whole. */
  private boolean isSum(Expr node) {
    return node.is(Op.PAST_INTEGRAL) || equations.network.isSum(node);
  }

  private boolean readsThePast(Expr node) {
    return Delays.readsThePast(node) || isSum(node);
  }

  /** Returns whether a bound expression moves with the time but with nothing else. */
  public boolean dependsOnTimeAlone(Expr bound) {
    return hoister.isInvariant(Exprs.substitute(bound, Map.of(Variable.TIME, rows.from)));
  }

  /** Binds an expression evaluated throughout steps: its switches become modes, which end steps. */
  public Expr frozen(Expr expr) {
    return frozen(List.of(expr)).get(0);
  }

  /** Binds an expression that is evaluated only at single times, leaving its switches as is. */
  public Expr live(Expr expr) {
    return live(List.of(expr)).get(0);
  }

  public List<Expr> live(List<Expr> roots) {
    for (Expr node :
        Exprs.postOrder(roots, known -> live.containsKey(known) || readsThePast(known))) {
      if (!live.containsKey(node)) {
        live.put(node, readsThePast(node) ? frozen(node) : translated(node, live));
      }
    }
    return Exprs.valuesOf(live, roots);
  }

  private List<Expr> frozen(List<Expr> roots) {
    for (Expr node : Exprs.postOrder(roots, known -> frozen.containsKey(known) || isSum(known))) {
      if (isSum(node) && !frozen.containsKey(node)) {
        frozen.put(node, node.is(Op.PAST_INTEGRAL) ? integral(node) : linkSum(node));
      } else if (!frozen.containsKey(node)) {
        Expr bound = node.is(Op.PAST) ? past(node) : translated(node, frozen);
        // A Brownian path crosses a level infinitely often, so only time switches are located.
        boolean lands =
            Equations.isSwitch(node) && (!equations.isNoisy() || dependsOnTimeAlone(bound));
        frozen.put(node, lands ? modeLocker.frozen(bound, driving) : bound);
      }
    }
    return Exprs.valuesOf(frozen, roots);
  }

  /**
   * A trial step runs a frozen branch past its switch, where {@code sqrt(max(y, 0))} has no value.
   * There the unfrozen expression is used instead.
   */
  private List<Expr> withFallback(List<Expr> exprs) {
    List<Expr> bound = new ArrayList<>(frozen(exprs));
    List<Expr> unfrozen = live(exprs);
    Set<Expr> partial =
        Exprs.dependents(
            bound,
            node ->
                node instanceof Apply apply
                    && apply.operator() instanceof Op op
                    && PARTIAL.contains(op)
                    && !hoister.isInvariant(node));
    for (int i = 0; i < bound.size(); i++) {
      Expr value = bound.get(i);
      if (partial.contains(value) && !value.equals(unfrozen.get(i))) {
        bound.set(i, value.equalTo(value).select(value, unfrozen.get(i)));
      }
    }
    return bound;
  }

  private void landOnTimedCrossing(Expr value) {
    if (dependsOnTimeAlone(value) && !hoister.isInvariant(value)) {
      modeLocker.positive(value, false);
    }
  }

  private Expr past(Expr node) {
    Expr time = node.arguments().get(1);
    Variable before = beforeStart(time);
    Variable variable = (Variable) node.arguments().get(0);
    return lags.value(variable, time, Objects.requireNonNull(frozen.get(time)), before, driving);
  }

  private Variable beforeStart(Expr time) {
    return beforeStart(Objects.requireNonNull(equations.lagTimes.get(time)));
  }

  /** A link passes the start within a step, so its row is no mode. */
  private Variable beforeStart(int lag) {
    return beforeStart.computeIfAbsent(lag, absent -> rows.tile.row());
  }

  private Expr linkSum(Expr sum) {
    List<Network.Link> terms = equations.network.links(sum);
    List<Expr> constants = new ArrayList<>();
    terms.forEach(term -> constants.addAll(List.of(term.weight(), term.delay())));
    List<Variable> held = hoister.hoistToRows(frozen(constants));
    List<Links.Link> links = new ArrayList<>();
    for (int i = 0; i < terms.size(); i++) {
      int state = terms.get(i).state();
      Variable before = equations.historyVaries(state) ? beforeStart(terms.get(i).time()) : null;
      links.add(new Links.Link(held.get(2 * i), state, held.get(2 * i + 1), before));
    }
    return lags.links.sum(links);
  }

  /** Switches on the age are left as they are, for the quadrature to find. */
  private Expr integral(Expr node) {
    List<Expr> parts = node.arguments();
    boolean isMean = parts.size() > 3;
    AgeRange range =
        new AgeRange(
            bound(parts.get(1)),
            bound(parts.get(2)),
            bound(parts.get(isMean ? 3 : 1)),
            bound(parts.get(isMean ? 4 : 2)),
            isMean,
            invariant(isMean ? parts.get(5) : Constant.ZERO));
    Set<Expr> aged = Exprs.dependents(parts, Variable.AGE::equals);
    Map<Expr, Expr> bound = new HashMap<>();
    for (Expr part :
        Exprs.postOrder(parts.subList(0, 1), one -> !aged.contains(one) || one.is(Op.PAST))) {
      if (!aged.contains(part)) {
        bound.put(part, frozen(part));
      } else if (part.is(Op.PAST)) {
        Expr time = Exprs.substitute(part.arguments().get(1), Map.of(Variable.AGE, Constant.ZERO));
        Variable offset = invariant(Delays.delay(time, any -> true).orElse(time));
        bound.put(part, Expr.apply(Op.PAST, part.arguments().get(0), offset));
      } else {
        bound.put(part, translated(part, bound));
      }
    }
    Expr integrand = Objects.requireNonNull(bound.get(parts.get(0)));
    return lags.integral(integrand, range, equations.watchedIntegrals.contains(node));
  }

  private AgeRange.Bound bound(Expr age) {
    Optional<Expr> fixedTime = Delays.constantDelay(age);
    return new AgeRange.Bound(
        invariant(fixedTime.map(Algebra::negation).orElse(age)), fixedTime.isPresent());
  }

  private Variable invariant(Expr delay) {
    if (Exprs.contains(delay, Delays::isTimeVarying)) {
      throw new BadInputException(
          "a distributed delay or an integral over the past can be delayed further only by a constant, and then events cannot change its range");
    }
    return hoister.hoistToRow(frozen(delay));
  }

  private Expr translated(Expr node, Map<Expr, Expr> done) {
    if (!(node instanceof Variable variable)) {
      return Exprs.withArguments(node, Exprs.valuesOf(done, node.arguments()));
    }
    return switch (variable.kind()) {
      case TIME, AGE, DERIVATIVE, NOISE, ROW, PINNED_ROW, ENTRY, INDIRECT_ROW, INDIRECT_SCRATCH ->
          variable;
      case START -> rows.from;
      case END -> rows.until;
      case PARAMETER -> rows.inputs.present(variable);
      case STATE -> rows.point.row(rows.index(variable.index()));
      case INITIAL -> rows.inputs.keep(variable);
      case FOREIGN -> javaResults.row(variable.index());
      case LOCAL -> beforeStart(variable.index());
    };
  }
}
