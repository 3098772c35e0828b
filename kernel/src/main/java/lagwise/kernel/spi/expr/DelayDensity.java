package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The density w(s) of a distributed delay on a finite range of ages s. It is not normalised: the
 * mean of x is {@code integral(w x) / integral(w)}. Tails of probability below 1e-13 are cut off.
 *
 * @param pointMasses point masses by age, which replace the density next to an end where it may be
 *     infinite
 */
public record DelayDensity(Expr weight, Expr from, Expr until, Map<Expr, Expr> pointMasses) {
  private static final Expr AGE = Variable.AGE;

  /** Where tails are cut, as the logarithm of their probability: about 1e-13, and 1e-200. */
  private static final double BULK = 30;

  private static final double FAR = 460;

  /** A heavy tail is followed less far, since its mean of any exponential history is infinite. */
  private static final double FAR_IF_HEAVY = 110;

  /** Within this fraction of the mean from an end, the density is replaced by a point mass. */
  private static final double END_FRACTION = 1e-9;

  /** Returns the density of a {@link MeanOver} node. Invalid arguments make its range NaN. */
  public static DelayDensity of(Expr mean) {
    return of(mean, BULK);
  }

  /** Returns the same with its far tails, which matter if what is averaged is large there. */
  public static DelayDensity withTails(Expr mean) {
    return of(mean, mean.is(MeanOver.LOGNORMAL) ? FAR_IF_HEAVY : FAR);
  }

  /**
   * Rewrites each {@link MeanOver} node as a quotient of integrals {@link #withTails}. Their
   * further arguments are the ends of the range without those tails, and whether the distribution
   * goes on beyond the last age.
   */
  public static List<Expr> asIntegrals(List<Expr> exprs) {
    return Exprs.rewrite(exprs, node -> MeanOver.isMean(node) ? asIntegrals(node) : node);
  }

  private static Expr asIntegrals(Expr mean) {
    DelayDensity bulk = of(mean);
    DelayDensity whole = withTails(mean);
    Expr isCut = whole.until.below(of(mean, 2 * FAR).until);
    UnaryOperator<Expr> integral =
        x -> Expr.apply(Op.PAST_INTEGRAL, x, whole.from, whole.until, bulk.from, bulk.until, isCut);
    Expr value = mean.arguments().get(0);
    Expr sum = integral.apply(Algebra.product(whole.weight, value));
    Expr total = integral.apply(whole.weight);
    for (Map.Entry<Expr, Expr> mass : whole.pointMasses.entrySet()) {
      sum = sum.plus(mass.getValue().times(atAge(value, mass.getKey())));
      total = total.plus(mass.getValue());
    }
    return sum.dividedBy(total);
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

  private static DelayDensity of(Expr mean, double depth) {
    MeanOver distribution = (MeanOver) ((Apply) mean).operator();
    Expr low = mean.arguments().get(1);
    Expr high = mean.arguments().get(2);
    List<Expr> arguments = mean.arguments().subList(3, mean.arguments().size());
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
      case NORMAL -> normal(AGE, a, b, low, high, depth).validIf(b.above(ZERO));
      case LOGNORMAL -> {
        DelayDensity ofLog = normal(log(AGE), a, b, log(low.max(ZERO)), log(high), depth);
        yield truncated(ofLog.weight.dividedBy(AGE), exp(ofLog.from), exp(ofLog.until), low, high)
            .validIf(b.above(ZERO));
      }
      case GAMMA -> gamma(a, b, low.max(ZERO), high, depth).validIf(bothPositive);
      case WEIBULL -> weibull(a, b, low.max(ZERO), high, depth).validIf(bothPositive);
      case BETA -> beta(a, b, low.max(ZERO), high.min(ONE), depth).validIf(bothPositive);
    };
  }

  // Each density is scaled to 1 at a centre within the range, so that a range far out in a tail
  // does not underflow.
  private static DelayDensity normal(
      Expr x, Expr mean, Expr sd, Expr low, Expr high, double depth) {
    Expr centre = mean.max(low).min(high);
    Expr exponent = centre.minus(x).times(x.plus(centre).minus(mean).minus(mean));
    Expr halfWidth = sd.times(7.5 * Math.sqrt(depth / BULK));
    Expr weight = exp(exponent.dividedBy(sd.times(sd).times(2)));
    return truncated(weight, centre.minus(halfWidth), centre.plus(halfWidth), low, high);
  }

  private static DelayDensity gamma(Expr shape, Expr scale, Expr low, Expr high, double depth) {
    double sds = 8 * Math.sqrt(depth / BULK);
    Expr centre = shape.times(scale).max(low).min(high);
    Expr root = Expr.apply(Op.SQRT, shape);
    Expr logPower = shape.minus(1).times(log(AGE.dividedBy(centre)));
    Expr weight = exp(logPower.minus(AGE.minus(centre).dividedBy(scale)));
    Expr first =
        centre.times(ONE.minus(Expr.number(sds).dividedBy(root)).max(Expr.number(END_FRACTION)));
    DelayDensity bulk =
        truncated(weight, first, centre.plus(scale.times(root.times(sds).plus(depth))), low, high);
    return bulk.withPointMass(low, bulk.from, bulk.from, low, shape);
  }

  private static DelayDensity weibull(Expr shape, Expr scale, Expr low, Expr high, double depth) {
    UnaryOperator<Expr> hazard = age -> Expr.apply(Op.POWER, age.dividedBy(scale), shape);
    Expr centre = scale.max(low).min(high);
    Expr atCentre = hazard.apply(centre);
    Expr weight =
        exp(
            shape
                .minus(1)
                .times(log(AGE.dividedBy(centre)))
                .minus(hazard.apply(AGE).minus(atCentre)));
    Expr first =
        centre.times(exp(Expr.number(-depth).dividedBy(shape)).max(Expr.number(END_FRACTION)));
    Expr last = scale.times(exp(log(atCentre.plus(depth)).dividedBy(shape)));
    DelayDensity range = truncated(weight, first, last, low, high);
    Expr lost = hazard.apply(range.from).minus(hazard.apply(low));
    // This is 1 - exp(-lost), without the cancellation.
    Expr half = Expr.apply(Op.TANH, lost.times(0.5));
    Expr probability =
        half.times(2).dividedBy(half.plus(1)).times(exp(atCentre.minus(hazard.apply(low))));
    Expr mass = probability.times(centre).dividedBy(shape.times(atCentre));
    return new DelayDensity(weight, range.from, range.until, Map.of(low, mass));
  }

  private static DelayDensity beta(Expr a, Expr b, Expr low, Expr high, double depth) {
    Expr centre = a.dividedBy(a.plus(b)).max(low).min(high);
    Expr rest = ONE.minus(centre);
    Expr logLeft = a.minus(1).times(log(AGE.dividedBy(centre)));
    Expr logRight = b.minus(1).times(log(ONE.minus(AGE).dividedBy(rest)));
    Expr size = a.plus(b);
    Expr sd = Expr.apply(Op.SQRT, centre.times(rest).dividedBy(size));
    Expr halfWidth =
        sd.times(10 * Math.sqrt(depth / BULK)).plus(Expr.number(depth + 5).dividedBy(size));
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
