package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Copies segments from the ring buffer into one lag's rows.
 *
 * <p>The segment is always chosen within the lag's piece, and is extrapolated beyond it. That keeps
 * left and right limits apart, and the right-hand side smooth throughout a step.
 */
final class LagCache {
  static final int NOWHERE = -1;

  final Lag lag;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final OverlapIteration overlap;

  /** Where each of the lag's states begins in a segment. */
  private final int[] fields;

  /** Where each number that is cached lies in the tile, and in a segment. */
  private final int[] targets;

  private final int[] sources;

  /** Does the same as a loop over those, faster. */
  private final @Nullable CompiledProgram copy;

  LagCache(Rows rows, SegmentRing ring, OverlapIteration overlap, Lag lag) {
    this.lag = lag;
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.overlap = overlap;
    fields = Arrays.stream(lag.states).map(ring::field).toArray();
    Map<Variable, Integer> copies = ring.fieldsOf(lag.collected);
    copies.put(lag.start, SegmentRing.START);
    copies.put(lag.end, SegmentRing.END);
    copies.put(lag.inverse, SegmentRing.INVERSE);

    Program copying = new Program();
    copies.forEach((row, field) -> copying.set(row, RecordOperator.field(lag.cursor, field)));
    copy = ring.compilesCopiesOf(copies.size()) ? tile.bind(copying) : null;
    targets = copies.keySet().stream().mapToInt(tile::offset).toArray();
    sources = copies.values().stream().mapToInt(Integer::intValue).toArray();
  }

  /** Loads the segments that hold these lanes' keys, where the cached ones do not. */
  void refill(int lanes) {
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double key = tile.get(lag.key, lane);
      if (key >= tile.get(lag.start, lane) && key < tile.get(lag.end, lane)) {
        continue;
      }
      if (tile.get(lag.anchored, lane) != 0) {
        read(lane, key, tile.get(rows.pointTime, lane), lag.constantTerms, NOWHERE);
      } else {
        load(lane, key);
      }
    }
  }

  /**
   * Sets a row for each state to its value at a delayed argument; if anchored, less its value now.
   *
   * @param near a segment that may hold the time
   * @return a finished segment that does not start after the time, or {@link #NOWHERE}
   */
  int read(int lane, double earlier, double now, Variable[] values, int near) {
    boolean anchored = tile.get(lag.anchored, lane) != 0;
    if (anchored && tile.get(Objects.requireNonNull(lag.delay), lane) == 0) {
      for (Variable value : values) {
        tile.set(value, lane, 0);
      }
      return NOWHERE;
    }
    double key = lag.withinPiece(lane, earlier);
    boolean open = isOpen(lane, key);
    int slot = open ? overlap.guess(lane, key, anchored) : find(lane, key, near);
    int guess = anchored ? overlap.guess(lane, now, true) : NOWHERE;
    for (int i = 0; i < fields.length; i++) {
      double then = ring.value(lane, slot, fields[i], anchored ? key : earlier);
      tile.set(values[i], lane, anchored ? then - ring.value(lane, guess, fields[i], now) : then);
    }
    for (int i = 0; anchored && lag.needsDerivatives && i < fields.length; i++) {
      double then = ring.derivative(lane, slot, fields[i], key);
      tile.set(lag.blocks[i], 1, lane, then - ring.derivative(lane, guess, fields[i], now));
    }
    return open ? ring.newest(lane) : slot;
  }

  /** Starts a lane's next step at the segment that was just read at its present time. */
  void placeStepCursor(int lane) {
    if (tile.get(lag.anchored, lane) == 0 && tile.get(lag.end, lane) > ring.horizon(lane)) {
      tile.set(lag.stepCursor, lane, tile.get(lag.cursor, lane));
      tile.set(lag.stepCursorEnd, lane, Double.POSITIVE_INFINITY);
    }
  }

  private void load(int lane, double key) {
    boolean open = isOpen(lane, key);
    int near = tile.getAddress(lag.latestCursor(lane), lane);
    int slot = open ? overlap.guess(lane, key, false) : find(lane, key, near);
    tile.setAddress(lag.cursor, lane, slot);
    if (copy != null) {
      copy.one(lane);
    } else {
      tile.readRecord(lane, slot, sources, targets);
    }
    if (open) {
      tile.set(lag.end, lane, Lag.UNKNOWN);
    } else if (rows.statuses.has(lane)
        && Math.max(key, ring.horizon(lane)) < ring.get(lane, slot, SegmentRing.START)) {
      tile.set(lag.inverse, lane, Double.NaN);
    }
  }

  private boolean isOpen(int lane, double key) {
    double finished = ring.get(lane, ring.newest(lane), SegmentRing.END);
    return key > finished + rows.resolution(finished) || lag.isPastJumpAt(lane, finished);
  }

  private int find(int lane, double key, int near) {
    double horizon = ring.horizon(lane);
    double sought = key > horizon ? key : horizon;
    int slot = ring.find(lane, sought, near);
    if (sought < ring.get(lane, slot, SegmentRing.START)) {
      rows.statuses.end(lane, Status.HISTORY_LIMIT);
    }
    return slot;
  }
}
