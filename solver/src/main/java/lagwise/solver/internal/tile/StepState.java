package lagwise.solver.internal.tile;

import lagwise.kernel.spi.expr.Variable;

/** Where each lane stands with its step sizes, and the ways to overrule the step just judged. */
public final class StepState {
  /** How many steps a lane has tried and kept. */
  public final Variable tried;

  public final Variable kept;

  /** The step that the error would allow, now and after the step just tried. */
  public final Variable wish;

  public final Variable nextWish;

  /** 1 if the step just tried stands. */
  public final Variable accepted;

  /** 1 if it gave a reason to look at the lane's health. */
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
