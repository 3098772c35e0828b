package lagwise.solver.internal.tile;

import lagwise.kernel.spi.expr.Variable;

/** Each lane's step counts and proposed step size, and ways to overrule its error test. */
public final class StepState {
  /** How many steps a lane has attempted and accepted. */
  public final Variable attemptedSteps;

  public final Variable acceptedSteps;

  /** The step size that error control proposes, for this attempt and for the next. */
  public final Variable proposedStep;

  public final Variable nextProposedStep;

  /** 1 if the last attempt was accepted. */
  public final Variable accepted;

  /** 1 if the lane must be checked for failure or stiffness after the last attempt. */
  public final Variable needsCheck;

  private final Tile tile;

  StepState(Tile tile) {
    this.tile = tile;
    attemptedSteps = tile.row();
    acceptedSteps = tile.row();
    proposedStep = tile.row();
    nextProposedStep = tile.row();
    accepted = tile.row();
    needsCheck = tile.row();
  }

  /** Makes a lane try the same step again. */
  public void repeat(int lane) {
    tile.set(accepted, lane, 0);
    tile.set(nextProposedStep, lane, tile.get(proposedStep, lane));
  }

  /** Makes a lane try again with a step of at most this length. */
  public void reject(int lane, double limit) {
    tile.set(accepted, lane, 0);
    limitNextStep(lane, limit);
  }

  public void limitNextStep(int lane, double limit) {
    tile.set(needsCheck, lane, 1);
    tile.set(nextProposedStep, lane, Math.min(tile.get(nextProposedStep, lane), limit));
  }
}
