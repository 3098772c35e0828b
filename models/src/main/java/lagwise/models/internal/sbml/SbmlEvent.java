package lagwise.models.internal.sbml;

import java.util.Map;
import java.util.Optional;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Marker;

/**
 * An event of the flattened model.
 *
 * @param assignments the new values, in which what is evaluated at the firing is marked
 */
record SbmlEvent(
    Component component,
    Expr trigger,
    Optional<Expr> delay,
    Optional<Expr> priority,
    boolean firesInitially,
    boolean isPersistent,
    Map<Quantity, Expr> assignments) {

  /** Marks a value as one that is taken when the event fires, and not at its trigger. */
  static Expr atFiring(Expr value) {
    return value instanceof Constant ? value : Expr.apply(Marker.LATER, value);
  }
}
