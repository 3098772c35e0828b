package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.solver.internal.expr.Affine;
import lagwise.solver.internal.expr.Algebra;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Variable;
import org.jspecify.annotations.Nullable;

/**
 * One earlier time at which states are read. Each lane's current segment of the history is cached
 * in rows, so that evaluating it needs no gather.
 */
final class Lag {
  /** Earlier than any time, yet finite, so that a constant segment's position comes out as 0. */
  static final double LONG_AGO = -1e300;

  /** The earlier time as the model gives it. */
  final Expr wanted;

  /** The earlier time, held back to the present. */
  final Expr time;

  /** The delay, if it stands still during a step. */
  final @Nullable Variable delay;

  /** Whether the derivatives read it, so that the jumps it meets are passed on. */
  final boolean drives;

  /** 1 while the earlier time is before the start. */
  final Variable before;

  /** The time that is being read. */
  final Variable at;

  /** The cached segment: where it holds, and one over its polynomial's length. */
  final Variable start;

  final Variable end;
  final Variable inverse;

  /** The states that are read, and each one's coefficients. */
  int[] states = {};

  Tile.Block[] blocks = {};

  /** 1 where the cached polynomial gives only the difference from the point's own state. */
  final Variable anchored;

  /** For each lane: the cached segment, how many jumps lie behind, and the segments between. */
  final long[] cursor;

  final long[] piece;
  final long[] firstSegment;
  final long[] lastSegment;

  private final Tile tile;

  Lag(Tile tile, Hoister hoister, Expr wanted, Variable before, boolean drives) {
    this.tile = tile;
    this.wanted = wanted;
    this.before = before;
    this.drives = drives;
    Affine parts = Affine.of(wanted);
    boolean still = parts.slope().equals(Constant.ONE) && hoister.isStill(parts.offset());
    delay = still ? hoister.hold(Algebra.negation(parts.offset())) : null;
    time = delay != null ? Variable.TIME.minus(delay) : Variable.TIME.lesser(wanted);
    at = tile.row();
    start = tile.row();
    end = tile.row();
    inverse = tile.row();
    anchored = tile.row();
    cursor = new long[tile.lanes];
    piece = new long[tile.lanes];
    firstSegment = new long[tile.lanes];
    lastSegment = new long[tile.lanes];
  }

  /** Adds a state, given its row at the point, and returns its value at the earlier time. */
  Expr value(int state, Variable present, int terms) {
    Tile.Block block = tile.block(terms);
    states = Arrays.copyOf(states, states.length + 1);
    states[states.length - 1] = state;
    blocks = Arrays.copyOf(blocks, states.length);
    blocks[states.length - 1] = block;
    List<Variable> rows = IntStream.range(0, terms).mapToObj(block::row).toList();
    Expr value = Interpolant.value(rows, at.minus(start).times(inverse));
    return delay == null ? value : anchored.fma(present, value);
  }

  /** Drops a lane's cached segment. A delay of zero needs none: it is the present. */
  void forget(int lane) {
    if (delay != null && tile.get(delay, lane) == 0) {
      anchor(lane, Double.POSITIVE_INFINITY);
    } else {
      tile.set(anchored, lane, 0);
      tile.set(end, lane, Double.NEGATIVE_INFINITY);
    }
  }

  /** Makes a lane read the point's own state plus a constant, which holds until some time. */
  void anchor(int lane, double until) {
    tile.set(anchored, lane, 1);
    tile.set(start, lane, LONG_AGO);
    tile.set(end, lane, until);
    tile.set(inverse, lane, 0);
    for (Tile.Block block : blocks) {
      for (int term = 0; term < block.size(); term++) {
        tile.set(block, term, lane, 0);
      }
    }
  }
}
