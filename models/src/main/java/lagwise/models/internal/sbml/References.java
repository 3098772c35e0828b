package lagwise.models.internal.sbml;

import lagwise.diagnostics.text.UserText;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.syntax.Limits;
import org.jspecify.annotations.Nullable;

/** Resolves components to quantities, with the conversion factors of submodels. */
final class References {
  private References() {}

  /** Returns the quantity that finally stands for a component. */
  static Quantity quantity(Component component, XmlElement user) {
    Quantity quantity = component.resolved().quantity;
    if (quantity == null) {
      throw user.error(
          "{} has no value: it is a <{}>, or was deleted",
          UserText.quote(component.element.optional("id")),
          component.element.name);
    }
    return quantity;
  }

  /** Returns a component's value in the units of its own model, or 1 for none. */
  static Expr value(@Nullable Component component, XmlElement user) {
    return value(component, user, 0);
  }

  /** Returns what converts a component's own units to those of its quantity. */
  static Expr conversion(Component component, XmlElement user) {
    return conversion(component, user, 0);
  }

  /** Returns how many units of the main model's time one of a submodel's is. */
  static Expr timeFactor(ModelInstance instance) {
    return submodelFactor(instance, "timeConversionFactor");
  }

  /** Returns what converts a submodel's reaction rates to the main model's units. */
  static Expr rateFactor(ModelInstance instance) {
    Expr extent = submodelFactor(instance, "extentConversionFactor");
    return Algebra.quotient(extent, timeFactor(instance));
  }

  private static Expr value(@Nullable Component component, XmlElement user, int depth) {
    if (component == null) {
      return Constant.ONE;
    }
    Quantity quantity = quantity(component, user);
    Expr value = Algebra.quotient(quantity.variable, conversion(component, user, depth));
    if (quantity.kind != Quantity.Kind.REACTION) {
      return value;
    }
    // A reaction that replaces another has the units of the model which holds them both.
    ModelInstance outermost = component.instance;
    for (Component one = component; one != null; one = one.replacement) {
      outermost =
          one.instance.prefix.length() < outermost.prefix.length() ? one.instance : outermost;
    }
    return Algebra.quotient(value, rateFactor(outermost));
  }

  private static Expr conversion(Component component, XmlElement user, int depth) {
    if (depth > Limits.NESTING) {
      throw user.error("the conversion factors of this depend on each other in a cycle");
    }
    Expr factor = Constant.ONE;
    for (Component one = component; one.replacement != null; one = one.replacement) {
      factor = Algebra.product(factor, factor(one.conversionFactor, user, depth + 1));
    }
    return factor;
  }

  private static Expr submodelFactor(ModelInstance instance, String attribute) {
    Expr factor = Constant.ONE;
    for (Component one = instance.declaration; one != null; one = one.instance.declaration) {
      factor =
          Algebra.product(
              factor, factor(one.instance.named(one.element, attribute), one.element, 0));
    }
    return factor;
  }

  private static Expr factor(@Nullable Component parameter, XmlElement user, int depth) {
    if (parameter != null && !parameter.element.is("parameter")) {
      throw user.error("a conversion factor must be a parameter");
    }
    return value(parameter, user, depth);
  }
}
