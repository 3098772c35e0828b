package lagwise.solver.internal.events;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * The breakpoints t + d1 + ... + dk to which constant delays propagate a discontinuity at t. They
 * are computed at once, and a step only has to end on each: the solution is continuous there, so a
 * lookup may use the segment on either side.
 */
final class PropagatedDiscontinuities {
  /** With more sums of delays, it is cheaper to propagate each discontinuity when it is reached. */
  static final int MAX_SUMS = 64;

  private final Tile tile;
  private final Rows rows;
  private final Variable[] delays;

  /** Each sum is an earlier one plus a delay. They are listed by their number of terms. */
  private final int[] parents = new int[MAX_SUMS];

  private final int[] addends = new int[MAX_SUMS];
  private final int[] countUpToDepth;
  private final double[] sums = new double[MAX_SUMS];

  /** Each lane's pending breakpoints, in descending order. */
  private final double[][] times;

  private final int[] counts;

  PropagatedDiscontinuities(Rows rows, List<Lag> lags, int depth) {
    tile = rows.tile;
    this.rows = rows;
    delays = lags.stream().map(lag -> Objects.requireNonNull(lag.delay)).toArray(Variable[]::new);
    countUpToDepth = new int[depth + 1];
    countUpToDepth[0] = 1;
    for (int level = 1, count = 1; level <= depth; countUpToDepth[level++] = count) {
      for (int parent = level < 2 ? 0 : countUpToDepth[level - 2];
          parent < countUpToDepth[level - 1];
          parent++) {
        for (int delay = addends[parent]; delay < delays.length; delay++) {
          parents[count] = parent;
          addends[count++] = delay;
        }
      }
    }
    times = new double[tile.lanes][countUpToDepth[depth]];
    counts = new int[tile.lanes];
  }

  void clear(int lane) {
    counts[lane] = 0;
  }

  /** Adds the breakpoints of a jump at a lane's present, through up to {@code depth} delays. */
  void add(int lane, int depth) {
    int added = countUpToDepth[depth];
    if (counts[lane] + added > times[lane].length) {
      times[lane] = Arrays.copyOf(times[lane], 2 * (counts[lane] + added));
    }
    double[] own = times[lane];
    sums[0] = tile.get(rows.time, lane);
    for (int i = 1; i < added; i++) {
      sums[i] = sums[parents[i]] + tile.get(delays[addends[i]], lane);
    }
    for (int i = added - 1; i > 0; i--) {
      int index = counts[lane]++;
      for (; index > 0 && own[index - 1] < sums[i]; index--) {
        own[index] = own[index - 1];
      }
      own[index] = sums[i];
    }
  }

  /** Drops the breakpoints that a lane has reached, and returns the next. */
  double next(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.resolution(time);
    while (counts[lane] > 0 && !(times[lane][counts[lane] - 1] > now)) {
      counts[lane]--;
    }
    return counts[lane] > 0 ? times[lane][counts[lane] - 1] : Double.POSITIVE_INFINITY;
  }
}
