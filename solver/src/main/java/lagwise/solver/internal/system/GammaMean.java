package lagwise.solver.internal.system;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.DelayDensity;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.MeanOver;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.DelaySystem;

/**
 * A gamma-distributed delay that a {@link LinearChain} could replace.
 *
 * @param input the delayed expression, at the present time
 * @param before its value before the start, where the chain's states begin
 * @param constantHistory whether the history is that constant over the distribution's whole support
 */
record GammaMean(Expr mean, Expr input, Expr before, Expr constantHistory) {
  private static final Expr WHOLE_TAIL = Expr.number(Double.POSITIVE_INFINITY);

  /** Returns the mean's parts, if its distribution is gamma, untruncated and fixed for the run. */
  static Optional<GammaMean> of(Expr mean, DelaySystem system, InputValues inputs) {
    List<Expr> parts = mean.arguments();
    if (((Apply) mean).operator() != MeanOver.GAMMA
        || !(parts.get(1) instanceof Constant low && low.value() <= 0)
        || !parts.get(2).equals(WHOLE_TAIL)
        || Exprs.contains(parts.get(3).plus(parts.get(4)), inputs::changes)
        || !isShiftedByTheAge(parts.get(0), inputs)) {
      return Optional.empty();
    }
    Expr input = DelayDensity.atAge(parts.get(0), Constant.ZERO);
    Expr history = history(input, system, inputs);
    Expr support = DelayDensity.withTails(mean).until();
    Expr earliest = Variable.START.minus(support);
    Interval past = new Interval(earliest, Variable.START.minus(support.times(1e-13)));
    return Optional.of(
            new GammaMean(mean, input, at(history, earliest), constantHistory(history, past)))
        .filter(found -> !Algebra.isZero(found.constantHistory));
  }

  Expr shape() {
    return mean.arguments().get(3);
  }

  Expr scale() {
    return mean.arguments().get(4);
  }

  private static boolean isShiftedByTheAge(Expr value, InputValues inputs) {
    if (!value.is(Op.PAST) || Exprs.contains(value, Delays::isDerivative)) {
      return false;
    }
    Expr time = value.arguments().get(1);
    return !Exprs.contains(value.arguments().get(0), Variable.AGE::equals)
        && Delays.constantDelay(time).isPresent()
        && !Exprs.contains(time, inputs::changes)
        && Derivatives.of(time, Variable.AGE).equals(Expr.number(-1));
  }

  /** Returns what a value is before the start, in terms of the time and the inputs. */
  private static Expr history(Expr value, DelaySystem system, InputValues inputs) {
    Expr past =
        Exprs.rewrite(
            value,
            node -> {
              if (node instanceof Variable variable && variable.kind() == Variable.Kind.STATE) {
                return system.states().get(variable.index()).history();
              }
              return node.is(Op.PAST) ? at(node.arguments().get(0), node.arguments().get(1)) : node;
            });
    return inputs.frozenAtStart(past);
  }

  /** Returns a condition under which a value is provably constant over a range of times. */
  private static Expr constantHistory(Expr value, Interval times) {
    Set<Expr> timed = Exprs.dependents(List.of(value), Variable.TIME::equals);
    Map<Expr, Expr> steady =
        Exprs.fold(
            List.of(value),
            (node, parts) -> {
              if (!timed.contains(node)) {
                return Constant.ONE;
              }
              if (node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL)) {
                return keepsItsSign(node.arguments().get(0).minus(node.arguments().get(1)), times);
              }
              if (node.is(Op.IF)) {
                Expr chosen = at(node.arguments().get(0), times.low());
                return parts.get(0).and(chosen.select(parts.get(1), parts.get(2)));
              }
              return parts.stream().reduce(Expr::and).orElse(Constant.ZERO);
            });
    return Objects.requireNonNull(steady.get(value));
  }

  private static Expr keepsItsSign(Expr value, Interval times) {
    Interval range =
        Interval.of(
            value, node -> node.equals(Variable.TIME) ? Optional.of(times) : Optional.empty());
    return range.high().below(Constant.ZERO).or(range.low().above(Constant.ZERO));
  }

  private static Expr at(Expr value, Expr time) {
    return Exprs.substitute(value, Map.of(Variable.TIME, time));
  }
}
