package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.DelayDensity;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.MeanOver;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.IndexValues;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Token;

/**
 * Resolves distributed delays to integrals over the <em>age</em> s, the time back from t. One is
 * written either as {@code integral(K(s)*x(t - s), s = a..b)}, or as {@code x(t - s)} with a
 * declared distribution, {@code delay s ~ gamma(k, theta)}.
 */
record DistributedDelays(CheckContext context, SymbolTable names, Resolver resolver) {
  private static final Expr AGE = Variable.AGE;

  /** A distributed delay in a time, with its position if it is an element of an array. */
  record Use(String name, int position) {}

  /** Returns whether a call is written {@code integral(EXPR, s = FROM..UNTIL)}. */
  static boolean isIntegral(Node.Call call) {
    return call.token().is("integral")
        && call.arguments().size() == 2
        && call.arguments().get(1) instanceof Node.Bounds;
  }

  Expr integral(Node.Call call) {
    Node.Bounds bounds = (Node.Bounds) call.arguments().get(1);
    if (bounds.token().is("t")) {
      throw context.error(
          bounds.token(), "'t' is the time; integrate over another name, such as s");
    }
    Expr from = resolver.withoutNoise(bounds.from());
    Expr until = resolver.withoutNoise(bounds.until());
    Expr integrand = resolver.withAge(bounds.token(), call.arguments().get(0));
    boolean fromMoves = Delays.constantDelay(from).isPresent();
    boolean untilMoves = Delays.constantDelay(until).isPresent();
    context.failIf(
        (!fromMoves && Exprs.contains(from, Delays::isTimeVarying))
            || (!untilMoves && Exprs.contains(until, Delays::isTimeVarying))
            || Exprs.contains(from.plus(until), AGE::equals),
        bounds.token(),
        "each bound must be a number or parameter, or t less such, as in s = 0..tau, u = t - tau..t or u = 0..t");
    boolean runsForward =
        delayedTimes(integrand).stream()
            .anyMatch(time -> Derivatives.of(time, AGE).equals(Constant.ONE));
    if ((fromMoves && untilMoves) || ((fromMoves || untilMoves) && runsForward)) {
      // The variable is the past time u = t - age.
      return checked(
          call.token(), at(integrand, Variable.TIME.minus(AGE)), ageAt(until), ageAt(from));
    }
    return runsForward
        ? checked(call.token(), at(integrand, AGE.negated()), until.negated(), from.negated())
        : checked(call.token(), integrand, from, until);
  }

  private static Expr ageAt(Expr time) {
    return Delays.constantDelay(time).orElse(Algebra.difference(Variable.TIME, time));
  }

  /** Returns the distributed delay that a time is written with, if any. */
  Optional<Use> delayIn(Node time) {
    if (!names.hasDistributions()) {
      return Optional.empty();
    }
    List<Node> found =
        ownNames(time)
            .filter(
                node ->
                    !resolver.isLocal(node.token())
                        && names.kind(node.token().text()) == Symbol.Kind.DELAY)
            .toList();
    if (found.stream().map(this::use).distinct().count() > 1) {
      throw context.error(found.get(1).token(), "a time may hold only one distributed delay");
    }
    return found.stream().findFirst().map(this::use);
  }

  private Use use(Node node) {
    String name = node.token().text();
    ArrayShape shape = names.shape(name);
    boolean isScalar = shape.rank() == 0 && node.children().isEmpty();
    return new Use(
        name, isScalar ? 0 : resolver.indexing.position(node.token(), shape, node.children()));
  }

  /** Returns the mean of a value at a time that holds a distributed delay. */
  Expr mean(Token site, Expr value, Node written, Use use) {
    context.markUsed(use.name);
    Expr time = resolver.withAge(names.distribution(use.name, use.position).name(), written);
    Expr delayed = Expr.apply(Op.PAST, value, time);
    Expr mean = mean(delayed, use);
    DelayDensity distribution = DelayDensity.of(mean);
    checked(site, delayed, distribution.from(), distribution.until());
    return mean;
  }

  /** Checks a delay's distribution, even if nothing uses it. */
  void check(Statement.Delay delay) {
    String name = delay.name().text();
    for (int position = 0; position < names.shape(name).size(); position++) {
      if (names.distribution(name, position).name().equals(delay.name())) {
        mean(Constant.ONE, new Use(name, position));
      }
    }
  }

  private Expr mean(Expr delayed, Use use) {
    Statement.Delay delay = names.distribution(use.name, use.position);
    ModelArray array = names.array(use.name);
    if (array == null) {
      return mean(delayed, delay);
    }
    // The declaration's indices may be in use where the delay is.
    Map<IndexVariable, Integer> outer = new HashMap<>();
    names
        .indices()
        .forEach(index -> outer.put(index, context.indexValues.set(index, IndexValues.UNBOUND)));
    Expr mean = context.evaluateAt(array.at(use.position), any -> mean(delayed, delay));
    outer.forEach(context.indexValues::set);
    return mean;
  }

  /** Resolves the distribution's arguments in the global scope, and not where the delay is used. */
  private Expr mean(Expr delayed, Statement.Delay delay) {
    Token name = delay.distribution();
    MeanOver distribution = distributionNamed(name);
    resolver.checkArity(name, delay.arguments(), distribution.arity(), false);
    Resolver plain = new Resolver(context, names);
    Function<Node, Expr> fixed = node -> plain.timeInvariant(node, "a delay's law");
    Expr low = delay.low().map(fixed).orElse(Expr.number(Double.NEGATIVE_INFINITY));
    if (distribution == MeanOver.NORMAL && delay.low().isEmpty()) {
      throw context.error(
          name, "a delay cannot be negative, so truncate this law, as in normal(4, 1)[0..]");
    }
    Expr high = delay.high().map(fixed).orElse(Expr.number(Double.POSITIVE_INFINITY));
    List<Expr> parts = new ArrayList<>(List.of(delayed, low, high));
    delay.arguments().stream().map(fixed).forEach(parts::add);
    Expr mean = Apply.of(distribution, parts);
    if (DelayDensity.of(mean).until() instanceof Constant end && !Double.isFinite(end.value())) {
      throw context.error(
          name,
          "this law is impossible, or has negative values; its shapes and spreads must be positive, and its range not empty");
    }
    return mean;
  }

  private MeanOver distributionNamed(Token name) {
    for (MeanOver distribution : MeanOver.values()) {
      if (name.is(distribution.label())) {
        return distribution;
      }
    }
    List<String> known = Stream.of(MeanOver.values()).map(MeanOver::label).toList();
    throw context.error(name, "unknown law " + name.quoted() + "; use " + String.join(", ", known));
  }

  private Expr checked(Token site, Expr integrand, Expr from, Expr until) {
    context.failIf(
        Exprs.contains(integrand, Delays::isDistributed),
        site,
        "a distributed delay or integral over the past cannot hold another; let the inner one drive a state, and use that");
    for (Expr time : delayedTimes(integrand)) {
      if (Delays.constantDelay(at(time, Constant.ZERO)).isEmpty()
          || !Derivatives.of(time, AGE).equals(Expr.number(-1))) {
        throw context.error(
            site,
            "a time here must be written t - s, or t - s - tau with a constant tau; with a bound that holds t, it may also be u or u - tau");
      }
      if (Delays.constantDelay(at(time, from)).orElse(time) instanceof Constant delay
          && delay.value() < 0) {
        throw context.error(
            site, "this looks into the future: its shortest delay is " + delay.value());
      }
    }
    context.failIf(until.below(from).equals(Constant.ONE), site, "the lower bound must come first");
    return Expr.apply(Op.PAST_INTEGRAL, integrand, from, until);
  }

  /** Returns the times, with the age in them, at which an integrand reads states. */
  private List<Expr> delayedTimes(Expr integrand) {
    return Exprs.postOrder(context.pushDown(List.of(integrand))).stream()
        .filter(node -> node.is(Op.PAST))
        .map(node -> node.argument(1))
        .filter(time -> Exprs.contains(time, AGE::equals))
        .toList();
  }

  /** Returns the names and elements in a time, without those of the delayed values inside it. */
  private static Stream<Node> ownNames(Node node) {
    if (node instanceof Node.Name || node instanceof Node.Element) {
      return Stream.of(node);
    }
    return node instanceof Node.Call
        ? Stream.of()
        : node.children().stream().flatMap(DistributedDelays::ownNames);
  }

  private static Expr at(Expr expr, Expr age) {
    return Exprs.substitute(expr, Map.of(AGE, age));
  }
}
