package lagwise.solver.internal.events;

import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Handles a lane at a stop: lags pass breakpoints, switches flip and events fire. Each may trigger
 * the others, so this iterates until nothing changes, and then finds the next stop.
 */
public final class StopHandler {
  private final Tile tile;
  private final Rows rows;
  private final Breakpoints breakpoints;
  private final Switches switches;
  private final Events events;
  private final EventFunctions watches;
  private final Hoister hoister;
  private final History past;
  private final RhsEvaluator slopes;
  private final long mostRounds;

  /**
   * Each lane's next stop that needs handling, unlike a precomputed breakpoint, on which a step
   * need only end.
   */
  private final double[] firmStops;

  public StopHandler(
      Rows rows,
      Hoister hoister,
      History past,
      RhsEvaluator slopes,
      Breakpoints breakpoints,
      Switches switches,
      Events events,
      EventFunctions watches) {
    this.breakpoints = breakpoints;
    this.switches = switches;
    this.events = events;
    this.watches = watches;
    this.hoister = hoister;
    this.past = past;
    this.slopes = slopes;
    tile = rows.tile;
    this.rows = rows;
    firmStops = new double[tile.lanes];
    mostRounds = (events.count() + 1L) * (switches.count() + past.lags().size() + 20);
  }

  /** Handles the start of a member that has just been loaded. */
  public void begin(int lane, MemberStore store, int member) {
    switches.begin(lane);
    events.begin(lane);
    watches.begin(lane);
    breakpoints.begin(lane, past.begin(lane));
    settle(lane, store, member, true);
  }

  /**
   * Handles a lane that has advanced, if it is at a stop or its step was cut. Returns whether
   * anything but a precomputed breakpoint was there.
   */
  public boolean arrive(int lane, MemberStore store, int member, boolean cut) {
    double time = tile.get(rows.time, lane);
    if (cut) {
      past.cutBack(lane);
    } else if (time != tile.get(rows.stop, lane)) {
      return false;
    } else if (time < firmStops[lane]) {
      past.markBreakpoint(lane);
      setStop(lane);
      return false;
    }
    settle(lane, store, member, cut);
    return true;
  }

  /**
   * The right-hand side is evaluated anew if it jumps, or if the step was cut and its last stage is
   * stale.
   */
  private void settle(int lane, MemberStore store, int member, boolean slopeIsStale) {
    past.markBreakpoint(lane);
    long round = 0;
    while (!rows.endings.has(lane) && (modesMove(lane) || eventFires(lane, store, member))) {
      if (++round > mostRounds) {
        rows.endings.end(lane, Status.CHATTER);
      }
    }
    events.clearDue();
    boolean slopeJumps = findStop(lane);
    if (tile.get(rows.time, lane) >= tile.get(rows.until, lane)) {
      rows.endings.end(lane, Status.OK);
    } else if ((slopeIsStale || slopeJumps) && !rows.endings.has(lane)) {
      if (areForeseeable()) {
        slopes.restart(lane);
      } else {
        slopes.restartWithNoise(lane);
      }
    }
  }

  /** Returns whether arriving can change the states. */
  public boolean hasEvents() {
    return events.count() > 0;
  }

  /** Returns whether nothing but the breakpoints of constant delays can stop a lane. */
  public boolean areForeseeable() {
    return events.count() == 0 && switches.count() == 0 && watches.isEmpty();
  }

  /**
   * Passes such a lane's breakpoints without touching its states, and returns whether its
   * derivative jumps.
   */
  public boolean passBreakpoints(int lane) {
    while (breakpoints.followConstant(lane)) {}
    return findStop(lane);
  }

  /** Sets a handled lane's next stop, and returns whether its derivative has just jumped. */
  private boolean findStop(int lane) {
    double until = tile.get(rows.until, lane);
    double stop =
        Math.min(breakpoints.next(lane), Math.min(switches.next(lane), events.next(lane)));
    firmStops[lane] = stop + rows.slack(until) < until ? stop : until;
    setStop(lane);
    return breakpoints.takeLowestOrder() <= 1;
  }

  private void setStop(int lane) {
    double echo = breakpoints.nextEcho(lane);
    double firm = firmStops[lane];
    tile.set(rows.stop, lane, echo + rows.slack(firm) < firm ? echo : firm);
  }

  private boolean modesMove(int lane) {
    boolean moved = switches.updateTimed(lane) || breakpoints.followConstant(lane);
    if (!moved && !watches.isEmpty()) {
      watches.lookAtPresent(lane);
      moved = breakpoints.followVarying(lane) || switches.updateWatched(lane);
    }
    if (moved && (switches.count() > 0 || hoister.hasModes())) {
      hoister.modesChanged(lane);
      switches.forgetTimes(lane);
    }
    return moved;
  }

  private boolean eventFires(int lane, MemberStore store, int member) {
    int event = events.fireNext(lane);
    if (event >= 0 && events.isReported(event)) {
      store.fired(member, event, tile.get(rows.time, lane));
      switches.forgetTimes(lane);
    }
    return event >= 0;
  }
}
