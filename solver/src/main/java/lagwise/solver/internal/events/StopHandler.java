package lagwise.solver.internal.events;

import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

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
  private final EventFunctions eventFunctions;
  private final History past;
  private final RhsEvaluator rhs;
  private final long maxRounds;
  private final @Nullable LinkBreakpoints links;

  /** Each lane's next stop that needs handling, which a precomputed breakpoint does not. */
  private final double[] mandatoryStops;

  public StopHandler(
      Rows rows,
      History past,
      RhsEvaluator rhs,
      Breakpoints breakpoints,
      Switches switches,
      Events events,
      EventFunctions eventFunctions) {
    this.breakpoints = breakpoints;
    this.switches = switches;
    this.events = events;
    this.eventFunctions = eventFunctions;
    this.past = past;
    this.rhs = rhs;
    tile = rows.tile;
    this.rows = rows;
    mandatoryStops = new double[tile.lanes];
    links =
        past.links().map(table -> new LinkBreakpoints(rows, past, table, breakpoints)).orElse(null);
    maxRounds = (events.count() + 1L) * (switches.count() + past.lags().size() + 20);
  }

  /** Handles the start of a member that has just been loaded. */
  public void begin(int lane, MemberStore store, int member) {
    switches.begin(lane);
    events.begin(lane);
    eventFunctions.begin(lane);
    breakpoints.begin(lane, past.begin(lane));
    if (links != null) {
      links.begin(lane);
    }
    resolveEvents(lane, store, member, true);
  }

  /**
   * Handles a lane that has advanced, if it is at a stop or its step was cut. Returns whether
   * anything but a precomputed breakpoint was there.
   */
  public boolean handleStop(int lane, MemberStore store, int member, boolean cut) {
    double time = tile.get(rows.time, lane);
    if (cut) {
      past.cutBack(lane);
    } else if (time != tile.get(rows.stop, lane)) {
      return false;
    } else if (time < mandatoryStops[lane]) {
      past.markBreakpoint(lane);
      setStop(lane);
      return false;
    }
    if (links != null) {
      links.beforeEvents(lane);
    }
    resolveEvents(lane, store, member, cut);
    return true;
  }

  /** The derivative is evaluated anew if it jumps, or is stale because the step was cut. */
  private void resolveEvents(int lane, MemberStore store, int member, boolean derivativeIsStale) {
    past.markBreakpoint(lane);
    long round = -events.queuedRounds(lane);
    while (!rows.statuses.has(lane) && (modesMove(lane) || eventFires(lane, store, member))) {
      if (++round > maxRounds) {
        rows.statuses.end(lane, Status.CHATTER);
      }
    }
    events.clearDue();
    boolean derivativeJumps = findStop(lane);
    if (tile.get(rows.time, lane) >= tile.get(rows.until, lane)) {
      rows.statuses.end(lane, Status.OK);
    } else if ((derivativeIsStale || derivativeJumps) && !rows.statuses.has(lane)) {
      if (arePredictable()) {
        rhs.restart(lane);
      } else {
        rhs.restartWithNoise(lane);
      }
    }
  }

  /** Returns whether arriving can change the states. */
  public boolean hasEvents() {
    return events.count() > 0;
  }

  /** Returns whether nothing but the breakpoints of constant delays can stop a lane. */
  public boolean arePredictable() {
    return events.count() == 0 && switches.count() == 0 && eventFunctions.isEmpty();
  }

  /** Passes such a lane's breakpoints, leaving its states. Returns whether its derivative jumps. */
  public boolean passBreakpoints(int lane) {
    while (breakpoints.followConstant(lane)) {}
    return findStop(lane);
  }

  /** Sets a handled lane's next stop, and returns whether its derivative has just jumped. */
  private boolean findStop(int lane) {
    double until = tile.get(rows.until, lane);
    double stop =
        Math.min(breakpoints.next(lane), Math.min(switches.next(lane), events.next(lane)));
    boolean derivativeJumps = breakpoints.takeLowestOrder() <= 1;
    if (links != null) {
      derivativeJumps |= links.afterEvents(lane, derivativeJumps);
      stop = Math.min(stop, links.next(lane));
    }
    mandatoryStops[lane] = stop + rows.resolution(until) < until ? stop : until;
    setStop(lane);
    return derivativeJumps;
  }

  private void setStop(int lane) {
    double propagatedTime = breakpoints.nextPropagated(lane);
    double mandatory = mandatoryStops[lane];
    boolean isEarlier = propagatedTime + rows.resolution(mandatory) < mandatory;
    tile.set(rows.stop, lane, isEarlier ? propagatedTime : mandatory);
  }

  private boolean modesMove(int lane) {
    boolean moved = switches.updateTimed(lane) || breakpoints.followConstant(lane);
    if (!moved && !eventFunctions.isEmpty()) {
      eventFunctions.evaluateAtPresent(lane);
      moved = breakpoints.followVarying(lane) || switches.updateWatched(lane);
    }
    if (moved && (switches.count() > 0 || rows.hoister.hasModes())) {
      rows.hoister.modesChanged(lane);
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
