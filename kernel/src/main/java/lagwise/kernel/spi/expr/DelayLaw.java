package lagwise.kernel.spi.expr;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The law of a distributed delay, as a weight for each age within a finite range. The weight need
 * not add up to 1, since a mean divides by its integral. Tails of under 1e-13 are left out.
 *
 * @param lumps the weight of the ends at which a density may be infinite, by their ages
 */
public record DelayLaw(Expr weight, Expr from, Expr until, Map<Expr, Expr> lumps) {
  private static final Expr AGE = Variable.AGE;
  private static final double NORMAL_SPREADS = 7.5;

  /** Within this share of the mean from its end, a density is a power, and its weight is lumped. */
  private static final double NEAR_END = 1e-9;

  /** Returns the law of a {@link MeanOver}'s mean. Impossible arguments make its range NaN. */
  public static DelayLaw of(Expr mean) {
    List<Expr> parts = mean.arguments();
    MeanOver law = (MeanOver) ((Apply) mean).operator();
    return of(law, parts.subList(3, parts.size()), parts.get(1), parts.get(2));
  }

  /** Writes each mean over a law as integrals over the past. */
  public static List<Expr> asIntegrals(List<Expr> exprs) {
    return Exprs.rewrite(
        exprs, node -> MeanOver.isMean(node) ? of(node).mean(node.arguments().get(0)) : node);
  }

  /** Returns what a value that is averaged over the age is at one age. */
  public static Expr atAge(Expr value, Expr age) {
    return Exprs.rewrite(
        Exprs.substitute(value, Map.of(AGE, age)),
        node ->
            node.is(Op.PAST)
                    && Delays.constantDelay(node.arguments().get(1))
                        .filter(Algebra::isZero)
                        .isPresent()
                ? node.arguments().get(0)
                : node);
  }

  private static DelayLaw of(MeanOver law, List<Expr> arguments, Expr low, Expr high) {
    Expr a = arguments.get(0);
    Expr b = arguments.get(arguments.size() - 1);
    Expr bothPositive = a.above(Constant.ZERO).and(b.above(Constant.ZERO));
    return switch (law) {
      case UNIFORM -> within(Constant.ONE, a, b, low, high).provided(a.below(b));
      case LOGUNIFORM ->
          within(Constant.ONE.dividedBy(AGE), a, b, low, high).provided(bothPositive);
      case TRIANGULAR -> {
        Expr mode = arguments.get(1);
        Expr weight =
            AGE.below(mode)
                .select(
                    AGE.minus(a).dividedBy(mode.minus(a)), b.minus(AGE).dividedBy(b.minus(mode)));
        yield within(weight, a, b, low, high).provided(a.atMost(mode).and(mode.atMost(b)));
      }
      case NORMAL -> normal(AGE, a, b, low, high).provided(b.above(Constant.ZERO));
      case LOGNORMAL -> {
        DelayLaw ofLog = normal(log(AGE), a, b, log(low.max(Constant.ZERO)), log(high));
        yield within(ofLog.weight.dividedBy(AGE), exp(ofLog.from), exp(ofLog.until), low, high)
            .provided(b.above(Constant.ZERO));
      }
      case GAMMA -> gamma(a, b, low.max(Constant.ZERO), high).provided(bothPositive);
      case BETA ->
          beta(a, b, low.max(Constant.ZERO), high.min(Constant.ONE)).provided(bothPositive);
    };
  }

  private Expr mean(Expr value) {
    Expr sum = Expr.apply(Op.PAST_INTEGRAL, Algebra.product(weight, value), from, until);
    Expr total = Expr.apply(Op.PAST_INTEGRAL, weight, from, until);
    for (Map.Entry<Expr, Expr> lump : lumps.entrySet()) {
      sum = sum.plus(lump.getValue().times(atAge(value, lump.getKey())));
      total = total.plus(lump.getValue());
    }
    return sum.dividedBy(total);
  }

  // Each weight is 1 at a centre within the range, so that a far tail does not underflow.
  private static DelayLaw normal(Expr x, Expr mean, Expr sd, Expr low, Expr high) {
    Expr centre = mean.max(low).min(high);
    Expr exponent = centre.minus(x).times(x.plus(centre).minus(mean).minus(mean));
    Expr reach = sd.times(NORMAL_SPREADS);
    return within(
        exp(exponent.dividedBy(sd.times(sd).times(2))),
        centre.minus(reach),
        centre.plus(reach),
        low,
        high);
  }

  private static DelayLaw gamma(Expr shape, Expr scale, Expr low, Expr high) {
    Expr centre = shape.times(scale).max(low).min(high);
    Expr root = Expr.apply(Op.SQRT, shape);
    Expr weight =
        exp(
            shape
                .minus(1)
                .times(log(AGE.dividedBy(centre)))
                .minus(AGE.minus(centre).dividedBy(scale)));
    Expr first =
        centre.times(Constant.ONE.minus(Expr.number(8).dividedBy(root)).max(Expr.number(NEAR_END)));
    DelayLaw law =
        within(weight, first, centre.plus(scale.times(root.times(8).plus(30))), low, high);
    return law.withLump(low, law.from, law.from, low, shape);
  }

  private static DelayLaw beta(Expr a, Expr b, Expr low, Expr high) {
    Expr centre = a.dividedBy(a.plus(b)).max(low).min(high);
    Expr rest = Constant.ONE.minus(centre);
    Expr weight =
        exp(
            a.minus(1)
                .times(log(AGE.dividedBy(centre)))
                .plus(b.minus(1).times(log(Constant.ONE.minus(AGE).dividedBy(rest)))));
    Expr size = a.plus(b);
    Expr reach =
        Expr.apply(Op.SQRT, centre.times(rest).dividedBy(size))
            .times(10)
            .plus(Expr.number(35).dividedBy(size));
    DelayLaw law =
        within(
            weight,
            centre.minus(reach).max(centre.times(NEAR_END)),
            centre.plus(reach).min(Constant.ONE.minus(rest.times(NEAR_END))),
            low,
            high);
    return law.withLump(low, law.from, law.from, low, a)
        .withLump(high, law.until, Constant.ONE.minus(law.until), Constant.ONE.minus(high), b);
  }

  /**
   * Adds the weight between two distances from an end, near which it is a power of the distance.
   */
  private DelayLaw withLump(Expr age, Expr edge, Expr outer, Expr inner, Expr power) {
    Expr share = Constant.ONE.minus(Expr.apply(Op.POWER, inner.dividedBy(outer), power));
    Map<Expr, Expr> more = new LinkedHashMap<>(lumps);
    more.put(
        age,
        Exprs.substitute(weight, Map.of(AGE, edge)).times(outer).dividedBy(power).times(share));
    return new DelayLaw(weight, from, until, more);
  }

  private DelayLaw provided(Expr possible) {
    Expr holds = possible.and(from.atLeast(Constant.ZERO)).and(from.below(until));
    return new DelayLaw(weight, from, holds.select(until, Expr.number(Double.NaN)), lumps);
  }

  private static DelayLaw within(Expr weight, Expr from, Expr until, Expr low, Expr high) {
    return new DelayLaw(weight, from.max(low), until.min(high), Map.of());
  }

  private static Expr exp(Expr x) {
    return Expr.apply(Op.EXP, x);
  }

  private static Expr log(Expr x) {
    return Expr.apply(Op.LOG, x);
  }
}
