package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.ElementaryFunctions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.StageReader;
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
  private final ShortDelayPolicy shortDelayPolicy;
  private final Variable maxStep;

  public AdaptiveSteps(
      Rows rows, Scheme.ErrorTerms error, Scheme.Factory method, History past, StageReader reader) {
    tile = rows.tile;
    this.rows = rows;
    steps = rows.steps;
    this.error = error;
    order = method.order();
    hasBlindStep = method.hasBlindStep();
    shortDelayPolicy = new ShortDelayPolicy(rows, past.shortestDelay, reader, method.terms());
    maxStep = tile.row();
  }

  /**
   * Returns the factor for the step size, given the squared error norm. The approximate power
   * treats NaN as a huge number, so NaN gives the smallest factor.
   */
  static Expr factor(Expr square, double power, double safety) {
    return ElementaryFunctions.approximatePower(square, power)
        .times(safety)
        .max(Expr.number(MIN_FACTOR));
  }

  @Override
  public Proposal propose() {
    Program program = new Program().then(error.clear());
    Expr h = steps.proposedStep.min(maxStep);
    Expr cuts = shortDelayPolicy.cuts(h, steps.attemptedSteps, program);
    Expr isCut = cuts.and(shortDelayPolicy.maxStep().below(h));
    Expr end = rows.time.plus(isCut.select(shortDelayPolicy.maxStep(), h));
    return new Proposal(program, end, end.plus(shortDelayPolicy.maxExtension(h)), cuts.not());
  }

  @Override
  public Acceptance accept() {
    Program program = new Program();
    Expr accepted = shortDelayPolicy.accept(error.square().atMost(Constant.ONE), program);
    Expr factor = factor(error.square(), -0.5 / order, SAFETY);
    Expr scaled = rows.step.times(factor.min(Expr.number(MAX_FACTOR)));
    // A step that was shortened to reach a stop is no reason to reduce the proposed size.
    Expr wasCut =
        rows.step.times(1.001).below(steps.proposedStep).and(factor.atLeast(Constant.ONE));
    Expr next = wasCut.select(scaled.max(steps.proposedStep), scaled);
    // A rejected step always shrinks, even if its error norm was small.
    next = accepted.select(next, next.min(rows.step.times(SAFETY)));
    return new Acceptance(
        error.add(),
        program.set(steps.nextProposedStep, next),
        accepted,
        next.atMost(rows.resolution(rows.end)));
  }

  @Override
  public void prepare(SolverSettings settings) {
    tile.fill(maxStep, settings.maxStep());
  }

  /** Guesses the initial step size: 0.1 |y| / |y'|, both scaled by the tolerances. */
  @Override
  public void begin(int lane) {
    double stateNorm = 0;
    double derivativeNorm = 0;
    for (int index = 0; index < rows.state.size(); index++) {
      double value = Math.abs(tile.get(rows.state, index, lane));
      double inverse = 1 / (tile.get(rows.atol, index, lane) + tile.get(rows.rtol, lane) * value);
      stateNorm += value * inverse;
      derivativeNorm += Math.abs(tile.get(rows.derivative, index, lane)) * inverse;
    }
    double guess =
        derivativeNorm > 1e-5 && stateNorm > 1e-5 ? 0.1 * stateNorm / derivativeNorm : 1e-6;
    double minStep = 100 * rows.resolution(tile.get(rows.time, lane));
    tile.set(steps.proposedStep, lane, guess > minStep ? guess : Math.max(minStep, 1e-12));
    shortDelayPolicy.begin(lane, tile.get(steps.proposedStep, lane));
  }

  /**
   * With round rates and times, the step to the next stop may be just the one whose error the
   * method cannot see. An irrational fraction of it is not.
   */
  @Override
  public void afterStop(int lane) {
    if (hasBlindStep) {
      double time = tile.get(rows.time, lane);
      double round = Math.min(tile.get(rows.stop, lane) - time, tile.get(maxStep, lane));
      if (tile.get(steps.proposedStep, lane) >= round && round > 1e6 * rows.resolution(time)) {
        tile.set(steps.proposedStep, lane, GOLDEN_RATIO * round);
      }
    }
  }

  @Override
  public boolean hasStepUnderflow(int lane) {
    return !(tile.get(steps.proposedStep, lane) > rows.resolution(tile.get(rows.time, lane)));
  }

  @Override
  public boolean metNaN(int lane) {
    return Double.isNaN(tile.get(error.sum(), lane));
  }
}
