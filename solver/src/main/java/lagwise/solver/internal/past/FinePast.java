package lagwise.solver.internal.past;

import java.util.List;
import java.util.Objects;
import lagwise.kernel.internal.expr.Variable;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Keeps a step from passing over many short segments of the past. Where a pulse once needed short
 * steps, a delay brings it back, and a long step's stages could all miss it.
 */
public final class FinePast {
  private static final int MOST_SEGMENTS = 5;

  private final Tile tile;
  private final Rows rows;
  private final History history;
  private final Lag[] constantLags;

  /** Up to this time a lane's step is known to be short enough. */
  private final double[] safeUntil;

  FinePast(Rows rows, History history, List<Lag> lags) {
    tile = rows.tile;
    this.rows = rows;
    this.history = history;
    constantLags = lags.stream().filter(lag -> lag.delay != null).toArray(Lag[]::new);
    safeUntil = new double[tile.lanes];
  }

  public void begin(int lane) {
    safeUntil[lane] = Double.NEGATIVE_INFINITY;
  }

  /** Shortens, in these lanes, the step that a row wishes for. */
  public void limit(int lanes, Variable wish) {
    for (int rest = constantLags.length == 0 ? 0 : lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      if (tile.get(rows.time, lane) + tile.get(wish, lane) > safeUntil[lane]) {
        tile.set(wish, lane, Math.min(tile.get(wish, lane), longestStep(lane)));
      }
    }
  }

  private double longestStep(int lane) {
    double time = tile.get(rows.time, lane);
    double longest = Double.POSITIVE_INFINITY;
    safeUntil[lane] = Double.POSITIVE_INFINITY;
    for (Lag lag : constantLags) {
      double delay = tile.get(Objects.requireNonNull(lag.delay), lane);
      int near = tile.getAddress(lag.latestCursor(lane), lane);
      double end = history.endAhead(lane, time - delay, near, MOST_SEGMENTS);
      safeUntil[lane] = Math.min(safeUntil[lane], end + delay);
      if (end < time) {
        longest = Math.min(longest, end + delay - time);
      }
    }
    return Math.max(longest, 1000 * rows.slack(time));
  }
}
