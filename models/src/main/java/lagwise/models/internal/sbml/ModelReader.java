package lagwise.models.internal.sbml;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.syntax.Limits;

/** Reads the components of all instances into one {@link FlatModel}. */
final class ModelReader {
  private static final List<String> PARTICIPANTS = List.of("listOfReactants", "listOfProducts");
  private static final List<String> LOCALS = List.of("listOfParameters", "listOfLocalParameters");

  private final FlatModel model = new FlatModel();
  private final MathReader math = new MathReader(model);

  private ModelReader() {}

  static FlatModel read(List<ModelInstance> instances) {
    ModelReader reader = new ModelReader();
    instances.forEach(instance -> reader.declare(instance.model));
    instances.forEach(instance -> reader.define(instance.model));
    return reader.model;
  }

  private void declare(Component parent) {
    for (Component compartment : parent.items("listOfCompartments")) {
      declare(compartment, Quantity.Kind.COMPARTMENT, compartment.flatId(), true).initial =
          compartment.element.number("size");
    }
    for (Component species : parent.items("listOfSpecies")) {
      declare(species, Quantity.Kind.SPECIES, species.flatId(), false);
    }
    for (Component parameter : parent.items("listOfParameters")) {
      declareParameter(parameter, parameter.flatId(), "value");
    }
    for (Component reaction : parent.items("listOfReactions")) {
      if (reaction.element.flag("fast", false)) {
        throw reaction.element.error(
            "fast reactions are not supported; give this one a rate, and set fast=\"false\"");
      }
      // From Level 3 Version 2 on, only what is referred to needs an id.
      String id =
          reaction.element.has("id") ? reaction.flatId() : "reaction" + model.quantities.size();
      declare(reaction, Quantity.Kind.REACTION, id, false);
      for (Component local : locals(reaction)) {
        if (local.isKept()) {
          boolean isRenamed = !local.namesake.equals(local);
          declareParameter(
              local, isRenamed ? local.flatId() : id + "_" + local.element.id(), "value");
        }
      }
      for (String list : PARTICIPANTS) {
        for (Component reference : reaction.items(list)) {
          if (reference.element.has("id")) {
            declareParameter(reference, reference.flatId(), "stoichiometry");
          }
        }
      }
    }
  }

  private void declareParameter(Component component, String id, String attribute) {
    declare(component, Quantity.Kind.PARAMETER, id, component.child("stoichiometryMath") == null)
            .initial =
        component.element.number(attribute);
  }

  private Quantity declare(Component component, Quantity.Kind kind, String id, boolean constant) {
    Quantity quantity = model.add(kind, id, component);
    quantity.label = component.namesake.element.optional("name");
    quantity.isConstant = component.element.flag("constant", constant);
    component.quantity = quantity;
    return quantity;
  }

  private static List<Component> locals(Component reaction) {
    Component law = reaction.child("kineticLaw");
    return law == null
        ? List.of()
        : LOCALS.stream().flatMap(list -> law.declared(list).stream()).toList();
  }

  private void define(Component parent) {
    Set<Quantity> assigned = new HashSet<>();
    for (Component assignment : parent.items("listOfInitialAssignments")) {
      assign(
          assignment,
          "symbol",
          (target, value) -> {
            if (!assigned.add(target)) {
              throw assignment.element.error("'{}' has a second initial assignment", target.id);
            }
            target.initial = value;
          });
    }
    parent.items("listOfRules").forEach(this::defineRule);
    parent.items("listOfReactions").forEach(this::defineReaction);
    parent.items("listOfEvents").forEach(this::defineEvent);
    parent.items("listOfConstraints").stream()
        .findFirst()
        .ifPresent(first -> model.warn(first.element, "constraints are not checked"));
  }

  /** Passes on the target of an assignment that has a formula, and the value in its units. */
  private void assign(Component assignment, String attribute, BiConsumer<Quantity, Expr> action) {
    XmlElement element = assignment.element;
    Optional<Expr> value = math.of(assignment);
    if (value.isPresent()) {
      Component target = assignment.instance.find(element.required(attribute), element);
      Quantity quantity = References.quantity(target, element);
      if (quantity.kind == Quantity.Kind.REACTION) {
        throw element.error("'{}' is a reaction, which cannot be assigned", quantity.id);
      }
      action.accept(quantity, Algebra.product(value.get(), References.conversion(target, element)));
    }
  }

  /** Some published files change what they call constant, and simulators let the change win. */
  private void allowChange(Quantity target, XmlElement change) {
    if (target.isConstant) {
      model.warn(change, "'{name}' is declared constant, but this changes it", target.id);
      target.isConstant = false;
    }
  }

  private void defineRule(Component rule) {
    if (rule.element.is("algebraicRule")) {
      math.of(rule).ifPresent(zero -> model.algebraicRules.put(rule, zero));
      if (model.algebraicRules.size() > Limits.SBML_ALGEBRAIC_RULES) {
        throw rule.element.error("a model may have at most 500 algebraic rules");
      }
      return;
    }
    assign(
        rule,
        "variable",
        (target, value) -> {
          if (target.rule != null || target.derivative != null) {
            throw rule.element.error("'{}' has a second rule", target.id);
          }
          allowChange(target, rule.element);
          if (rule.element.is("rateRule")) {
            target.derivative = Algebra.quotient(value, References.timeFactor(rule.instance));
          } else {
            target.rule = value;
          }
        });
  }

  private void defineReaction(Component reaction) {
    Map<String, Expr> locals = new HashMap<>();
    for (Component local : locals(reaction)) {
      if (!local.isDeleted) {
        locals.put(local.element.id(), References.value(local, local.element));
      }
    }
    Component law = reaction.child("kineticLaw");
    Optional<Expr> formula = law == null ? Optional.empty() : math.of(law, locals);
    Quantity rate = Objects.requireNonNull(reaction.quantity);
    if (formula.isEmpty()) {
      model.warn(reaction.element, "'{name}' has no kinetic law, so its rate is 0", rate.id);
    }
    rate.rule =
        Algebra.product(formula.orElse(Constant.ZERO), References.rateFactor(reaction.instance));
    for (String list : PARTICIPANTS) {
      for (Component reference : reaction.declared(list)) {
        if (!reference.isDeleted) {
          addParticipant(reference, rate, list.equals("listOfProducts"));
        }
      }
    }
  }

  private void addParticipant(Component reference, Quantity rate, boolean isProduct) {
    XmlElement element = reference.element;
    Quantity species =
        References.quantity(reference.instance.find(element.required("species"), element), element);
    if (species.kind != Quantity.Kind.SPECIES) {
      throw element.error("'{}' is not a species", species.id);
    }
    Expr term = Algebra.product(stoichiometry(reference), rate.variable);
    if (!species.component.element.flag("boundaryCondition", false)) {
      Expr earlier = Objects.requireNonNullElse(species.netProduction, Constant.ZERO);
      species.netProduction =
          isProduct ? Algebra.sum(earlier, term) : Algebra.difference(earlier, term);
    }
  }

  private Expr stoichiometry(Component reference) {
    XmlElement element = reference.element;
    Optional<Expr> formula = math.of(reference.child("stoichiometryMath"));
    boolean hasDefault = reference.instance.definition.root.optional("level").equals("2");
    Quantity own = reference.quantity;
    if (own != null) {
      own.rule = formula.orElse(own.rule);
      own.initial = own.initial == null && hasDefault ? Constant.ONE : own.initial;
    }
    if (reference.resolved().quantity != null) {
      return References.value(reference, element);
    }
    if (formula.isEmpty() && !element.has("stoichiometry") && !hasDefault) {
      model.warn(element, "this has no stoichiometry, so 1 is used");
    }
    return formula.orElse(
        Objects.requireNonNullElse(element.number("stoichiometry"), Constant.ONE));
  }

  private void defineEvent(Component event) {
    Component trigger = event.child("trigger");
    Optional<Expr> condition = math.of(trigger);
    if (trigger == null || condition.isEmpty()) {
      return;
    }
    boolean atTrigger = event.element.flag("useValuesFromTriggerTime", true);
    Map<Quantity, Expr> assignments = new LinkedHashMap<>();
    for (Component assignment : event.items("listOfEventAssignments")) {
      assign(
          assignment,
          "variable",
          (target, value) -> {
            if (assignments.put(target, atTrigger ? value : SbmlEvent.atFiring(value)) != null) {
              throw assignment.element.error("the event assigns '{}' twice", target.id);
            }
            allowChange(target, assignment.element);
            target.isSetByEvent = true;
          });
    }
    if (!assignments.isEmpty()) {
      Expr timeFactor = References.timeFactor(event.instance);
      model.events.add(
          new SbmlEvent(
              event,
              MathFunctions.truth(condition.get()),
              math.of(event.child("delay")).map(delay -> Algebra.product(delay, timeFactor)),
              math.of(event.child("priority")),
              !trigger.element.flag("initialValue", true),
              trigger.element.flag("persistent", true),
              assignments));
    }
  }
}
