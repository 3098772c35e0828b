package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The density w(s) of a distributed delay on a finite range of ages s. It is not normalised: the
 * mean of x is {@code integral(w x) / integral(w)}. Tails of probability below 1e-13 are cut off.
 *
 * @param pointMasses point masses by age, which replace the density next to an end where it may be
 *     infinite
 */
public record DelayDensity(Expr weight, Expr from, Expr until, Map<Expr, Expr> pointMasses) {
  private static final Expr AGE = Variable.AGE;
  private static final double NORMAL_CUTOFF_SDS = 7.5;

  /** Within this fraction of the mean from an end, the density is replaced by a point mass. */
  private static final double END_FRACTION = 1e-9;

  /** Returns the density of a {@link MeanOver} node. Invalid arguments make its range NaN. */
  public static DelayDensity of(Expr mean) {
    List<Expr> parts = mean.arguments();
    MeanOver distribution = (MeanOver) ((Apply) mean).operator();
    return of(distribution, parts.subList(3, parts.size()), parts.get(1), parts.get(2));
  }

  /** Rewrites each {@link MeanOver} node as a quotient of integrals over the past. */
  public static List<Expr> asIntegrals(List<Expr> exprs) {
    return Exprs.rewrite(
        exprs, node -> MeanOver.isMean(node) ? of(node).mean(node.argument(0)) : node);
  }

  /** Evaluates an integrand at one age, and simplifies x(t - 0) to x. */
  public static Expr atAge(Expr value, Expr age) {
    return Exprs.rewrite(
        Exprs.substitute(value, Map.of(AGE, age)),
        node ->
            node.is(Op.PAST)
                    && Delays.constantDelay(node.argument(1)).filter(Algebra::isZero).isPresent()
                ? node.argument(0)
                : node);
  }

  private static DelayDensity of(MeanOver distribution, List<Expr> arguments, Expr low, Expr high) {
    Expr a = arguments.get(0);
    Expr b = arguments.get(arguments.size() - 1);
    Expr bothPositive = a.above(ZERO).and(b.above(ZERO));
    return switch (distribution) {
      case UNIFORM -> truncated(ONE, a, b, low, high).validIf(a.below(b));
      case LOGUNIFORM -> truncated(ONE.dividedBy(AGE), a, b, low, high).validIf(bothPositive);
      case TRIANGULAR -> {
        Expr mode = arguments.get(1);
        Expr rising = AGE.minus(a).dividedBy(mode.minus(a));
        Expr weight = AGE.below(mode).select(rising, b.minus(AGE).dividedBy(b.minus(mode)));
        yield truncated(weight, a, b, low, high).validIf(a.atMost(mode).and(mode.atMost(b)));
      }
      case NORMAL -> normal(AGE, a, b, low, high).validIf(b.above(ZERO));
      case LOGNORMAL -> {
        DelayDensity ofLog = normal(log(AGE), a, b, log(low.max(ZERO)), log(high));
        yield truncated(ofLog.weight.dividedBy(AGE), exp(ofLog.from), exp(ofLog.until), low, high)
            .validIf(b.above(ZERO));
      }
      case GAMMA -> gamma(a, b, low.max(ZERO), high).validIf(bothPositive);
      case BETA -> beta(a, b, low.max(ZERO), high.min(ONE)).validIf(bothPositive);
    };
  }

  private Expr mean(Expr value) {
    Expr sum = Expr.apply(Op.PAST_INTEGRAL, Algebra.product(weight, value), from, until);
    Expr total = Expr.apply(Op.PAST_INTEGRAL, weight, from, until);
    for (Map.Entry<Expr, Expr> mass : pointMasses.entrySet()) {
      sum = sum.plus(mass.getValue().times(atAge(value, mass.getKey())));
      total = total.plus(mass.getValue());
    }
    return sum.dividedBy(total);
  }

  // Each density is scaled to 1 at a centre within the range, so that a range far out in a tail
  // does not underflow.
  private static DelayDensity normal(Expr x, Expr mean, Expr sd, Expr low, Expr high) {
    Expr centre = mean.max(low).min(high);
    Expr exponent = centre.minus(x).times(x.plus(centre).minus(mean).minus(mean));
    Expr halfWidth = sd.times(NORMAL_CUTOFF_SDS);
    Expr weight = exp(exponent.dividedBy(sd.times(sd).times(2)));
    return truncated(weight, centre.minus(halfWidth), centre.plus(halfWidth), low, high);
  }

  private static DelayDensity gamma(Expr shape, Expr scale, Expr low, Expr high) {
    Expr centre = shape.times(scale).max(low).min(high);
    Expr root = Expr.apply(Op.SQRT, shape);
    Expr logPower = shape.minus(1).times(log(AGE.dividedBy(centre)));
    Expr weight = exp(logPower.minus(AGE.minus(centre).dividedBy(scale)));
    Expr first =
        centre.times(ONE.minus(Expr.number(8).dividedBy(root)).max(Expr.number(END_FRACTION)));
    DelayDensity bulk =
        truncated(weight, first, centre.plus(scale.times(root.times(8).plus(30))), low, high);
    return bulk.withPointMass(low, bulk.from, bulk.from, low, shape);
  }

  private static DelayDensity beta(Expr a, Expr b, Expr low, Expr high) {
    Expr centre = a.dividedBy(a.plus(b)).max(low).min(high);
    Expr rest = ONE.minus(centre);
    Expr logLeft = a.minus(1).times(log(AGE.dividedBy(centre)));
    Expr logRight = b.minus(1).times(log(ONE.minus(AGE).dividedBy(rest)));
    Expr size = a.plus(b);
    Expr sd = Expr.apply(Op.SQRT, centre.times(rest).dividedBy(size));
    Expr halfWidth = sd.times(10).plus(Expr.number(35).dividedBy(size));
    Expr first = centre.minus(halfWidth).max(centre.times(END_FRACTION));
    Expr last = centre.plus(halfWidth).min(ONE.minus(rest.times(END_FRACTION)));
    DelayDensity bulk = truncated(exp(logLeft.plus(logRight)), first, last, low, high);
    return bulk.withPointMass(low, bulk.from, bulk.from, low, a)
        .withPointMass(high, bulk.until, ONE.minus(bulk.until), ONE.minus(high), b);
  }

  /**
   * Adds a point mass at an age. It is the integral of the density from distance {@code inner} to
   * {@code outer} from a singular end, where the density is proportional to {@code
   * distance^(exponent - 1)}. {@code edge} is the age at distance {@code outer}.
   */
  private DelayDensity withPointMass(Expr age, Expr edge, Expr outer, Expr inner, Expr exponent) {
    Expr fraction = ONE.minus(Expr.apply(Op.POWER, inner.dividedBy(outer), exponent));
    Map<Expr, Expr> more = new LinkedHashMap<>(pointMasses);
    Expr atEdge = Exprs.substitute(weight, Map.of(AGE, edge));
    more.put(age, atEdge.times(outer).dividedBy(exponent).times(fraction));
    return new DelayDensity(weight, from, until, more);
  }

  private DelayDensity validIf(Expr condition) {
    Expr holds = condition.and(from.atLeast(ZERO)).and(from.below(until));
    return new DelayDensity(
        weight, from, holds.select(until, Expr.number(Double.NaN)), pointMasses);
  }

  private static DelayDensity truncated(Expr weight, Expr from, Expr until, Expr low, Expr high) {
    return new DelayDensity(weight, from.max(low), until.min(high), Map.of());
  }

  private static Expr exp(Expr x) {
    return Expr.apply(Op.EXP, x);
  }

  private static Expr log(Expr x) {
    return Expr.apply(Op.LOG, x);
  }
}
