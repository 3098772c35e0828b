package lagwise.solver.internal.step;

import lagwise.solver.Status;

/**
 * Brings a lane to rest at a time where something happens: lags pass jumps, switches flip and
 * events fire, each of which may set off the others. Then it finds the lane's next stop.
 */
final class Arrivals {
  private final Tile tile;
  private final Rows rows;
  private final Parts parts;
  private final Breakpoints breakpoints;
  private final Switches switches;
  private final Events events;
  private final Watches watches;
  private final Stages stages;
  private final long mostRounds;

  /** Each lane's next stop that is more than an echo. */
  private final double[] firmStops;

  Arrivals(
      Parts parts,
      Breakpoints breakpoints,
      Switches switches,
      Events events,
      Watches watches,
      Stages stages) {
    this.parts = parts;
    this.breakpoints = breakpoints;
    this.switches = switches;
    this.events = events;
    this.watches = watches;
    this.stages = stages;
    tile = parts.tile;
    rows = parts.rows;
    firmStops = new double[tile.lanes];
    mostRounds = (events.count() + 1L) * (switches.count() + parts.binder.lags().size() + 20);
  }

  /** Settles a member that has just been loaded. */
  void begin(int lane, Ledger ledger, int member) {
    switches.begin(lane);
    events.begin(lane);
    for (Lag lag : parts.lags) {
      tile.set(lag.before, lane, 1);
    }
    parts.hoister.parametersChanged(lane);
    breakpoints.begin(lane, parts.history.begin(lane));
    arrive(lane, ledger, member, true);
  }

  /**
   * Settles a lane at its present time.
   *
   * @param slopeIsStale whether its first slope must be computed anew even if nothing jumps
   */
  void arrive(int lane, Ledger ledger, int member, boolean slopeIsStale) {
    parts.overlap.reset(lane);
    long round = 0;
    while (!parts.verdicts.has(lane) && (modesMove(lane) || eventFires(lane, ledger, member))) {
      if (++round > mostRounds) {
        parts.verdicts.end(lane, Status.CHATTER);
      }
    }
    events.clearDue();
    boolean slopeJumps = findStop(lane);
    if (tile.get(rows.time, lane) >= tile.get(rows.until, lane)) {
      parts.verdicts.end(lane, Status.OK);
    } else if ((slopeIsStale || slopeJumps) && !parts.verdicts.has(lane)) {
      stages.restart(lane);
      parts.overlap.reset(lane);
    }
  }

  /** If a lane's stop is a mere echo, sets the next one and returns true. */
  boolean passEcho(int lane) {
    if (tile.get(rows.time, lane) >= firmStops[lane]) {
      return false;
    }
    parts.overlap.reset(lane);
    setStop(lane);
    return true;
  }

  /** Returns whether nothing but the breakpoints of constant delays can stop a lane. */
  boolean areForeseeable() {
    return events.count() == 0 && switches.count() == 0 && watches.isEmpty();
  }

  /** Settles such a lane without touching its states, and returns whether its slope jumps. */
  boolean passBreakpoints(int lane) {
    while (breakpoints.followConstant(lane)) {}
    return findStop(lane);
  }

  /** Sets a settled lane's next stop, and returns whether its slope has just jumped. */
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
    if (moved && (switches.count() > 0 || parts.hoister.hasModes())) {
      parts.hoister.modesChanged(lane);
      switches.forgetTimes(lane);
      parts.lookups.forget(lane);
    }
    return moved;
  }

  private boolean eventFires(int lane, Ledger ledger, int member) {
    int event = events.fireNext(lane);
    if (event >= 0) {
      ledger.fired(member, event, tile.get(rows.time, lane));
      switches.forgetTimes(lane);
      parts.lookups.forget(lane);
      parts.overlap.reset(lane);
    }
    return event >= 0;
  }
}
