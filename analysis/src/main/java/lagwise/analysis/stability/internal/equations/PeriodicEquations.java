package lagwise.analysis.stability.internal.equations;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;

/**
 * Equations that depend on t and are said to repeat, with the parts of them that show where they
 * jump and how they vary. Each evaluator takes the arguments of the equations. Thread-safe.
 */
final class PeriodicEquations {
  private static final List<Op> CYCLIC = List.of(Op.SIN, Op.COS, Op.TAN, Op.FLOOR);
  private static final List<Op> GAPS = List.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.MIN, Op.MAX);
  private static final List<Op> STEPS =
      List.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR);
  private static final List<Op> PEAKED =
      List.of(Op.DIVIDE, Op.POWER, Op.SQRT, Op.EXP, Op.LOG, Op.ATAN, Op.TANH, Op.ERF, Op.ERFC);

  final DifferentiableEquations equations;
  final String periodText;
  final Interpreter period;

  /** The Jacobian's entries, then those of the new infections, and then each lag's delay. */
  final Interpreter coefficients;

  /** The sizes that those would have if no terms cancelled. */
  final Interpreter magnitudes;

  /** How many of the {@link #terms} are modes: step functions that change at a jump or corner. */
  final int modes;

  /** The modes, and then the functions of t that could hide a narrow peak. */
  final Interpreter terms;

  /** Each term's lower and upper bound between two times, which are further arguments. */
  final Interpreter bounds;

  /** The arguments of sin, cos, tan, floor and mod, counted in their own cycles. */
  final Interpreter cycles;

  /** The modes in which t is not part of a cycle, as in {@code t < 60}. */
  final Interpreter singleSwitches;

  PeriodicEquations(DifferentiableEquations equations, String periodText) {
    this.equations = equations;
    this.periodText = periodText;
    List<Expr> arguments = equations.arguments;
    Expr clock = Objects.requireNonNull(equations.snapshot.clock);
    Expr length = equations.definition.parse("period", periodText).value();
    require(
        !Exprs.contains(
            length,
            node ->
                Delays.isTimeVarying(node)
                    || (node instanceof Variable && !arguments.contains(node))),
        "the period must be an expression of parameters, but is '{period}'",
        periodText);
    period = new Interpreter(arguments.subList(0, arguments.indexOf(clock)), List.of(length));
    List<Expr> all = new ArrayList<>(equations.jacobian.expressions());
    all.addAll(equations.infectionJacobian.expressions());
    all.addAll(equations.lags.delays());
    coefficients = new Interpreter(arguments, all);
    magnitudes = DifferentiableEquations.magnitudes(arguments, all);

    List<Expr> written = new ArrayList<>(equations.lags.rows);
    written.addAll(equations.lags.delays());
    List<Expr> rows = Exprs.rewrite(written, PeriodicEquations::withoutMod);
    Set<Expr> ofTime = Exprs.dependents(rows, clock::equals);
    List<Expr> nodes = Exprs.postOrder(rows).stream().filter(ofTime::contains).toList();
    List<Expr> steps = nodes.stream().flatMap(node -> mode(node).stream()).distinct().toList();
    modes = steps.size();
    List<Expr> watched = new ArrayList<>(steps);
    nodes.stream().filter(node -> isAny(PEAKED, node)).forEach(watched::add);
    terms = new Interpreter(arguments, watched);
    bounds = bounds(watched, clock);

    List<Expr> cyclic = nodes.stream().filter(node -> isAny(CYCLIC, node)).toList();
    cycles =
        new Interpreter(
            arguments,
            cyclic.stream()
                .map(node -> node.argument(0).times(node.is(Op.FLOOR) ? 1 : 0.5 / Math.PI))
                .toList());
    Set<Expr> recurring = Exprs.dependents(steps, Set.copyOf(cyclic)::contains);
    singleSwitches =
        new Interpreter(
            arguments, steps.stream().filter(step -> !recurring.contains(step)).toList());
  }

  private static Expr withoutMod(Expr node) {
    if (!node.is(Op.MOD)) {
      return node;
    }
    Expr quotient = Expr.apply(Op.FLOOR, node.argument(0).dividedBy(node.argument(1)));
    return node.argument(0).minus(node.argument(1).times(quotient));
  }

  /**
   * Returns an increasing step function of one argument that changes where a node is not smooth.
   */
  private static Optional<Expr> mode(Expr node) {
    if (isAny(GAPS, node)) {
      return Optional.of(Expr.apply(Op.SIGN, node.argument(1).minus(node.argument(0))));
    }
    if (node.is(Op.ABS)) {
      return Optional.of(Expr.apply(Op.SIGN, node.argument(0)));
    }
    return Optional.of(node).filter(PeriodicEquations::isStep);
  }

  /** The steps inside a term keep the values that they have at the clock's time. */
  private Interpreter bounds(List<Expr> watched, Expr clock) {
    Interval span = new Interval(Variable.local(0), Variable.local(1));
    Function<Expr, Optional<Interval>> ranges =
        node ->
            node.equals(clock)
                ? Optional.of(span)
                : Optional.of(new Interval(node, node)).filter(point -> isStep(node));
    List<Expr> ends = new ArrayList<>();
    for (Expr term : watched) {
      Interval range = Interval.of(isStep(term) ? term.argument(0) : term, ranges);
      for (Expr end : List.of(range.low(), range.high())) {
        ends.add(isStep(term) ? Exprs.withArguments(term, List.of(end)) : end);
      }
    }
    List<Expr> arguments = new ArrayList<>(equations.arguments);
    arguments.addAll(List.of(span.low(), span.high()));
    return new Interpreter(arguments, ends);
  }

  private static boolean isStep(Expr node) {
    return isAny(STEPS, node)
        || (node instanceof Apply apply
            && apply.operator() instanceof TableOperator table
            && table.isSearch());
  }

  private static boolean isAny(List<Op> ops, Expr node) {
    return ops.stream().anyMatch(node::is);
  }
}
