package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.stream.Stream;
import lagwise.solver.Status;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Follows jumps through the delays. When a lag passes a jump in one derivative, the next derivative
 * jumps now. For a constant delay that time is known ahead; a varying one is watched.
 */
final class Breakpoints {
  /** With many delays, sums of them are followed only as far as stays below this many. */
  private static final int MOST_SUMS = 2000;

  /** A delayed time may be ahead of the present by this many tolerances. */
  private static final double OVERSHOOT = 10;

  /** A varying lag, with watches on the jumps either side of it and on the limits of its delay. */
  private record Varying(Lag lag, Watch place, Watch lead, @Nullable Watch depth) {}

  private final Tile tile;
  private final Rows rows;
  private final History history;
  private final Verdicts verdicts;
  private final Lag[] lags;
  private final Varying[] varying;
  private final @Nullable Variable declaredReach;
  private final Jumps[] jumps;
  private final int trackedOrder;
  private int lowestOrder;
  private int beforeStart;

  Breakpoints(Parts parts) {
    tile = parts.tile;
    rows = parts.rows;
    history = parts.history;
    verdicts = parts.verdicts;
    lags = parts.lags;
    declaredReach = parts.equations.system.maxDelay().isPresent() ? parts.reach : null;
    varying =
        Arrays.stream(lags)
            .filter(lag -> lag.delay == null)
            .map(lag -> watch(lag, parts.watches))
            .toArray(Varying[]::new);
    jumps = Stream.generate(Jumps::new).limit(tile.lanes).toArray(Jumps[]::new);
    trackedOrder =
        affordableOrder(
            parts.tableau.trackedOrder(), Arrays.stream(lags).filter(lag -> lag.drives).count());
  }

  /** Returns the lanes in which some lag still looks back before the start. */
  int beforeStart() {
    return beforeStart;
  }

  void begin(int lane, boolean stateJumps) {
    jumps[lane].clear();
    for (Lag lag : lags) {
      lag.piece[lane] = 0;
      lag.cursor[lane] = 0;
    }
    for (Varying one : varying) {
      one.lead.bound(lane, Double.NEGATIVE_INFINITY, 0);
      if (one.depth != null) {
        one.depth.bound(lane, Double.NEGATIVE_INFINITY, 0);
      }
    }
    note(lane, stateJumps ? 0 : 1);
    for (Lag lag : lags) {
      enter(lag, lane);
    }
  }

  /** Returns the lowest derivative that has jumped since the last call. */
  int takeLowestOrder() {
    int order = lowestOrder;
    lowestOrder = Freezer.NO_JUMP;
    return order;
  }

  /** Notes that a derivative of a lane's solution jumps now. */
  void note(int lane, int order) {
    lowestOrder = Math.min(lowestOrder, order);
    if (order > trackedOrder || lags.length == 0) {
      return;
    }
    Jumps list = jumps[lane];
    if (list.isFull()) {
      long leastPiece = Long.MAX_VALUE;
      for (Lag lag : lags) {
        leastPiece = Math.min(leastPiece, lag.piece[lane]);
      }
      list.makeRoom(leastPiece, history.horizon(lane), history.oldest(lane));
    }
    double time = tile.get(rows.time, lane);
    list.add(time, rows.slack(time), order, history.counts[lane]);
    for (Lag lag : lags) {
      if (lag.piece[lane] >= list.count() - 1) {
        enter(lag, lane);
      }
    }
  }

  /** Moves each constant delay past the jumps that it has reached; returns whether any moved. */
  boolean followConstant(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.slack(time);
    boolean moved = false;
    for (Lag lag : lags) {
      if (lag.delay != null) {
        moved |= follow(lag, lane, tile.get(lag.delay, lane), now);
      }
    }
    return moved;
  }

  /** Does the same for the varying delays, whose watches are up to date. */
  boolean followVarying(int lane) {
    boolean moved = false;
    for (Varying one : varying) {
      moved |= follow(one.lag, lane, 0, one.place.value(lane));
    }
    return moved;
  }

  /** Checks the delays of a lane that has settled, and returns its next breakpoint. */
  double next(int lane) {
    Jumps list = jumps[lane];
    for (Varying one : varying) {
      one.place.bound(lane, list.time(one.lag.piece[lane] - 1), list.time(one.lag.piece[lane]));
      if (one.lead.value(lane) >= 0) {
        verdicts.end(lane, Status.FUTURE);
      } else if (one.depth != null && one.depth.value(lane) >= 0) {
        verdicts.end(lane, Status.HISTORY_LIMIT);
      }
    }
    double next = Double.POSITIVE_INFINITY;
    beforeStart &= ~(1 << lane);
    for (Lag lag : lags) {
      beforeStart |= lag.piece[lane] == 0 ? 1 << lane : 0;
      if (lag.delay != null) {
        double delay = tile.get(lag.delay, lane);
        check(lane, delay);
        next = Math.min(next, list.time(lag.piece[lane]) + delay);
      }
    }
    return next;
  }

  private void check(int lane, double delay) {
    if (!(delay >= 0 && delay < Double.POSITIVE_INFINITY)) {
      verdicts.end(lane, Status.INVALID);
    } else if (declaredReach != null && !(delay <= tile.get(declaredReach, lane))) {
      verdicts.end(lane, Status.HISTORY_LIMIT);
    }
  }

  /** Puts behind a lag just those jumps whose time plus the shift is at most the limit. */
  private boolean follow(Lag lag, int lane, double shift, double limit) {
    Jumps list = jumps[lane];
    long piece = lag.piece[lane];
    int order = Freezer.NO_JUMP;
    while (piece < list.count() && list.time(piece) + shift <= limit) {
      order = Math.min(order, list.order(piece++));
    }
    while (piece > list.fewest() && list.time(piece - 1) + shift > limit) {
      order = Math.min(order, list.order(--piece));
    }
    if (piece == lag.piece[lane]) {
      return false;
    }
    lag.piece[lane] = piece;
    enter(lag, lane);
    if (lag.drives) {
      note(lane, order + 1);
    }
    return true;
  }

  private void enter(Lag lag, int lane) {
    long piece = lag.piece[lane];
    lag.firstSegment[lane] = jumps[lane].firstSegmentAfter(piece - 1);
    lag.lastSegment[lane] = jumps[lane].lastSegmentBefore(piece);
    lag.cursor[lane] = Math.max(lag.cursor[lane], lag.firstSegment[lane] - 1);
    tile.set(lag.before, lane, piece == 0 ? 1 : 0);
    lag.forget(lane);
  }

  private Varying watch(Lag lag, Watch.Registry watches) {
    Expr size = Variable.TIME.abs().greater(Variable.TIME.minus(rows.from));
    Expr allowance = size.times(rows.rtol).times(OVERSHOOT).plus(rows.slack(Variable.TIME));
    Expr lead = lag.wanted.minus(Variable.TIME);
    return new Varying(
        lag,
        watches.add(lag.time, Watch.Kind.SWITCH),
        watches.add(lead.minus(allowance), Watch.Kind.SWITCH),
        declaredReach == null
            ? null
            : watches.add(lead.negated().minus(declaredReach.times(1.0001)), Watch.Kind.SWITCH));
  }

  private static int affordableOrder(int wanted, long delays) {
    double sums = 1;
    for (int order = 1; order <= wanted; order++) {
      sums = sums * (delays + order) / order;
      if (sums > MOST_SUMS) {
        return Math.max(1, order - 1);
      }
    }
    return wanted;
  }
}
