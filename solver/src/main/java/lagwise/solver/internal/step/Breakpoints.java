package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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
  private final boolean fixed;
  private int lowestOrder;
  private final boolean historyVaries;
  private final @Nullable Echoes echoes;
  private int unusual;

  Breakpoints(Parts parts, boolean fixed) {
    this.fixed = fixed;
    tile = parts.tile;
    rows = parts.rows;
    history = parts.history;
    verdicts = parts.verdicts;
    lags = parts.lags;
    historyVaries = parts.equations.recorded.stream().anyMatch(parts.equations::historyVaries);
    declaredReach = parts.equations.system.maxDelay().map(parts.inputs::keep).orElse(null);
    varying =
        Arrays.stream(lags)
            .filter(lag -> lag.delay == null)
            .map(lag -> watch(lag, parts.watches))
            .toArray(Varying[]::new);
    jumps = Stream.generate(Jumps::new).limit(tile.lanes).toArray(Jumps[]::new);
    // Steps land on the echo of the last jump that is tracked. Passing over a jump in the
    // derivative
    // of the method's order costs no order, only regularity, and step control makes up for that.
    int wanted = parts.tableau.trackedOrder() - (fixed ? 0 : 2);
    List<Lag> driving = Arrays.stream(lags).filter(lag -> lag.drives).toList();
    trackedOrder = affordableOrder(Math.max(1, wanted), driving.size());
    boolean foreseeable =
        varying.length == 0
            && parts.equations.hasFixedDelays()
            && sums(driving.size(), trackedOrder + 1) <= Echoes.MOST_SUMS;
    echoes =
        foreseeable
            ? new Echoes(
                tile,
                rows,
                driving.stream().map(lag -> Objects.requireNonNull(lag.delay)).toList(),
                trackedOrder + 1)
            : null;
  }

  /** Returns the lanes in which a lag reads a history that varies, or has a delay of zero. */
  int unusual() {
    return unusual;
  }

  void begin(int lane, boolean stateJumps) {
    jumps[lane].clear();
    if (echoes != null) {
      echoes.clear(lane);
    }
    for (Lag lag : lags) {
      lag.piece[lane] = 0;
      lag.forget(lane);
    }
    for (Varying one : varying) {
      one.lead.bound(lane, Double.NEGATIVE_INFINITY, 0);
      if (one.depth != null) {
        one.depth.bound(lane, Double.NEGATIVE_INFINITY, 0);
      }
    }
    // Fixed steps land alike whatever the start, so that members can share a mesh.
    note(lane, stateJumps || fixed ? 0 : 1);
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
    if (echoes != null && order <= trackedOrder) {
      echoes.add(lane, trackedOrder + 1 - order);
    }
    keep(lane, order);
  }

  /** Returns the next time at which a lane must land, though nothing needs doing there. */
  double nextEcho(int lane) {
    return echoes == null ? Double.POSITIVE_INFINITY : echoes.next(lane);
  }

  private void keep(int lane, int order) {
    lowestOrder = Math.min(lowestOrder, order);
    if (order > (echoes == null ? trackedOrder : 1) || lags.length == 0) {
      return;
    }
    Jumps list = jumps[lane];
    if (list.isFull()) {
      long leastPiece = Long.MAX_VALUE;
      for (Lag lag : lags) {
        leastPiece = Math.min(leastPiece, lag.piece[lane]);
      }
      list.makeRoom(leastPiece, Math.max(history.horizon(lane), history.oldestTime(lane)));
    }
    double time = tile.get(rows.time, lane);
    list.add(time, rows.slack(time), order);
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
    unusual &= ~(1 << lane);
    for (Lag lag : lags) {
      unusual |= historyVaries && lag.piece[lane] == 0 ? 1 << lane : 0;
      if (lag.delay != null) {
        double delay = tile.get(lag.delay, lane);
        check(lane, delay);
        unusual |= delay == 0 ? 1 << lane : 0;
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
      keep(lane, order + 1);
    }
    return true;
  }

  private void enter(Lag lag, int lane) {
    long piece = lag.piece[lane];
    tile.set(lag.pieceFirst, lane, jumps[lane].after(piece - 1));
    tile.set(lag.pieceLast, lane, Math.nextDown(jumps[lane].time(piece)));
    tile.set(lag.before, lane, piece == 0 ? 1 : 0);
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

  private static int affordableOrder(int wanted, int delays) {
    int order = wanted;
    while (order > 1 && sums(delays, order) > MOST_SUMS) {
      order--;
    }
    return order;
  }

  /** Returns how many sums there are of up to so many of the delays, the empty one included. */
  private static double sums(int delays, int terms) {
    double sums = 1;
    for (int term = 1; term <= terms; term++) {
      sums = sums * (delays + term) / term;
    }
    return sums;
  }
}
