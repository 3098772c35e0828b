package lagwise.models.internal.check;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Token;

/** Resolves measures: expressions that give one number for a whole run. */
final class MeasureResolver extends Resolver {
  private static final List<String> MEASURES =
      List.of("final", "max", "min", "argmax", "argmin", "mean", "integral", "first", "last");

  private final Map<String, Supplier<Expr>> extraNames;
  private boolean insideMeasure;

  MeasureResolver(CheckContext context, SymbolTable names, Map<String, Supplier<Expr>> extraNames) {
    super(context, names);
    this.extraNames = extraNames;
  }

  @Override
  Expr name(Token name) {
    Supplier<Expr> extra = extraNames.get(name.text());
    if (extra != null && find(name).isEmpty()) {
      return extra.get();
    }
    return checked(name, super.name(name));
  }

  @Override
  Expr element(Token name, List<Node> subscripts) {
    return checked(name, super.element(name, subscripts));
  }

  @Override
  Expr call(Node.Call call) {
    if (!isMeasure(call)) {
      return checked(call.token(), super.call(call));
    }
    context.failIf(insideMeasure, call.token(), "a measure cannot be used inside another measure");
    insideMeasure = true;
    Expr measure = measure(call.token(), call.children());
    insideMeasure = false;
    return measure;
  }

  @Override
  Expr atTime(Token name, Symbol symbol, Node argument) {
    if (insideMeasure) {
      Expr past = super.atTime(name, symbol, argument);
      context.failIf(
          past.is(Op.PAST) && !dependsOnTime(past.argument(1)),
          name,
          "a value at a fixed time cannot be used inside a measure; write it outside, as in max(I)/I(0), or write {}*(...) to multiply",
          name.text());
      return past;
    }
    insideMeasure = true;
    Expr time = timeInvariant(argument, "the time of a measure");
    insideMeasure = false;
    return Expr.apply(Op.VALUE_AT, symbol.value(), time);
  }

  @Override
  List<String> candidates(boolean called) {
    List<String> known = super.candidates(called);
    known.addAll(called ? MEASURES : extraNames.keySet().stream().sorted().toList());
    return known;
  }

  private boolean isMeasure(Node.Call call) {
    Token name = call.token();
    Optional<Symbol.Kind> own = find(name).map(Symbol::kind);
    if (!MEASURES.contains(name.text())
        || DistributedDelays.isIntegral(call)
        || own.orElse(Symbol.Kind.PARAMETER) != Symbol.Kind.PARAMETER) {
      return false;
    }
    List<Node> arguments = call.children();
    return !(name.is("max") || name.is("min"))
        || arguments.size() < 2
        || arguments.get(1) instanceof Node.Range;
  }

  private Expr measure(Token name, List<Node> arguments) {
    boolean windowed =
        arguments.size() == 2 && arguments.get(1) instanceof Node.Range && !name.is("final");
    if (arguments.size() != 1 && !windowed) {
      String window = name.is("final") ? "" : " and, if you like, a window such as 30..90";
      throw context.error(name, name.quoted() + " takes one expression" + window);
    }
    Expr x = resolve(arguments.get(0));
    List<Expr> window = windowed ? window(arguments.get(1)) : List.of(Variable.START, Variable.END);
    Expr from = window.get(0);
    Expr until = window.get(1);
    return switch (name.text()) {
      case "final" -> Expr.apply(Op.FINAL, x);
      case "max" -> Expr.apply(Op.PEAK, x, from, until);
      case "min" -> Constant.ZERO.minus(Expr.apply(Op.PEAK, x.negated(), from, until));
      case "argmax" -> Expr.apply(Op.PEAK_TIME, x, from, until);
      case "argmin" -> Expr.apply(Op.PEAK_TIME, x.negated(), from, until);
      case "integral" -> Expr.apply(Op.INTEGRAL, x, from, until);
      case "mean" -> Expr.apply(Op.INTEGRAL, x, from, until).dividedBy(until.minus(from));
      case "last" -> Expr.apply(Op.LAST_TIME, switchingFunction(name, x), from, until);
      default -> Expr.apply(Op.FIRST_TIME, switchingFunction(name, x), from, until);
    };
  }

  private List<Expr> window(Node range) {
    Expr from = timeInvariant(range.children().get(0), "a window");
    Expr until = timeInvariant(range.children().get(1), "a window");
    if (from.below(until).equals(Constant.ZERO)) {
      throw context.error(range.token(), "a window must end after it starts");
    }
    return List.of(from, until);
  }

  private Expr switchingFunction(Token name, Expr condition) {
    // Without the offset, first(I > 0) would be the start time for an I that stays at 0.
    return SwitchingFunction.of(condition, Expr.number(Double.MIN_NORMAL))
        .orElseThrow(
            () ->
                context.error(
                    name, "{} needs an inequality, as in {}(I > 0.1)", name, name.text()));
  }

  private Expr checked(Token name, Expr value) {
    if (insideMeasure || !dependsOnTime(value)) {
      return value;
    }
    for (Expr node : Exprs.postOrder(List.of(value), MeasureResolver::isReduction)) {
      if (node instanceof Variable && dependsOnTime(node)) {
        Symbol.Kind kind = find(name).map(Symbol::kind).orElse(null);
        String shown = name.text() + (kind == Symbol.Kind.ARRAY ? "[...]" : "");
        String advice = "final(%s), max(%1$s), mean(%1$s) or %1$s(60)".formatted(shown);
        String template = "{} changes with time, but a measure is one number for a run; write {}";
        throw context.error(name, template, name, advice);
      }
    }
    return value;
  }

  private static boolean isReduction(Expr node) {
    return node instanceof Apply apply && apply.operator() instanceof Op op && op.isMeasure();
  }

  private boolean dependsOnTime(Expr value) {
    return context.uses(value, Variable.Kind.STATE) || context.uses(value, Variable.Kind.TIME);
  }
}
