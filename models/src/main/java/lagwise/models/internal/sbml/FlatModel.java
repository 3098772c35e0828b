package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.check.TopologicalSort;

/** A model without submodels, which the passes of the translation complete in turn. */
final class FlatModel {
  private static final int MAX_WARNINGS = 20;
  private static final int MAX_DERIVATIVE_ORDER = 8;

  /** Bounds the work of the passes that inline rules, which is quadratic in a chain of them. */
  private static final int MAX_VISITED = 10_000_000;

  final List<Quantity> quantities = new ArrayList<>();
  final List<SbmlEvent> events = new ArrayList<>();

  /** The expressions that algebraic rules hold at zero. */
  final Map<Component, Expr> algebraicRules = new LinkedHashMap<>();

  final List<Diagnostic> warnings = new ArrayList<>();
  boolean hasDelays;

  /** The quantity that stands for the rate of change of each that {@link #rateOf} has met. */
  private final Map<Quantity, Quantity> rates = new LinkedHashMap<>();

  private long visited;

  Quantity add(Quantity.Kind kind, String id, Component component) {
    quantities.add(new Quantity(quantities.size(), kind, id, component));
    return quantities.get(quantities.size() - 1);
  }

  /** Returns the quantities that a formula names. */
  List<Quantity> namedIn(Expr formula) {
    List<Quantity> found = new ArrayList<>();
    List<Expr> nodes = Exprs.postOrder(List.of(formula));
    visited += nodes.size();
    if (visited > MAX_VISITED) {
      throw quantities.get(0).error("written out, the rules exceed 10,000,000 operations");
    }
    for (Expr node : nodes) {
      if (node instanceof Variable variable && variable.kind() == Variable.Kind.PARAMETER) {
        found.add(quantities.get(variable.index()));
      }
    }
    return found;
  }

  /** Returns these quantities and all that their rules use, each after those that it uses. */
  Set<Quantity> withRuleInputs(List<Quantity> roots) {
    return inOrder(roots, one -> one.rule == null ? List.of() : namedIn(one.rule));
  }

  /** Sorts quantities and their dependencies, and refuses a cycle. */
  static Set<Quantity> inOrder(List<Quantity> roots, Function<Quantity, List<Quantity>> needs) {
    return TopologicalSort.of(
        roots,
        needs,
        cycle -> {
          List<String> ids = cycle.stream().map(one -> one.id).toList();
          throw cycle
              .get(0)
              .error(
                  "'{}' is defined in terms of itself, in a cycle of {}",
                  ids.get(0),
                  UserText.list(ids));
        });
  }

  /** Returns a formula's total derivative by time, whose rates {@link #defineRates} defines. */
  Expr rateOf(Expr formula, XmlElement user) {
    if (Exprs.contains(formula, Delays::readsThePast)) {
      throw user.error("the rate of change of a delayed value is not supported");
    }
    Expr total = Derivatives.of(formula, Variable.TIME);
    for (Quantity one : namedIn(formula)) {
      if (!one.isConstant || one.kind == Quantity.Kind.SPECIES) {
        Quantity rate =
            rates.computeIfAbsent(
                one, absent -> add(Quantity.Kind.AUXILIARY, one.id + "_rate", one.component));
        Expr partial = Derivatives.of(formula, one.variable);
        total = Algebra.sum(total, Algebra.product(partial, rate.variable));
      }
    }
    return total;
  }

  /** Gives the rates of change their rules, once all other quantities have theirs. */
  void defineRates() {
    for (int done = 0; done < rates.size(); ) {
      for (Quantity one : List.copyOf(rates.keySet()).subList(done, rates.size())) {
        // A chain of rules adds rates of other quantities; only a cycle adds ever higher ones.
        if (one.id.endsWith("_rate".repeat(MAX_DERIVATIVE_ORDER))) {
          throw one.error("this is defined in terms of its own rate of change");
        }
        Objects.requireNonNull(rates.get(one)).rule = rate(one);
        done++;
      }
    }
  }

  /** Before time 0, where only a delay can look, a quantity follows its initial value. */
  private Expr rate(Quantity one) {
    XmlElement element = one.component.element;
    if (one.rule != null) {
      return rateOf(one.rule, element);
    }
    Expr rate = Objects.requireNonNullElse(one.derivative, Constant.ZERO);
    if (!hasDelays || one.initial == null) {
      return rate;
    }
    Expr before = rateOf(one.initial, element);
    return before.equals(rate) ? rate : Variable.TIME.below(Constant.ZERO).select(before, rate);
  }

  void warn(XmlElement at, String template, Object... arguments) {
    if (warnings.size() < MAX_WARNINGS) {
      Message message = at.file.report(at.startTag, Message.of(template, arguments));
      warnings.add(new Diagnostic(Code.SBML_READING, message));
    } else if (warnings.size() == MAX_WARNINGS) {
      warnings.add(at.file.moreWarnings());
    }
  }
}
