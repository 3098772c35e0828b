package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import lagwise.diagnostics.text.UserText;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Turns algebraic rules into assignment rules by symbolic elimination. An unknown can be isolated
 * where the rule is linear in it, or in one invertible function of it.
 */
final class AlgebraicRules {
  /** An expression as {@code slope * x + offset}, where neither part depends on x. */
  private record Linear(Expr slope, Expr offset) {
    Expr solve(Expr value) {
      if (slope.equals(Expr.number(-1))) {
        return Algebra.difference(offset, value);
      }
      // Not Algebra.quotient: 0/slope must stay, since it has no value if the slope is 0.
      Expr difference = Algebra.difference(value, offset);
      return slope.equals(Constant.ONE) ? difference : difference.dividedBy(slope);
    }
  }

  private final FlatModel model;
  private final Map<Component, Expr> unsolved = new LinkedHashMap<>();
  private final Map<Quantity, Component> solved = new LinkedHashMap<>();

  private AlgebraicRules(FlatModel model) {
    this.model = model;
  }

  /** Solves all rules, and returns the rule that determined each unknown. */
  static Map<Quantity, Component> solve(FlatModel model) {
    AlgebraicRules rules = new AlgebraicRules(model);
    if (!model.algebraicRules.isEmpty()) {
      rules.solveAll();
    }
    return rules.solved;
  }

  private static boolean isUnknown(Quantity one) {
    return !one.isConstant
        && one.kind != Quantity.Kind.AUXILIARY
        && one.rule == null
        && one.derivative == null
        && one.netProduction == null
        && !one.isSetByEvent;
  }

  private void solveAll() {
    Map<Expr, Expr> inlined = new HashMap<>();
    for (Quantity one : model.withRuleInputs(model.quantities)) {
      Expr rule = one.rule == null ? Constant.ZERO : Exprs.substitute(one.rule, inlined);
      if (!unknowns(rule).isEmpty()) {
        inlined.put(one.variable, rule);
      }
    }
    Map<Component, List<Quantity>> unknowns = new HashMap<>();
    model.algebraicRules.forEach(
        (rule, zero) -> unsolved.put(rule, Exprs.substitute(zero, inlined)));
    unsolved.forEach((rule, zero) -> unknowns.put(rule, unknowns(zero)));

    while (!unsolved.isEmpty()) {
      List<Component> order = new ArrayList<>(unsolved.keySet());
      order.sort(Comparator.comparingInt(rule -> unknowns.getOrDefault(rule, List.of()).size()));
      Quantity found = solveOne(order);
      Map<Expr, Expr> value = Map.of(found.variable, Objects.requireNonNull(found.rule));
      for (Map.Entry<Component, Expr> other : unsolved.entrySet()) {
        if (unknowns.getOrDefault(other.getKey(), List.of()).contains(found)) {
          other.setValue(Exprs.substitute(other.getValue(), value));
          unknowns.put(other.getKey(), unknowns(other.getValue()));
        }
      }
    }
    solved.forEach(this::warnIfAmbiguous);
  }

  /** Those without a value come first, since nothing else can give them one. */
  private List<Quantity> unknowns(Expr zero) {
    return model.namedIn(zero).stream()
        .filter(AlgebraicRules::isUnknown)
        .sorted(Comparator.comparing(one -> one.initial != null || Species.hasValue(one)))
        .toList();
  }

  private Quantity solveOne(List<Component> rules) {
    for (Component rule : rules) {
      Expr zero = Objects.requireNonNull(unsolved.get(rule));
      for (Quantity unknown : unknowns(zero)) {
        unknown.rule = isolate(zero, unknown.variable);
        if (unknown.rule != null) {
          unsolved.remove(rule);
          solved.put(unknown, rule);
          return unknown;
        }
      }
    }
    List<Quantity> unknowns = unknowns(Objects.requireNonNull(unsolved.get(rules.get(0))));
    XmlElement element = rules.get(0).element;
    throw unknowns.isEmpty()
        ? element.error("this algebraic rule has no unknown: all that it names is determined")
        : element.error(
            "this algebraic rule cannot be solved for {} in closed form, which is not supported;"
                + " write it as an assignment rule",
            UserText.list(unknowns.stream().map(one -> one.id).toList()));
  }

  private void warnIfAmbiguous(Quantity unknown, Component rule) {
    for (Quantity other : unknowns(Objects.requireNonNull(unknown.rule))) {
      model.warn(
          rule.element,
          "this rule could determine '{name}' or '{}'; it is solved for the first, and the second"
              + " keeps its value",
          unknown.id,
          other.id);
    }
  }

  /** Returns the one value of x that makes an expression zero, or null if it finds none. */
  private static @Nullable Expr isolate(Expr zero, Variable x) {
    Set<Expr> dependent = Exprs.dependents(List.of(zero), x::equals);
    Map<Expr, Optional<Linear>> linear =
        Exprs.fold(List.of(zero), (node, parts) -> linear(node, parts, x, dependent));
    Expr left = zero;
    Expr right = Constant.ZERO;
    while (right != null) {
      Linear form = linear.getOrDefault(left, Optional.empty()).orElse(null);
      if (form != null) {
        return Algebra.isZero(form.slope) ? null : form.solve(right);
      }
      List<Expr> inner = left.arguments().stream().filter(dependent::contains).toList();
      if (inner.size() != 1) {
        return null;
      }
      right = inverse((Apply) left, inner.get(0), right);
      left = inner.get(0);
    }
    return null;
  }

  /** Returns the value of one argument at which a node has the given value, if that is unique. */
  private static @Nullable Expr inverse(Apply node, Expr argument, Expr value) {
    boolean isFirst = node.argument(0).equals(argument);
    Expr other = node.argument(isFirst ? node.arguments().size() - 1 : 0);
    return switch ((Op) node.operator()) {
      case ADD -> Algebra.difference(value, other);
      case SUBTRACT -> isFirst ? Algebra.sum(value, other) : Algebra.difference(other, value);
      case NEGATE -> Algebra.negation(value);
      case MULTIPLY -> value.dividedBy(other);
      case DIVIDE -> isFirst ? Algebra.product(value, other) : other.dividedBy(value);
      case EXP -> Expr.apply(Op.LOG, value);
      case LOG -> Expr.apply(Op.EXP, value);
      case LOG10 -> Expr.apply(Op.POWER, Expr.number(10), value);
      case POWER -> isFirst ? null : Expr.apply(Op.LOG, value).dividedBy(Expr.apply(Op.LOG, other));
      default -> null;
    };
  }

  private static Optional<Linear> linear(
      Expr node, List<Optional<Linear>> parts, Variable x, Set<Expr> dependent) {
    if (node.equals(x) || !dependent.contains(node)) {
      return Optional.of(
          node.equals(x)
              ? new Linear(Constant.ONE, Constant.ZERO)
              : new Linear(Constant.ZERO, node));
    }
    if (parts.contains(Optional.<Linear>empty())) {
      return Optional.empty();
    }
    Linear a = parts.get(0).orElseThrow();
    Linear b = parts.get(parts.size() - 1).orElseThrow();
    Linear result =
        switch ((Op) ((Apply) node).operator()) {
          case ADD -> new Linear(Algebra.sum(a.slope, b.slope), Algebra.sum(a.offset, b.offset));
          case SUBTRACT ->
              new Linear(
                  Algebra.difference(a.slope, b.slope), Algebra.difference(a.offset, b.offset));
          case NEGATE -> new Linear(Algebra.negation(a.slope), Algebra.negation(a.offset));
          case MULTIPLY ->
              Algebra.isZero(a.slope)
                  ? scaled(b, a, Algebra::product)
                  : scaled(a, b, Algebra::product);
          case DIVIDE -> scaled(a, b, Algebra::quotient);
          default -> null;
        };
    return Optional.ofNullable(result);
  }

  private static @Nullable Linear scaled(Linear form, Linear by, BinaryOperator<Expr> operator) {
    return Algebra.isZero(by.slope)
        ? new Linear(operator.apply(form.slope, by.offset), operator.apply(form.offset, by.offset))
        : null;
  }
}
