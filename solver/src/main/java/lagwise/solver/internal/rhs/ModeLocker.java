package lagwise.solver.internal.rhs;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Hoister;

/**
 * Discontinuity locking (Park and Barton, ACM Transactions on Modeling and Computer Simulation 6,
 * 1996, 137-165). Each operation that jumps or has a corner is replaced by a mode, which is
 * constant during a step. The stages then see a smooth right-hand side, and the step ends where a
 * mode must change.
 */
public final class ModeLocker {
  /** The order of the jump that a switch causes when the derivatives do not use it. */
  public static final int NO_JUMP = Integer.MAX_VALUE - 1;

  /**
   * A switch: its mode is a row that holds the number of the region which its value is in.
   *
   * @param order the derivative of the solution that jumps when the mode changes
   * @param bends whether the expression is continuous across the change
   */
  public record Switch(
      Expr value, SwitchRegions regions, Variable mode, int order, boolean bends) {}

  private final Hoister hoister;
  private final Map<List<Object>, Switch> switches = new LinkedHashMap<>();

  ModeLocker(Hoister hoister) {
    this.hoister = hoister;
  }

  public List<Switch> switches() {
    return List.copyOf(switches.values());
  }

  /** Freezes one node whose arguments are frozen. Those that drive the derivatives come first. */
  Expr frozen(Expr node, boolean drives) {
    if (!Equations.isSwitch(node) || hoister.isInvariant(node)) {
      return node;
    }
    Apply apply = (Apply) node;
    Expr a = apply.argument(0);
    Expr b = apply.argument(apply.arguments().size() - 1);
    if (apply.operator() instanceof TableOperator table) {
      return mode(a, new SwitchRegions.Knots(table), drives, false);
    }
    return switch ((Op) apply.operator()) {
      case LESS -> positive(b.minus(a), drives);
      case LESS_OR_EQUAL -> positive(a.minus(b), drives).not();
      case EQUAL -> positive(a.minus(b), drives).or(positive(b.minus(a), drives)).not();
      case SIGN -> positive(a, drives).minus(positive(a.negated(), drives));
      case FLOOR -> mode(a, SwitchRegions.INTEGERS, drives, false);
      case MOD -> a.minus(b.times(mode(a.dividedBy(b), SwitchRegions.INTEGERS, drives, false)));
      case ABS -> mode(a, SwitchRegions.POSITIVE, drives, true).select(a, a.negated());
      case MIN -> choice(a.minus(b), b, a, drives);
      default -> choice(a.minus(b), a, b, drives);
    };
  }

  Variable positive(Expr value, boolean drives) {
    return mode(value, SwitchRegions.POSITIVE, drives, false);
  }

  private Expr choice(Expr difference, Expr then, Expr otherwise, boolean drives) {
    Expr chosen = mode(difference, SwitchRegions.POSITIVE, drives, true).select(then, otherwise);
    // A NaN must not hide in the branch that was not taken.
    return difference.equalTo(difference).select(chosen, difference);
  }

  private Variable mode(Expr value, SwitchRegions regions, boolean drives, boolean bends) {
    int order = !drives ? NO_JUMP : bends ? 2 : 1;
    Object kind = regions instanceof SwitchRegions.Knots knots ? knots.table().identity() : regions;
    return switches
        .computeIfAbsent(
            List.of(value, kind, bends),
            absent ->
                new Switch(value, regions, hoister.row(Hoister.UpdateRate.MODES), order, bends))
        .mode();
  }
}
