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
 * Decides how far a step may go beyond the shortest delay. Up to an allowance it may continue the
 * newest segment, and a step that wants somewhat more is cut to that. One that wants far more is
 * iterated, which is dear.
 */
public final class DelayCut {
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
  private static final int MAX_TERMS = 5;

  private static final double SAFETY = 0.55;

  private static final double MAX_FACTOR = 2;

  private final Variable shortestDelay;

  private final Tile tile;
  private final Rows rows;
  private final Variable patience;
  private final Variable allowance;

  /** Null where segments are never continued. */
  private final StageReader.@Nullable Continuation continuation;

  public DelayCut(Rows rows, Variable shortestDelay, StageReader reader, int terms) {
    tile = rows.tile;
    this.rows = rows;
    this.shortestDelay = shortestDelay;
    patience = tile.row();
    allowance = tile.row();
    continuation = terms <= MAX_TERMS ? reader.continuation().orElse(null) : null;
  }

  void begin(int lane, double firstStep) {
    tile.set(patience, lane, FIRST_PATIENCE);
    tile.set(
        allowance,
        lane,
        continuation == null ? 0 : Math.min(firstStep, tile.get(shortestDelay, lane)));
  }

  Expr longest() {
    return shortestDelay.fma(Expr.number(1 - HAIR), allowance);
  }

  /**
   * Returns how much a step may grow to land on a stop, so that the hairs never add up to a step.
   */
  Expr leeway(Expr h) {
    return h.min(shortestDelay).times(64 * HAIR);
  }

  /** Returns whether a wish is cut, and adds what keeps the patience to the plan. */
  Expr cuts(Expr wish, Expr tried, Program plan) {
    Expr patient = tried.below(patience);
    Expr most = patient.select(Expr.number(CUT_WHILE_PATIENT), Expr.number(CUT));
    Expr cuts = wish.atMost(longest().times(most));
    plan.set(patience, patient.or(cuts.not()).select(patience, tried.plus(tried)));
    return cuts;
  }

  /** Returns whether an accurate step stands, and adds what adapts the allowance to a program. */
  Expr judge(Expr accurate, Program program) {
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
