package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.expr.VariationBound;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * A kernel or a signal, compiled: its value at a point, and bounds on what samples of an interval
 * could miss. The bounds come from interval arithmetic, so they show every switch and pulse.
 */
final class Factor {
  final DelayedStates[] reads;

  /** Whether it is a smooth density, whose ends show what its samples miss. */
  final boolean hasOnePeak;

  /** Whether it has switches, all on polynomials of its argument and the states. */
  final boolean switchesOnPolynomials;

  /** The rows that it depends on, apart from its argument and the past. */
  final Set<Variable> inputs = new LinkedHashSet<>();

  private final Tile tile;

  private final Variable argument;
  private final Variable result;
  private final Variable from;
  private final Variable to;

  /** The interval without its very ends, where a switch may lie. */
  private final Variable innerFrom;

  private final Variable innerTo;
  private final CompiledProgram value;
  private final CompiledProgram branch;
  private final @Nullable CompiledProgram bound;
  private boolean maySwitch;

  /** Takes a function of {@link Variable#AGE}, which stands for an age or else a past time. */
  Factor(Rows rows, SegmentRing ring, Expr written, boolean byAge, boolean isDensity) {
    tile = rows.tile;
    argument = tile.row();
    result = tile.row();
    from = tile.row();
    to = tile.row();
    innerFrom = tile.row();
    innerTo = tile.row();
    Expr function = Exprs.substitute(written, Map.of(Variable.TIME, rows.pointTime));
    Map<Expr, List<Expr>> byOffset = new LinkedHashMap<>();
    for (Expr node : Exprs.postOrder(List.of(function))) {
      if (node.is(Op.PAST)) {
        byOffset.computeIfAbsent(node.argument(1), absent -> new ArrayList<>()).add(node);
      } else if (node instanceof Variable row && row.kind() == Variable.Kind.ROW) {
        inputs.add(row);
      }
    }
    reads =
        byOffset.values().stream()
            .map(nodes -> new DelayedStates(rows, ring, nodes, argument, byAge))
            .toArray(DelayedStates[]::new);
    Map<Expr, Expr> atPoint = new HashMap<>(Map.of(Variable.AGE, argument));
    Map<Expr, Expr> across = new HashMap<>(Map.of(Variable.AGE, Variable.TIME));
    Expr position = Variable.TIME.minus(innerFrom).dividedBy(innerTo.minus(innerFrom));
    for (DelayedStates read : reads) {
      read.addValues(atPoint);
      read.addRanges(across, position);
    }
    value = rows.hoister.bind(new Program().set(result, Exprs.substitute(function, atPoint)));
    Expr stepped = Exprs.rewrite(function, Factor::withSteps);
    Expr branches = branches(stepped);
    branch = rows.hoister.bind(new Program().set(result, Exprs.substitute(branches, atPoint)));
    Set<Expr> moving = movingParts(branches);
    switchesOnPolynomials =
        !moving.isEmpty()
            && moving.stream()
                .noneMatch(
                    node ->
                        (Op.isFunction(node) && !node.is(Op.PAST))
                            || (node.is(Op.DIVIDE) && moving.contains(node.argument(1))));
    hasOnePeak = isDensity && Algebra.isZero(branches);
    Program bounding = hasOnePeak ? null : bounding(Exprs.substitute(stepped, across));
    bound = bounding == null ? null : rows.hoister.bind(bounding);
  }

  /** Writes a switch in terms of step functions, which are monotonic. */
  private static Expr withSteps(Expr node) {
    if (!Equations.isSwitch(node) || !(((Apply) node).operator() instanceof Op op)) {
      return node;
    }
    Expr a = node.argument(0);
    Expr b = node.arguments().get(node.arguments().size() - 1);
    return switch (op) {
      case ABS -> a.below(Constant.ZERO).select(a.negated(), a);
      case MIN -> a.min(b);
      case MAX -> a.max(b);
      case MOD -> a.minus(b.times(Expr.apply(Op.FLOOR, a.dividedBy(b))));
      case EQUAL -> a.atMost(b).and(b.atMost(a));
      default -> node;
    };
  }

  private static Set<Expr> movingParts(Expr function) {
    return Exprs.dependents(
        List.of(function), node -> node.is(Op.PAST) || node.equals(Variable.AGE));
  }

  /** Returns a number that changes whenever a step function does. */
  private static Expr branches(Expr function) {
    Set<Expr> moving = movingParts(function);
    Expr sum = Constant.ZERO;
    int count = 0;
    for (Expr node : Exprs.postOrder(List.of(function))) {
      if (Equations.isSwitch(node) && moving.contains(node)) {
        sum = sum.plus(node.times(StrictMath.log(Math.PI + count++)));
      }
    }
    return sum;
  }

  /** Returns the program for {@link #hidden}, or null for a polynomial, which hides nothing. */
  private @Nullable Program bounding(Expr function) {
    Optional<Interval> inner = Optional.of(new Interval(innerFrom, innerTo));
    Function<Expr, Interval> enclose =
        expr -> Interval.of(expr, node -> inner.filter(any -> node.equals(Variable.TIME)));
    Map<Expr, Expr> middle = Map.of(Variable.TIME, innerFrom.plus(innerTo).times(0.5));
    List<Expr> changes = new ArrayList<>();
    Expr locked =
        Exprs.rewrite(
            function,
            node -> {
              if (!Equations.isSwitch(node) || !Exprs.contains(node, Variable.TIME::equals)) {
                return node;
              }
              changes.add(mayChange(node, enclose));
              return Exprs.substitute(node, middle);
            });
    Expr hidden = new VariationBound(List.of(locked), new Interval(from, to)).of(locked);
    if (changes.isEmpty() && Algebra.isZero(hidden)) {
      return null;
    }
    Expr switches = changes.stream().reduce(Expr::or).orElse(Constant.ZERO);
    Interval range = enclose.apply(function);
    return new Program()
        .set(result, switches.select(range.high().minus(range.low()), hidden))
        .flag(switches);
  }

  private static Expr mayChange(Expr step, Function<Expr, Interval> enclose) {
    Interval a = enclose.apply(step.argument(0));
    List<Expr> least = new ArrayList<>(List.of(a.low()));
    List<Expr> most = new ArrayList<>(List.of(a.high()));
    Expr known = a.low().atMost(a.high());
    if (step.arguments().size() > 1) {
      Interval b = enclose.apply(step.argument(1));
      least.add(b.high());
      most.add(b.low());
      known = known.and(b.low().atMost(b.high()));
    }
    return known
        .and(Exprs.withArguments(step, least).equalTo(Exprs.withArguments(step, most)))
        .not();
  }

  double value(int lane, double point) {
    return run(value, lane, point);
  }

  /**
   * Returns how far the factor could be from what samples of an interval show. That is NaN or
   * infinite if it is unknown.
   *
   * @param size the samples' largest magnitude
   */
  double hidden(int lane, double low, double high, double size) {
    maySwitch = false;
    if (hasOnePeak) {
      return Math.max(0, Math.max(value(lane, low), value(lane, high)) - 2 * size);
    }
    double first = low + margin(low);
    double last = high - margin(high);
    if (bound == null || !(first < last)) {
      return 0;
    }
    tile.set(from, lane, low);
    tile.set(to, lane, high);
    tile.set(innerFrom, lane, first);
    tile.set(innerTo, lane, last);
    for (DelayedStates read : reads) {
      read.findRanges(lane, first, last);
    }
    maySwitch = bound.one(lane) != 0;
    return tile.get(result, lane);
  }

  /** Returns whether the last interval that was bounded may hold a switch. */
  boolean maySwitch() {
    return maySwitch;
  }

  /** Returns whether an interval's ends are on different branches. */
  boolean switches(int lane, double low, double high) {
    return bound != null && differ(lane, low + margin(low), high - margin(high));
  }

  /** Locates a switch in such an interval by bisection. Of many, it takes one near the middle. */
  double locateSwitch(int lane, double low, double high) {
    double left = low + margin(low);
    double right = high - margin(high);
    double middle = left + 0.5 * (right - left);
    left = differ(lane, middle, right) ? middle : left;
    double first = run(branch, lane, left);
    while ((middle = left + 0.5 * (right - left)) > left && middle < right) {
      if (Double.compare(run(branch, lane, middle), first) == 0) {
        left = middle;
      } else {
        right = middle;
      }
    }
    return right;
  }

  /** Returns the distance within which other points count as this one. */
  static double margin(double point) {
    return 0x1p-48 * Math.abs(point) + 1e-290;
  }

  private boolean differ(int lane, double a, double b) {
    return a < b && Double.compare(run(branch, lane, a), run(branch, lane, b)) != 0;
  }

  private double run(CompiledProgram program, int lane, double point) {
    tile.set(argument, lane, point);
    program.one(lane);
    return tile.get(result, lane);
  }
}
