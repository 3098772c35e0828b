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
    double time = tile.get(rows.time, lane);
    double until = tile.get(rows.until, lane);
    double stop =
        Math.min(breakpoints.next(lane), Math.min(switches.next(lane), events.next(lane)));
    tile.set(rows.stop, lane, stop + rows.slack(until) < until ? stop : until);
    boolean slopeJumps = breakpoints.takeLowestOrder() <= 1;
    if (time >= until) {
      parts.verdicts.end(lane, Status.OK);
    } else if ((slopeIsStale || slopeJumps) && !parts.verdicts.has(lane)) {
      stages.restart(lane);
      parts.overlap.reset(lane);
    }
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
