package lagwise.models.internal.sbml;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import org.jspecify.annotations.Nullable;

/**
 * Gives a species its equation. Its id means a concentration, unless it has only substance units.
 * Where its compartment changes size, the amount is the state, since that is what is conserved.
 */
final class Species {
  private final FlatModel model;
  private final Quantity species;
  private final XmlElement element;
  private final Quantity compartment;
  private final Expr size;
  private final boolean isAmount;

  private Species(FlatModel model, Quantity species) {
    this.model = model;
    this.species = species;
    element = species.component.element;
    Component declared = species.component.instance.find(element.required("compartment"), element);
    compartment = References.quantity(declared, element);
    size = References.value(declared, element);
    isAmount = element.flag("hasOnlySubstanceUnits", false) || hasNoSize(declared.element);
  }

  static void defineAll(FlatModel model) {
    Set<Quantity> varying = new HashSet<>();
    Set<Quantity> jumping = new HashSet<>();
    for (Quantity one : model.withRuleInputs(model.quantities)) {
      List<Quantity> inputs = one.rule == null ? List.of() : model.namedIn(one.rule);
      if (one.isSetByEvent || inputs.stream().anyMatch(jumping::contains)) {
        jumping.add(one);
      }
      if (one.isSetByEvent
          || one.derivative != null
          || one.kind == Quantity.Kind.SPECIES
          || one.kind == Quantity.Kind.AUXILIARY
          || inputs.stream().anyMatch(varying::contains)
          || (one.rule != null && Exprs.contains(one.rule, Delays::isTimeVarying))) {
        varying.add(one);
      }
    }
    for (Quantity one : List.copyOf(model.quantities)) {
      if (one.kind == Quantity.Kind.SPECIES) {
        Species species = new Species(model, one);
        species.define(
            varying.contains(species.compartment), jumping.contains(species.compartment));
      }
    }
  }

  static boolean hasValue(Quantity species) {
    XmlElement element = species.component.element;
    return element.has("initialAmount") || element.has("initialConcentration");
  }

  static boolean hasNoSize(XmlElement compartment) {
    return Constant.ZERO.equals(compartment.number("spatialDimensions"));
  }

  private void define(boolean sizeVaries, boolean sizeJumps) {
    Expr production = production();
    Expr givenAmount = species.initial == null ? element.number("initialAmount") : null;
    if (species.initial == null) {
      species.initial = declaredValue();
    }
    Expr rateRule = species.derivative;
    if (isAmount || species.rule != null || !(rateRule == null ? sizeVaries : sizeJumps)) {
      if (production != null) {
        species.derivative = isAmount ? production : Algebra.quotient(production, size);
      }
      addColumn("_amount", isAmount ? species.variable : species.variable.times(size));
    } else {
      Quantity amount =
          model.add(Quantity.Kind.AUXILIARY, species.id + "_amount", species.component);
      amount.label = species.label;
      amount.initial =
          givenAmount != null || species.initial == null
              ? givenAmount
              : Algebra.product(species.initial, size);
      amount.derivative =
          rateRule == null
              ? production
              : Algebra.sum(
                  Algebra.product(rateRule, size),
                  Algebra.product(species.variable, model.rateOf(size, element)));
      species.rule = amount.variable.dividedBy(size);
      species.derivative = null;
      species.initial = givenAmount == null ? species.initial : null;
      species.isDerivedFromAmount = true;
      redirectAssignments(amount);
    }
    addColumn("_concentration", isAmount ? species.variable.dividedBy(size) : species.variable);
  }

  /** Returns the net rate of the reactions in amount per time, or null if none changes it. */
  private @Nullable Expr production() {
    if (species.netProduction == null) {
      return null;
    }
    if (species.rule != null || species.derivative != null || species.isConstant) {
      throw element.error(
          "'{}' takes part in reactions, but is constant or has a rule; set its boundaryCondition",
          species.id);
    }
    ModelInstance instance = species.component.instance;
    Component factor = instance.named(element, "conversionFactor");
    if (factor == null) {
      factor = instance.named(instance.model.element, "conversionFactor");
    }
    return Algebra.product(References.value(factor, element), species.netProduction);
  }

  private @Nullable Expr declaredValue() {
    Expr amount = element.number("initialAmount");
    Expr concentration = element.number("initialConcentration");
    if (amount != null) {
      return isAmount ? amount : Algebra.quotient(amount, size);
    }
    return concentration != null && isAmount ? Algebra.product(concentration, size) : concentration;
  }

  /** An assigned concentration holds in the compartment as it is when the event fires. */
  private void redirectAssignments(Quantity amount) {
    for (SbmlEvent event : model.events) {
      Expr value = event.assignments().remove(species);
      if (value != null) {
        event.assignments().put(amount, Algebra.product(value, SbmlEvent.atFiring(size)));
      }
    }
    amount.isSetByEvent = species.isSetByEvent;
    species.isSetByEvent = false;
  }

  private void addColumn(String suffix, Expr value) {
    model.add(Quantity.Kind.COLUMN, species.id + suffix, species.component).rule = value;
  }
}
