package lagwise.models.internal.sbml;

import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Something of the flattened model that has a value. Formulas refer to it by its variable. */
final class Quantity {
  /** What a quantity is, in the order in which the translation lists them. */
  enum Kind {
    COMPARTMENT,
    PARAMETER,
    SPECIES,
    REACTION,
    /** Something that the translation adds, such as the rate of change of another quantity. */
    AUXILIARY,
    /** A species' amount or concentration, which serves only as a column. */
    COLUMN
  }

  final Variable variable;
  final Kind kind;

  /** The id in the file, which the {@link Names} keep if they can. */
  final String id;

  final Component component;
  String label = "";

  /** Its value at all times: an assignment rule, a kinetic law or a solved algebraic rule. */
  @Nullable Expr rule;

  /** Its rate of change, by a rate rule or by reactions. */
  @Nullable Expr derivative;

  /** Its value at and before the start, unless it has a rule. */
  @Nullable Expr initial;

  /** Whether the file says that it cannot change. */
  boolean isConstant;

  boolean isSetByEvent;

  /** Whether this is a concentration whose rule divides its amount by its compartment's size. */
  boolean isDerivedFromAmount;

  /** For a species that reactions change, their net rate in amount per time. */
  @Nullable Expr netProduction;

  Quantity(int index, Kind kind, String id, Component component) {
    variable = Variable.parameter(index);
    this.kind = kind;
    this.id = id;
    this.component = component;
  }

  BadInputException error(String template, Object... arguments) {
    return component.element.error(template, arguments);
  }
}
