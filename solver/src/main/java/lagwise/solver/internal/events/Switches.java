package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.List;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.rhs.ModeLocker;
import lagwise.solver.internal.rhs.SwitchRegions;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Updates each switch's mode. The switching times are computed in advance if they depend on time
 * alone, and otherwise located as events.
 */
public final class Switches {
  private record Watched(ModeLocker.Switch definition, EventFunction function) {}

  private final Tile tile;
  private final Rows rows;
  private final Breakpoints breakpoints;
  private final ModeLocker.Switch[] all;
  private final Watched[] watched;
  private final TimeSwitch[] timed;

  public Switches(
      Rows rows, Binder binder, EventFunction.Registry eventFunctions, Breakpoints breakpoints) {
    tile = rows.tile;
    this.rows = rows;
    this.breakpoints = breakpoints;
    all = binder.modeLocker.switches().toArray(new ModeLocker.Switch[0]);
    List<Watched> onState = new ArrayList<>();
    List<TimeSwitch> onTime = new ArrayList<>();
    for (ModeLocker.Switch one : all) {
      if (binder.dependsOnTimeAlone(one.value())) {
        onTime.add(TimeSwitch.of(one, rows));
      } else {
        EventFunction.Kind kind = one.bends() ? EventFunction.Kind.BEND : EventFunction.Kind.SWITCH;
        onState.add(new Watched(one, eventFunctions.add(one.value(), kind)));
      }
    }
    watched = onState.toArray(new Watched[0]);
    timed = onTime.toArray(new TimeSwitch[0]);
  }

  int count() {
    return all.length;
  }

  void begin(int lane) {
    for (ModeLocker.Switch one : all) {
      tile.set(one.mode(), lane, 0);
    }
    forgetTimes(lane);
  }

  /** Drops the precomputed switching times, because a parameter or a mode has changed. */
  void forgetTimes(int lane) {
    for (TimeSwitch one : timed) {
      one.forget(lane);
    }
  }

  /** Sets the modes that depend on time alone, and returns whether any changed. */
  boolean updateTimed(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.resolution(time);
    boolean changed = false;
    for (TimeSwitch one : timed) {
      changed |= set(one.definition, lane, one.regionAt(lane, now));
    }
    return changed;
  }

  /** Does the same for the others, whose event functions are up to date. */
  boolean updateWatched(int lane) {
    boolean changed = false;
    for (Watched one : watched) {
      SwitchRegions regions = one.definition.regions();
      changed |= set(one.definition, lane, regions.regionOf(one.function.value(lane)));
      double region = tile.get(one.definition.mode(), lane);
      one.function.bound(lane, regions.startOf(region), regions.startOf(region + 1));
    }
    return changed;
  }

  /** Returns the next time at which a mode is known to change. */
  double next(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.resolution(time);
    double next = Double.POSITIVE_INFINITY;
    for (TimeSwitch one : timed) {
      double change = one.nextChange(lane, now);
      next = change < next ? Math.max(change, now) : next;
    }
    return next;
  }

  private boolean set(ModeLocker.Switch one, int lane, double region) {
    if (Double.compare(region, tile.get(one.mode(), lane)) == 0) {
      return false;
    }
    tile.set(one.mode(), lane, region);
    breakpoints.note(lane, one.order());
    return true;
  }
}
