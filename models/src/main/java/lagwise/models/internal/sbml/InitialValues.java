package lagwise.models.internal.sbml;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;

/**
 * Works out each quantity's value at and before the start, and so which kind of name it becomes. In
 * SBML, initial assignments and assignment rules also hold before the start, where delays look.
 */
final class InitialValues {
  /** The amount of one molecule, in moles. */
  private static final double SMALLEST_SCALE = 1e-24;

  private final FlatModel model;
  private final Set<String> ids = new HashSet<>();
  private final Set<Quantity> states = new HashSet<>();

  /** Each quantity's formula up to the start, in the time, parameters and initial values. */
  private final Map<Quantity, Expr> formulas = new HashMap<>();

  /** What stands for each quantity's variable in such a formula. */
  private final Map<Expr, Expr> references = new HashMap<>();

  private final Map<Expr, Expr> numbers = new HashMap<>(Map.of(Variable.TIME, Constant.ZERO));

  /** Covers the quantities without a rule, these others, and all that they need. */
  InitialValues(FlatModel model, Set<Quantity> others) {
    this.model = model;
    model.quantities.forEach(one -> ids.add(one.id));
    model.withRuleInputs(model.quantities);
    model.quantities.forEach(this::check);
    List<Quantity> wanted =
        model.quantities.stream().filter(one -> one.rule == null || others.contains(one)).toList();
    FlatModel.inOrder(wanted, one -> model.namedIn(definition(one))).forEach(this::add);
  }

  boolean isState(Quantity quantity) {
    return states.contains(quantity);
  }

  Expr formula(Quantity quantity) {
    return Objects.requireNonNull(formulas.get(quantity));
  }

  double number(Quantity quantity) {
    return ((Constant) Objects.requireNonNull(numbers.get(quantity.variable))).value();
  }

  /** Returns the smallest initial size of a state or species that is not 0, but at most 1. */
  double scale() {
    double scale = 1;
    for (Quantity one : model.quantities) {
      boolean counts = isState(one) || (one.kind == Quantity.Kind.SPECIES && one.rule == null);
      double size = counts ? Math.abs(number(one)) : 0;
      scale = size > 0 && size < scale ? size : scale;
    }
    return Math.max(scale, SMALLEST_SCALE);
  }

  private void check(Quantity one) {
    if (one.rule != null && one.isSetByEvent) {
      throw one.error("'{}' has an assignment rule, so no event can change it", one.id);
    }
    if (one.rule == null && one.initial == null) {
      XmlElement element = one.component.element;
      int value = element.is("compartment") || element.is("speciesReference") ? 1 : 0;
      one.initial = Expr.number(value);
      if (!Species.hasNoSize(element)) {
        model.warn(element, "'{name}' has no value, so {} is used", one.id, value);
      }
    }
  }

  /**
   * A concentration that was given as such comes before its amount if the compartment's size is
   * assigned, since that size may depend on it.
   */
  private Expr definition(Quantity one) {
    if (one.isDerivedFromAmount && one.initial != null && one.rule != null) {
      Quantity compartment = model.namedIn(one.rule).get(1);
      if (compartment.rule == null && !(compartment.initial instanceof Constant)) {
        return one.initial;
      }
    }
    return Objects.requireNonNull(one.rule != null ? one.rule : one.initial);
  }

  private void add(Quantity one) {
    Expr definition = definition(one);
    Expr formula =
        Delays.pushDown(List.of(Exprs.substitute(definition, references)), any -> false).get(0);
    boolean hasTime = Exprs.contains(formula, Variable.TIME::equals);
    // A parameter would go on following another that an event changes.
    boolean wouldFollow = model.namedIn(formula).stream().anyMatch(input -> input.isSetByEvent);
    Variable initial = Variable.initial(one.variable.index());
    Expr reference = one.variable;
    if (one.rule != null) {
      boolean isFixed = formula.equals(one.rule) && !hasTime && !wouldFollow;
      reference = isFixed ? one.variable : formula;
    } else if (one.derivative != null || hasTime || wouldFollow) {
      states.add(one);
      reference = hasTime || ids.contains(one.id + "_init") ? formula : initial;
    }
    Expr number = Exprs.substitute(formula, numbers);
    formulas.put(one, formula);
    references.put(one.variable, reference);
    numbers.put(one.variable, number);
    numbers.put(initial, number);
  }
}
