package lagwise.solver.internal.step;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.solver.internal.expr.Apply;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.TableOperator;
import lagwise.solver.internal.expr.Variable;

/**
 * Replaces each operation that jumps or bends with a mode, which stands still during a step. Steps
 * then see smooth equations, and end where a mode no longer fits.
 */
final class Freezer {
  /** The order of the jump that a switch causes when the derivatives do not use it. */
  static final int NO_JUMP = Integer.MAX_VALUE - 1;

  private static final Set<Op> SWITCHES =
      EnumSet.of(
          Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR, Op.MOD, Op.ABS, Op.MIN, Op.MAX);

  /**
   * A row that holds the rung which a value is on.
   *
   * @param order the derivative of the solution that jumps when the mode changes
   * @param bends whether the expression is continuous across the change
   */
  record Switch(Expr value, Ladder ladder, Variable mode, int order, boolean bends) {}

  private final Hoister hoister;
  private final Map<List<Object>, Switch> switches = new LinkedHashMap<>();

  Freezer(Hoister hoister) {
    this.hoister = hoister;
  }

  static boolean isSwitch(Expr node) {
    return node instanceof Apply apply
        && (apply.operator() instanceof TableOperator table
            ? table.searches()
            : apply.operator() instanceof Op op && SWITCHES.contains(op));
  }

  List<Switch> switches() {
    return List.copyOf(switches.values());
  }

  /** Freezes one node whose arguments are frozen. Those that drive the derivatives come first. */
  Expr frozen(Expr node, boolean drives) {
    if (!isSwitch(node) || hoister.isStill(node)) {
      return node;
    }
    Apply apply = (Apply) node;
    Expr a = apply.argument(0);
    Expr b = apply.argument(apply.arguments().size() - 1);
    if (apply.operator() instanceof TableOperator table) {
      return mode(a, new Ladder.Knots(table), drives, false);
    }
    return switch ((Op) apply.operator()) {
      case LESS -> positive(b.minus(a), drives);
      case LESS_OR_EQUAL -> positive(a.minus(b), drives).not();
      case EQUAL -> positive(a.minus(b), drives).or(positive(b.minus(a), drives)).not();
      case SIGN -> positive(a, drives).minus(positive(a.negated(), drives));
      case FLOOR -> mode(a, Ladder.INTEGERS, drives, false);
      case MOD -> a.minus(b.times(mode(a.over(b), Ladder.INTEGERS, drives, false)));
      case ABS -> mode(a, Ladder.POSITIVE, drives, true).choose(a, a.negated());
      case MIN -> choice(a.minus(b), b, a, drives);
      default -> choice(a.minus(b), a, b, drives);
    };
  }

  Variable positive(Expr value, boolean drives) {
    return mode(value, Ladder.POSITIVE, drives, false);
  }

  private Expr choice(Expr difference, Expr then, Expr otherwise, boolean drives) {
    Expr chosen = mode(difference, Ladder.POSITIVE, drives, true).choose(then, otherwise);
    // A NaN must not hide in the branch that was not taken.
    return difference.equalTo(difference).choose(chosen, difference);
  }

  private Variable mode(Expr value, Ladder ladder, boolean drives, boolean bends) {
    int order = !drives ? NO_JUMP : bends ? 2 : 1;
    Object kind = ladder instanceof Ladder.Knots knots ? knots.table().identity() : ladder;
    return switches
        .computeIfAbsent(
            List.of(value, kind, bends),
            absent -> new Switch(value, ladder, hoister.row(Hoister.Pace.MODES), order, bends))
        .mode();
  }
}
