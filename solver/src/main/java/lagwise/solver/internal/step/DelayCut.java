package lagwise.solver.internal.step;

import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Program;
import org.jspecify.annotations.Nullable;

/**
 * Decides how far a step may go beyond the shortest delay. Up to an allowance it may continue the
 * newest segment, and a step that wants somewhat more is cut to that. One that wants far more is
 * iterated, which is dear.
 */
final class DelayCut {
  /** Up to this many times the allowed length, cutting a step beats iterating it. */
  private static final double CUT = 8;

  /**
   * A flat solution asks for long steps that then fail. So up to this many times the allowed length
   * they are cut too, until the lane has taken as many steps again as it had before.
   */
  private static final double CUT_WHILE_PATIENT = 64;

  private static final double FIRST_PATIENCE = 512;

  /** A cut step is this much shorter than the delay, so that it reads just one segment. */
  private static final double HAIR = 1e-11;

  /**
   * A polynomial with more terms turns rounding into noise when continued, and stalls the steps.
   */
  private static final int MOST_TERMS = 5;

  private static final double SAFETY = 0.55;

  private static final double MOST_FACTOR = 2;

  final Variable shortestDelay;

  private final Tile tile;
  private final Rows rows;
  private final Variable patience;
  private final Variable allowance;

  /** Null where segments are never continued. */
  private final @Nullable StepLookups lookups;

  DelayCut(Parts parts, @Nullable StepLookups lookups) {
    tile = parts.tile;
    rows = parts.rows;
    shortestDelay = parts.shortestDelay();
    patience = tile.row();
    allowance = tile.row();
    this.lookups = parts.tableau.terms() <= MOST_TERMS ? lookups : null;
  }

  void begin(int lane, double firstStep) {
    tile.set(patience, lane, FIRST_PATIENCE);
    tile.set(
        allowance, lane, lookups == null ? 0 : Math.min(firstStep, tile.get(shortestDelay, lane)));
  }

  Expr longest() {
    return shortestDelay.fma(Expr.number(1 - HAIR), allowance);
  }

  /**
   * Returns how much a step may grow to land on a stop, so that the hairs never add up to a step.
   */
  Expr leeway(Expr h) {
    return h.lesser(shortestDelay).times(64 * HAIR);
  }

  /** Returns whether a wish is cut, and adds what keeps the patience to the plan. */
  Expr cuts(Expr wish, Expr tried, Program plan) {
    Expr patient = tried.below(patience);
    Expr most = patient.choose(Expr.number(CUT_WHILE_PATIENT), Expr.number(CUT));
    Expr cuts = wish.atMost(longest().times(most));
    plan.set(patience, patient.or(cuts.not()).choose(patience, tried.plus(tried)));
    return cuts;
  }

  /** Returns whether an accurate step stands, and adds what adapts the allowance to a program. */
  Expr judge(Expr accurate, Program program) {
    if (lookups == null) {
      return accurate;
    }
    Expr mismatch = lookups.mismatch();
    Expr factor = StepControl.factor(mismatch.plus(1e-30), -0.125, SAFETY);
    Expr scaled = rows.step.minus(shortestDelay).times(factor.lesser(Expr.number(MOST_FACTOR)));
    Expr next = factor.atLeast(Constant.ONE).choose(scaled.greater(allowance), scaled);
    program.set(
        allowance, rows.step.above(shortestDelay).and(lookups.regular).choose(next, allowance));
    return accurate.and(mismatch.atMost(Constant.ONE));
  }
}
