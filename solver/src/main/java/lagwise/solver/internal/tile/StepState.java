package lagwise.solver.internal.tile;

import lagwise.kernel.spi.expr.Variable;

/**
 * Each lane's step counts and proposed step size, and ways to reject a step after its error test.
 */
public final class StepState {
  /** How many steps a lane has attempted and accepted. */
  public final Variable tried;

  public final Variable kept;

  /** The step size that error control proposes, for this attempt and for the next. */
  public final Variable wish;

  public final Variable nextWish;

  /** 1 if the last attempt was accepted. */
  public final Variable accepted;

  /** 1 if the lane must be checked for failure or stiffness after the last attempt. */
  public final Variable suspect;

  private final Tile tile;
  private final Rows rows;

  public StepState(Rows rows) {
    this.rows = rows;
    tile = rows.tile;
    tried = tile.row();
    kept = tile.row();
    wish = tile.row();
    nextWish = tile.row();
    accepted = tile.row();
    suspect = tile.row();
  }

  /** Makes a lane try the same step again. */
  public void repeat(int lane) {
    tile.set(accepted, lane, 0);
    tile.set(nextWish, lane, tile.get(wish, lane));
  }

  /** Makes a lane try again with a step of at most this length. */
  public void reject(int lane, double limit) {
    tile.set(accepted, lane, 0);
    limitNextStep(lane, limit);
  }

  public void limitNextStep(int lane, double limit) {
    tile.set(suspect, lane, 1);
    tile.set(nextWish, lane, Math.min(tile.get(nextWish, lane), limit));
  }
}
