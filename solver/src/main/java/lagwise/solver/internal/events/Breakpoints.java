package lagwise.solver.internal.events;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.rhs.ModeLocker;
import lagwise.solver.internal.rhs.NeutralGain;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Discontinuity tracking (Bellen and Zennaro, Numerical Methods for Delay Differential Equations,
 * 2003, chapters 2 and 4). When a delayed argument a(t) crosses a jump in the kth derivative, the
 * (k + 1)th jumps at t, and a step must end there. For a constant delay that breakpoint is known in
 * advance. For a varying one it is located like an event.
 *
 * <p>In a neutral equation the jump stays in the kth derivative, and is only scaled. It is tracked
 * until it has shrunk to the tolerance.
 */
public final class Breakpoints {
  /** With many delays, the tracked order is lowered until their sums number at most this many. */
  private static final int MAX_SUMS = 2000;

  /** No method resolves a smooth rise and fall in fewer steps. */
  private static final int MIN_SEGMENTS_OF_SMOOTH_PULSE = 5;

  /** A jump that has shrunk by this fraction of rtol is left to step control. */
  private static final double NEGLIGIBLE = 0.1;

  /** Where the jumps that never smooth out near their limit, only those this large are followed. */
  private static final double CROWDED = 0.5;

  /** With fewer jumps than this ahead of a lag, each is assumed to be one of its states'. */
  private static final int MIN_JUMPS_TO_VERIFY = 4;

  /** With more stops than this ahead, jumps beyond the first derivative are not followed. */
  private static final int MAX_PENDING_STOPS = 500;

  /** At most this many jumps that never smooth out may lie within one delay. */
  private static final int MAX_NEUTRAL_JUMPS = 10_000;

  /** A delayed time may be ahead of the present by this many tolerances. */
  private static final double OVERSHOOT = 10;

  /** A lag, and for each lane the number of discontinuities before its delayed argument. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Follower(Lag lag, long[] piece) {}

  /**
   * A varying lag, with event functions for its delayed argument leaving its smooth piece, passing
   * the present, and exceeding the declared maximum delay.
   */
  private record Varying(
      Follower follower,
      EventFunction argument,
      EventFunction lead,
      @Nullable EventFunction depth) {}

  private final Tile tile;
  private final Rows rows;
  private final History past;
  private final NeutralGain gain;
  private final Follower[] followers;
  private final Varying[] varying;
  private final @Nullable Variable declaredMaxDelay;
  private final Discontinuities[] jumps;
  private final int trackedOrder;

  /** Jumps up to this derivative are listed, and divide the past into the lags' smooth pieces. */
  private final int listedOrder;

  /** False if even the sums of two delays are too many to end steps on. */
  private final boolean passesOn;

  private int lowestOrder;
  private final @Nullable PropagatedDiscontinuities propagated;

  public Breakpoints(
      Rows rows,
      History past,
      NeutralGain gain,
      EventFunction.Registry eventFunctions,
      int methodsTrackedOrder) {
    this.gain = gain;
    tile = rows.tile;
    this.rows = rows;
    this.past = past;
    followers =
        past.lags().stream()
            .map(lag -> new Follower(lag, new long[tile.lanes]))
            .toArray(Follower[]::new);
    declaredMaxDelay = rows.equations.system.maxDelay().map(rows.inputs::keep).orElse(null);
    varying =
        Arrays.stream(followers)
            .filter(follower -> follower.lag.delay == null)
            .map(follower -> function(follower, eventFunctions))
            .toArray(Varying[]::new);
    jumps = Stream.generate(Discontinuities::new).limit(tile.lanes).toArray(Discontinuities[]::new);
    // Steps also end where the last tracked jump propagates to. Stepping over a jump in the
    // derivative of the method's own order only makes the error less regular, which step size
    // control absorbs.
    int wanted = methodsTrackedOrder - (rows.fixedStep ? 0 : 2);
    List<Lag> driving = past.lags().stream().filter(lag -> lag.affectsDerivatives).toList();
    trackedOrder = affordableOrder(Math.max(1, wanted), driving.size());
    passesOn = sums(driving.size(), 2) <= MAX_SUMS;
    boolean predictable =
        varying.length == 0
            && past.lags().stream().noneMatch(Lag::isNeutral)
            && rows.equations.hasConstantDelays()
            && sums(driving.size(), trackedOrder + 1) <= PropagatedDiscontinuities.MAX_SUMS;
    propagated =
        predictable ? new PropagatedDiscontinuities(rows, driving, trackedOrder + 1) : null;
    int withPropagated = past.lags().stream().anyMatch(Lag::isSensitiveToKinks) ? 1 : 0;
    listedOrder = predictable ? withPropagated : trackedOrder;
  }

  /**
   * Returns the fewest segments of a pulse on whose return no step must end. Like a B-spline, a
   * pulse that jumps only in its nth derivative has at least n + 1 pieces.
   */
  public int minUntrackedPulse() {
    int alwaysTracked =
        !rows.equations.network.isEmpty()
            ? 0
            : propagated != null ? trackedOrder : passesOn ? 1 : 0;
    return Math.min(alwaysTracked + 2, MIN_SEGMENTS_OF_SMOOTH_PULSE);
  }

  void begin(int lane, boolean stateJumps) {
    jumps[lane].clear();
    if (propagated != null) {
      propagated.clear(lane);
    }
    for (Follower follower : followers) {
      follower.piece[lane] = 0;
    }
    for (Varying one : varying) {
      one.lead.bound(lane, Double.NEGATIVE_INFINITY, 0);
      if (one.depth != null) {
        one.depth.bound(lane, Double.NEGATIVE_INFINITY, 0);
      }
    }
    // With fixed steps the start always counts as a jump, so that all members have the same mesh.
    note(lane, stateJumps || rows.fixedStep ? 0 : 1);
    for (Follower follower : followers) {
      enter(follower, lane);
    }
  }

  /** Returns the lowest derivative that has jumped since the last call. */
  int takeLowestOrder() {
    int order = lowestOrder;
    lowestOrder = ModeLocker.NO_JUMP;
    return order;
  }

  /** Notes that a derivative of a lane's solution jumps now. */
  void note(int lane, int order) {
    if (propagated != null && order <= trackedOrder) {
      propagated.add(lane, trackedOrder + 1 - order);
    }
    keep(lane, order, 1);
  }

  /** Notes that the derivative must be computed anew, though there is no jump to follow. */
  void markDerivativeStale() {
    lowestOrder = Math.min(lowestOrder, 1);
  }

  /** Returns the next precomputed breakpoint, which ends a step but needs no handling. */
  double nextPropagated(int lane) {
    return propagated == null ? Double.POSITIVE_INFINITY : propagated.next(lane);
  }

  private void keep(int lane, int order, double amplitude) {
    lowestOrder = Math.min(lowestOrder, order);
    if (order > listedOrder || followers.length == 0) {
      return;
    }
    Discontinuities list = jumps[lane];
    if (list.isFull()) {
      long minPiece = Long.MAX_VALUE;
      for (Follower follower : followers) {
        minPiece = Math.min(minPiece, follower.piece[lane]);
      }
      list.ensureCapacity(minPiece, past.earliest(lane));
    }
    double time = tile.get(rows.time, lane);
    list.add(time, rows.resolution(time), order, amplitude);
    for (Follower follower : followers) {
      if (follower.piece[lane] >= list.count() - 1) {
        enter(follower, lane);
      }
    }
  }

  /** Moves each constant lag past the jumps that it has reached. Returns whether any moved. */
  boolean followConstant(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.resolution(time);
    boolean moved = false;
    for (Follower follower : followers) {
      if (follower.lag.delay != null) {
        moved |= follow(follower, lane, tile.get(follower.lag.delay, lane), now);
      }
    }
    return moved;
  }

  /** Does the same for the varying delays, whose event functions are up to date. */
  boolean followVarying(int lane) {
    boolean moved = false;
    for (Varying one : varying) {
      moved |= follow(one.follower, lane, 0, one.argument.value(lane));
    }
    return moved;
  }

  /** Validates a lane's delays after a stop, and returns its next breakpoint. */
  double next(int lane) {
    Discontinuities list = jumps[lane];
    for (Varying one : varying) {
      one.argument.bound(
          lane, list.time(one.follower.piece[lane] - 1), list.time(one.follower.piece[lane]));
      if (one.lead.value(lane) >= 0) {
        rows.statuses.end(lane, Status.FUTURE);
      } else if (one.depth != null && one.depth.value(lane) >= 0) {
        rows.statuses.end(lane, Status.HISTORY_LIMIT);
      }
    }
    double next = Double.POSITIVE_INFINITY;
    for (Follower follower : followers) {
      if (follower.lag.delay != null) {
        double delay = tile.get(follower.lag.delay, lane);
        check(lane, follower.lag.isNeutral() && delay == 0 ? Double.NaN : delay);
        next = Math.min(next, list.time(follower.piece[lane]) + delay);
      }
    }
    return next;
  }

  void check(int lane, double delay) {
    if (!(delay >= 0 && delay < Double.POSITIVE_INFINITY)) {
      rows.statuses.end(lane, Status.INVALID);
    } else if (declaredMaxDelay != null && !(delay <= tile.get(declaredMaxDelay, lane))) {
      rows.statuses.end(lane, Status.HISTORY_LIMIT);
    }
  }

  /**
   * Moves a lag to the piece after the last discontinuity with {@code time + shift <= limit}, and
   * returns whether it moved.
   */
  private boolean follow(Follower follower, int lane, double shift, double limit) {
    Discontinuities list = jumps[lane];
    long piece = follower.piece[lane];
    int order = ModeLocker.NO_JUMP;
    double amplitude = 0;
    while (piece < list.count() && list.time(piece) + shift <= limit) {
      amplitude += list.amplitude(piece);
      order = Math.min(order, list.order(piece++));
    }
    while (piece > list.minCount() && list.time(piece - 1) + shift > limit) {
      order = Math.min(order, list.order(--piece));
      amplitude += list.amplitude(piece);
    }
    if (piece == follower.piece[lane]) {
      return false;
    }
    long lowerPiece = Math.min(piece, follower.piece[lane]);
    long upperPiece = Math.max(piece, follower.piece[lane]);
    follower.piece[lane] = piece;
    enter(follower, lane);
    if (follower.lag.affectsDerivatives) {
      passOn(follower.lag, lane, order, amplitude, lowerPiece, upperPiece);
    }
    return true;
  }

  /**
   * Propagates the discontinuities from {@code first} up to {@code end}, which a lag has just
   * crossed. The more are pending, the more of the small and the high-order ones are left to step
   * size control, since they would multiply without bound.
   */
  private void passOn(Lag lag, int lane, int order, double amplitude, long first, long end) {
    Discontinuities list = jumps[lane];
    long ahead = list.count() - end;
    double crowding = (double) ahead / MAX_NEUTRAL_JUMPS;
    double negligible =
        Math.max(NEGLIGIBLE * tile.get(rows.rtol, lane), CROWDED * crowding * crowding);
    // The Dirac impulse of a jump in a state is ignored, so at worst the first derivative jumps.
    int passed = lag.isNeutral() ? Math.max(1, order) : order + 1;
    lowestOrder = Math.min(lowestOrder, passed);
    double scaled = lag.isNeutral() ? amplitude * gain.at(lag, lane) : 0;
    boolean affordable = ahead * followers.length <= MAX_PENDING_STOPS;
    // The list holds the jumps of all states, so most may be none of this lag's.
    if (scaled > negligible
        && (passed <= 1 || affordable)
        && (ahead < MIN_JUMPS_TO_VERIFY
            || past.derivativeJumps(lag, lane, list.time(first), list.after(end - 1)))) {
      keep(lane, passed, scaled);
      if (ahead > MAX_NEUTRAL_JUMPS) {
        rows.statuses.end(lane, Status.TOO_MANY_JUMPS);
      }
    } else if (passesOn && (order == 0 || affordable)) {
      keep(lane, order + 1, amplitude);
    }
  }

  private void enter(Follower follower, int lane) {
    long piece = follower.piece[lane];
    double last = Math.nextDown(jumps[lane].time(piece));
    past.confine(follower.lag, lane, jumps[lane].after(piece - 1), last, piece == 0);
  }

  private Varying function(Follower follower, EventFunction.Registry eventFunctions) {
    Expr size = Variable.TIME.abs().max(Variable.TIME.minus(rows.from));
    Expr allowance = size.times(rows.rtol).times(OVERSHOOT).plus(rows.resolution(Variable.TIME));
    Expr lead = follower.lag.requestedTime.minus(Variable.TIME);
    return new Varying(
        follower,
        eventFunctions.add(follower.lag.time, EventFunction.Kind.SWITCH),
        eventFunctions.add(lead.minus(allowance), EventFunction.Kind.SWITCH),
        declaredMaxDelay == null
            ? null
            : eventFunctions.add(
                lead.negated().minus(declaredMaxDelay.times(1.0001)), EventFunction.Kind.SWITCH));
  }

  private static int affordableOrder(int wanted, int delays) {
    int order = wanted;
    while (order > 1 && sums(delays, order) > MAX_SUMS) {
      order--;
    }
    return order;
  }

  /** Returns how many sums of at most {@code terms} delays there are, the empty one included. */
  private static double sums(int delays, int terms) {
    double sums = 1;
    for (int term = 1; term <= terms; term++) {
      sums = sums * (delays + term) / term;
    }
    return sums;
  }
}
