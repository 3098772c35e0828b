package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Elementary;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;

/**
 * Adaptive step size control: h' = h min(10, max(0.2, 0.85 err^(-1/p))), where p is the method's
 * order and err the scaled error norm (Hairer, Nørsett and Wanner, Solving Ordinary Differential
 * Equations I, section II.4).
 */
public final class AdaptiveSteps implements StepRule {
  private static final double SAFETY = 0.85;
  private static final double MIN_FACTOR = 0.2;
  private static final double MAX_FACTOR = 10;
  private static final double GOLDEN_RATIO = 0.6180339887498949;

  private final Tile tile;
  private final Rows rows;
  private final StepState steps;
  private final Scheme.ErrorTerms error;
  private final int order;
  private final boolean hasBlindStep;
  private final ShortDelayPolicy delayCut;
  private final Variable longest;

  public AdaptiveSteps(
      Rows rows,
      StepState steps,
      Scheme.ErrorTerms error,
      Scheme.Factory method,
      ShortDelayPolicy delayCut) {
    tile = rows.tile;
    this.rows = rows;
    this.steps = steps;
    this.error = error;
    order = method.order();
    hasBlindStep = method.hasBlindStep();
    this.delayCut = delayCut;
    longest = tile.row();
  }

  /**
   * Returns the factor for the step size, given the squared error norm. The approximate power
   * treats NaN as a huge number, so NaN gives the smallest factor.
   */
  static Expr factor(Expr square, double power, double safety) {
    return Elementary.roughPower(square, power).times(safety).max(Expr.number(MIN_FACTOR));
  }

  @Override
  public Proposal propose() {
    Program program = new Program().then(error.clear());
    Expr h = steps.wish.min(longest);
    Expr cuts = delayCut.cuts(h, steps.tried, program);
    Expr isCut = cuts.and(delayCut.longest().below(h));
    Expr end = rows.time.plus(isCut.select(delayCut.longest(), h));
    return new Proposal(program, end, end.plus(delayCut.leeway(h)), cuts.not());
  }

  @Override
  public Verdict judge() {
    Program program = new Program();
    Expr stands = delayCut.judge(error.square().atMost(Constant.ONE), program);
    Expr factor = factor(error.square(), -0.5 / order, SAFETY);
    Expr scaled = rows.step.times(factor.min(Expr.number(MAX_FACTOR)));
    // A step that was shortened to reach a stop is no reason to reduce the proposed size.
    Expr wasCut = rows.step.times(1.001).below(steps.wish).and(factor.atLeast(Constant.ONE));
    Expr next = wasCut.select(scaled.max(steps.wish), scaled);
    // A rejected step always shrinks, even if its error norm was small.
    next = stands.select(next, next.min(rows.step.times(SAFETY)));
    return new Verdict(
        error.add(), program.set(steps.nextWish, next), stands, next.atMost(rows.slack(rows.end)));
  }

  @Override
  public void prepare(SolverSettings settings) {
    tile.fill(longest, settings.maxStep());
  }

  /** Guesses the initial step size: 0.1 |y| / |y'|, both scaled by the tolerances. */
  @Override
  public void begin(int lane) {
    double size = 0;
    double speed = 0;
    for (int place = 0; place < rows.state.size(); place++) {
      double value = Math.abs(tile.get(rows.state, place, lane));
      double inverse = 1 / (tile.get(rows.atol, place, lane) + tile.get(rows.rtol, lane) * value);
      size += value * inverse;
      speed += Math.abs(tile.get(rows.slope, place, lane)) * inverse;
    }
    double guess = speed > 1e-5 && size > 1e-5 ? 0.1 * size / speed : 1e-6;
    double least = 100 * rows.slack(tile.get(rows.time, lane));
    tile.set(steps.wish, lane, guess > least ? guess : Math.max(least, 1e-12));
    delayCut.begin(lane, tile.get(steps.wish, lane));
  }

  /**
   * With round rates and times, the step to the next stop may be just the one whose error the
   * method cannot see. An irrational fraction of it is not.
   */
  @Override
  public void afterStop(int lane) {
    if (hasBlindStep) {
      double time = tile.get(rows.time, lane);
      double round = Math.min(tile.get(rows.stop, lane) - time, tile.get(longest, lane));
      if (tile.get(steps.wish, lane) >= round && round > 1e6 * rows.slack(time)) {
        tile.set(steps.wish, lane, GOLDEN_RATIO * round);
      }
    }
  }

  @Override
  public boolean isStuck(int lane) {
    return !(tile.get(steps.wish, lane) > rows.slack(tile.get(rows.time, lane)));
  }

  @Override
  public boolean metNaN(int lane) {
    return Double.isNaN(tile.get(error.sum(), lane));
  }
}
