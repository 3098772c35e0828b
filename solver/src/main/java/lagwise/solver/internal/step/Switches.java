package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;

/**
 * Keeps each switch's mode right: by foreseeing it if it depends on time alone, else by a watch.
 */
final class Switches {
  private record Watched(Freezer.Switch definition, Watch watch) {}

  private final Tile tile;
  private final Rows rows;
  private final Breakpoints breakpoints;
  private final Freezer.Switch[] all;
  private final Watched[] watched;
  private final TimeSwitch[] timed;

  Switches(Parts parts, Breakpoints breakpoints) {
    tile = parts.tile;
    rows = parts.rows;
    this.breakpoints = breakpoints;
    all = parts.binder.freezer.switches().toArray(new Freezer.Switch[0]);
    List<Watched> onState = new ArrayList<>();
    List<TimeSwitch> onTime = new ArrayList<>();
    for (Freezer.Switch one : all) {
      if (parts.binder.dependsOnTimeAlone(one.value())) {
        onTime.add(TimeSwitch.of(one, tile, rows, parts.hoister));
      } else {
        Watch.Kind kind = one.bends() ? Watch.Kind.BEND : Watch.Kind.SWITCH;
        onState.add(new Watched(one, parts.watches.add(one.value(), kind)));
      }
    }
    watched = onState.toArray(new Watched[0]);
    timed = onTime.toArray(new TimeSwitch[0]);
  }

  int count() {
    return all.length;
  }

  void begin(int lane) {
    for (Freezer.Switch one : all) {
      tile.set(one.mode(), lane, 0);
    }
    forgetTimes(lane);
  }

  /** Drops what was foreseen, because something that it rested on has changed. */
  void forgetTimes(int lane) {
    for (TimeSwitch one : timed) {
      one.forget(lane);
    }
  }

  /** Sets the modes that depend on time alone, and returns whether any changed. */
  boolean updateTimed(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.slack(time);
    boolean changed = false;
    for (TimeSwitch one : timed) {
      changed |= set(one.definition, lane, one.rungAt(lane, now));
    }
    return changed;
  }

  /** Does the same for the others, whose watches are up to date. */
  boolean updateWatched(int lane) {
    boolean changed = false;
    for (Watched one : watched) {
      Ladder ladder = one.definition.ladder();
      changed |= set(one.definition, lane, ladder.rungOf(one.watch.value(lane)));
      double rung = tile.get(one.definition.mode(), lane);
      one.watch.bound(lane, ladder.startOf(rung), ladder.startOf(rung + 1));
    }
    return changed;
  }

  /** Returns the next time at which a mode is known to change. */
  double next(int lane) {
    double time = tile.get(rows.time, lane);
    double now = time + rows.slack(time);
    double next = Double.POSITIVE_INFINITY;
    for (TimeSwitch one : timed) {
      double change = one.nextChange(lane, now);
      next = change < next ? Math.max(change, now) : next;
    }
    return next;
  }

  private boolean set(Freezer.Switch one, int lane, double rung) {
    if (Double.compare(rung, tile.get(one.mode(), lane)) == 0) {
      return false;
    }
    tile.set(one.mode(), lane, rung);
    breakpoints.note(lane, one.order());
    return true;
  }
}
