package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * One delayed argument, such as t - tau, and the states that are read there. Each lane's current
 * segment of the history is cached in rows, so that evaluating it needs no gather.
 *
 * <p>A lag stays within one smooth <em>piece</em> of the past, between two tracked discontinuities,
 * until the stop handler moves it on.
 */
public final class Lag {
  /** Earlier than any time, yet finite, so that a constant segment's position comes out as 0. */
  public static final double DISTANT_PAST = -1e300;

  /** The end of a cached segment that must be looked up anew: no time is before or after it. */
  static final double UNKNOWN = Double.NaN;

  /**
   * A varying delay reads on past a breakpoint until the step is cut there, but by no more than
   * this many lengths of the segment. Far beyond a short one, its rounding errors would swamp the
   * step.
   */
  private static final double MAX_EXTRAPOLATION = 16;

  /** The delayed argument as the model gives it. */
  public final Expr requestedTime;

  /** The same, limited to the present. */
  public final Expr time;

  /** The delay, or null if it varies during a step. */
  public final @Nullable Variable delay;

  /** Whether the right-hand side reads it, so that it propagates discontinuities. */
  public final boolean affectsDerivatives;

  /** 1 while the delayed argument is before the start. */
  public final Variable before;

  /** A varying delay's delayed argument, as it was last worked out. */
  final Variable at;

  /** The first and last time of the lag's piece. */
  final Variable pieceFirst;

  final Variable pieceLast;

  /** The time within the piece that is nearest to the delayed argument. It chooses the segment. */
  final Variable key;

  /** The cached segment's address in the history. */
  final Variable cursor;

  /** For reading a whole step: the segments at its start and its end, or {@link #UNKNOWN}. */
  final Variable stepCursor;

  final Variable nextCursor;

  /** Where those two segments end, or infinity if that was not noted. */
  final Variable stepCursorEnd;

  final Variable nextCursorEnd;

  /** The cached segment: where it holds, and one over its polynomial's length. */
  final Variable start;

  final Variable end;
  final Variable inverse;

  /** The states that are read, and each one's coefficients. */
  int[] states = {};

  Tile.Block[] blocks = {};
  Variable[] constantTerms = {};
  final Map<Integer, Tile.Block> collected = new LinkedHashMap<>();
  private final List<Expr> derivatives = new ArrayList<>();

  /**
   * 1 where the lag is anchored: it reads the stage's own state, and the cached polynomial is only
   * the correction. See {@link OverlapIteration}.
   */
  public final Variable anchored;

  /** Whether an anchored polynomial's first coefficient is to hold its rate of change. */
  boolean needsDerivatives;

  private final Tile tile;

  Lag(Tile tile, Hoister hoister, Expr requestedTime, Variable before, boolean affectsDerivatives) {
    this.tile = tile;
    this.requestedTime = requestedTime;
    this.before = before;
    this.affectsDerivatives = affectsDerivatives;
    delay = Delays.delay(requestedTime, hoister::isInvariant).map(hoister::hoistToRow).orElse(null);
    time = delay != null ? Variable.TIME.minus(delay) : Variable.TIME.min(requestedTime);
    at = tile.row();
    pieceFirst = tile.row();
    pieceLast = tile.row();
    key = tile.row();
    cursor = tile.row();
    stepCursor = tile.row();
    nextCursor = tile.row();
    stepCursorEnd = tile.row();
    nextCursorEnd = tile.row();
    start = tile.row();
    end = tile.row();
    inverse = tile.row();
    anchored = tile.row();
  }

  /** Returns one of the lag's states at the delayed argument, from the cached segment. */
  Expr polynomial(int index) {
    return polynomial(blocks[index]);
  }

  private Expr polynomial(Tile.Block block) {
    return Segment.value(block.rows(), position());
  }

  private Expr position() {
    if (delay != null) {
      return time.minus(start).times(inverse);
    }
    Expr limit = Expr.number(MAX_EXTRAPOLATION);
    return at.minus(start).times(inverse).min(limit).max(limit.negated());
  }

  /** Returns, by state, what the bound expressions have for its value at the delayed argument. */
  public Map<Integer, Expr> polynomials() {
    Map<Integer, Expr> all = new LinkedHashMap<>();
    for (int i = 0; i < states.length; i++) {
      all.put(states[i], polynomial(i));
    }
    return all;
  }

  /**
   * Adds substitutions that make the lag's values differentiable by time and by the stage's state,
   * for the Jacobian. Inner lags must be added first.
   */
  void addDifferentiable(Map<Expr, Expr> forms, Variable pointTime) {
    needsDerivatives = true;
    if (delay == null) {
      forms.put(at, Exprs.substitute(time, forms));
      return;
    }
    for (Tile.Block block : blocks) {
      Expr drift = anchored.times(block.row(1)).times(Variable.TIME.minus(pointTime));
      forms.put(polynomial(block), polynomial(block).plus(drift));
    }
  }

  /** Returns whether the delayed argument has passed a jump that is not before this time. */
  public boolean isPastJumpAt(int lane, double now) {
    return tile.get(pieceFirst, lane) >= now;
  }

  /** Returns the time between the lag's two jumps that is nearest to another. */
  public double withinPiece(int lane, double earlier) {
    return Math.max(Math.min(earlier, tile.get(pieceLast, lane)), tile.get(pieceFirst, lane));
  }

  /** Adds the finding of the key to a program, and returns whether that has left its segment. */
  Expr seek(Program program) {
    Expr nearest = time.min(pieceLast).max(pieceFirst);
    program.set(key, nearest);
    if (delay == null) {
      program.set(at, time);
    }
    return nearest.atLeast(start).and(nearest.below(end)).not();
  }

  /** Adds a state, given its row at the point, and returns its value at the delayed argument. */
  Expr value(int state, Variable present, int terms) {
    Expr value = polynomial(collected.computeIfAbsent(state, absent -> tile.block(terms)));
    return delay == null ? value : anchored.select(present.plus(value), value);
  }

  /** Adds a state, and returns its derivative at the delayed argument. */
  Expr derivative(int state, int terms) {
    Tile.Block block = collected.computeIfAbsent(state, absent -> tile.block(terms));
    Expr derivative = Segment.derivative(block.rows(), position()).times(inverse);
    derivatives.add(derivative);
    return derivative;
  }

  /** Returns what the bound expressions have for the derivatives that this reads. */
  public List<Expr> derivatives() {
    return List.copyOf(derivatives);
  }

  /** Returns whether it reads a derivative. Such a lag is never anchored, and never zero. */
  public boolean isNeutral() {
    return !derivatives.isEmpty();
  }

  /** Returns whether it reads a derivative through a delay that varies, and so may vanish. */
  public boolean mayReadPresentDerivative() {
    return isNeutral() && delay == null;
  }

  /**
   * Returns whether it must know on which side of a jump in the first derivative it is. Values
   * agree there, but derivatives do not, and a lag outside the right-hand side has no breakpoint
   * there.
   */
  public boolean isSensitiveToKinks() {
    return needsDerivatives || isNeutral() || !affectsDerivatives;
  }

  /** Says that all its states have been added. */
  void seal() {
    states = collected.keySet().stream().mapToInt(Integer::intValue).toArray();
    blocks = collected.values().toArray(new Tile.Block[0]);
    constantTerms = Arrays.stream(blocks).map(one -> one.row(0)).toArray(Variable[]::new);
  }

  /** Returns the row with the segment that a lane read last, from which a search starts. */
  Variable latestCursor(int lane) {
    return Double.isNaN(tile.get(stepCursor, lane)) ? cursor : stepCursor;
  }

  /** Moves on those of a lane's cursors that point at or after an address. */
  void shiftCursors(int lane, int from, int distance) {
    shift(cursor, lane, from, distance);
    shift(stepCursor, lane, from, distance);
    shift(nextCursor, lane, from, distance);
  }

  private void shift(Variable row, int lane, int from, int distance) {
    if (tile.get(row, lane) >= Program.ADDRESS_BIAS + from) {
      tile.set(row, lane, tile.get(row, lane) + distance);
    }
  }

  /** Drops a lane's cached segment. A delay of zero needs none: it is the present. */
  void forget(int lane) {
    tile.set(cursor, lane, tile.get(latestCursor(lane), lane));
    tile.set(stepCursor, lane, UNKNOWN);
    tile.set(nextCursor, lane, UNKNOWN);
    if (delay != null && tile.get(delay, lane) == 0) {
      anchor(lane, Double.POSITIVE_INFINITY);
    } else {
      tile.set(anchored, lane, 0);
      tile.set(end, lane, UNKNOWN);
    }
  }

  /** Anchors a lane's lag, with a correction of zero that is valid until some time. */
  void anchor(int lane, double until) {
    tile.set(anchored, lane, 1);
    tile.set(start, lane, DISTANT_PAST);
    tile.set(end, lane, until);
    tile.set(inverse, lane, 0);
    for (Tile.Block block : blocks) {
      for (int term = 0; term < block.size(); term++) {
        tile.set(block, term, lane, 0);
      }
    }
  }
}
