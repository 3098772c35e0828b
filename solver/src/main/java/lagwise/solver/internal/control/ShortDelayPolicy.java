package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Decides how to take a step that is longer than the shortest delay, and so overlaps itself.
 *
 * <p>Up to an adaptive allowance beyond the delay, the step extrapolates the last segment of the
 * dense output. A proposed step that is somewhat longer is shortened to that. A far longer one is
 * kept, and solved by {@code OverlapIteration}, which costs several attempts.
 */
final class ShortDelayPolicy {
  /** Up to this many times the allowed length, shortening a step is cheaper than iterating it. */
  private static final double CUT = 8;

  /**
   * Long steps that are proposed on a flat solution are often rejected. So up to this ratio they
   * are shortened too, while the lane is within a budget of steps, which doubles each time it runs
   * out.
   */
  private static final double CUT_WITHIN_BUDGET = 64;

  private static final double INITIAL_STEP_BUDGET = 512;

  /** A shortened step falls short of the delay by this fraction, to read only one segment. */
  private static final double MARGIN = 1e-11;

  /** Extrapolating a polynomial with more terms amplifies rounding errors until the steps stall. */
  private static final int MAX_TERMS = 5;

  private static final double SAFETY = 0.55;

  private static final double MAX_FACTOR = 2;

  private final Variable shortestDelay;

  private final Tile tile;
  private final Rows rows;
  private final Variable stepBudget;
  private final Variable allowance;

  /** Null if segments are never extrapolated. */
  private final StageReader.@Nullable Continuation continuation;

  ShortDelayPolicy(Rows rows, Variable shortestDelay, StageReader reader, int terms) {
    tile = rows.tile;
    this.rows = rows;
    this.shortestDelay = shortestDelay;
    stepBudget = tile.row();
    allowance = tile.row();
    continuation = terms <= MAX_TERMS ? reader.continuation().orElse(null) : null;
  }

  void begin(int lane, double firstStep) {
    tile.set(stepBudget, lane, INITIAL_STEP_BUDGET);
    double initial = continuation == null ? 0 : Math.min(firstStep, tile.get(shortestDelay, lane));
    tile.set(allowance, lane, initial);
  }

  Expr maxStep() {
    return shortestDelay.fma(Expr.number(1 - MARGIN), allowance);
  }

  /**
   * Returns how far a step may be stretched to reach a stop. Otherwise the margins of successive
   * steps would add up, and leave a tiny last step before it.
   */
  Expr maxExtension(Expr h) {
    return h.min(shortestDelay).times(64 * MARGIN);
  }

  /** Returns whether a proposed step is shortened, and adds the budget's update to the plan. */
  Expr cuts(Expr proposedStep, Expr tried, Program plan) {
    Expr withinBudget = tried.below(stepBudget);
    Expr maxRatio = withinBudget.select(Expr.number(CUT_WITHIN_BUDGET), Expr.number(CUT));
    Expr cuts = proposedStep.atMost(maxStep().times(maxRatio));
    plan.set(stepBudget, withinBudget.or(cuts.not()).select(stepBudget, tried.plus(tried)));
    return cuts;
  }

  /**
   * Returns whether a step whose error norm passed is accepted, and adds the update of the
   * allowance to a program. The allowance is controlled like a step size, by the error of
   * extrapolation.
   */
  Expr accept(Expr accurate, Program program) {
    if (continuation == null) {
      return accurate;
    }
    Expr mismatch = continuation.mismatch();
    Expr factor = AdaptiveSteps.factor(mismatch, -0.125, SAFETY);
    Expr scaled = rows.step.minus(shortestDelay).times(factor.min(Expr.number(MAX_FACTOR)));
    Expr next = factor.atLeast(Constant.ONE).select(scaled.max(allowance), scaled);
    program.set(
        allowance,
        rows.step.above(shortestDelay).and(continuation.happened()).select(next, allowance));
    return accurate.and(mismatch.atMost(Constant.ONE));
  }
}
