package lagwise.solver.internal.step;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.Variable;

/** Follows the largest value of some expressions, and when others first reach zero. */
final class Peaks {
  /**
   * A watched expression, with its largest value so far and the time of that or of reaching zero.
   */
  private record Tracker(Watch watch, int index, boolean first, Variable best, Variable time) {}

  private final Tile tile;
  private final Rows rows;
  private final Map<Expr, Variable> results = new HashMap<>();
  private final Tracker[] trackers;

  Peaks(Parts parts) {
    tile = parts.tile;
    rows = parts.rows;
    Map<List<Object>, Tracker> found = new LinkedHashMap<>();
    for (Expr node : Exprs.postOrder(parts.equations.measures)) {
      if (isPeak(node)) {
        Expr value = parts.binder.frozen(node.arguments().get(0));
        boolean first = node.is(Op.FIRST_TIME);
        Tracker tracker =
            found.computeIfAbsent(
                List.of(value, first), absent -> track(value, first, parts.watches));
        results.put(node, node.is(Op.PEAK) ? tracker.best : tracker.time);
      }
    }
    trackers = found.values().toArray(new Tracker[0]);
  }

  static boolean isPeak(Expr node) {
    return node.is(Op.PEAK) || node.is(Op.PEAK_TIME) || node.is(Op.FIRST_TIME);
  }

  /** Returns the row that holds each of these measures when a member ends. */
  Map<Expr, Variable> results() {
    return results;
  }

  void begin(int lane) {
    for (Tracker tracker : trackers) {
      keep(tracker, lane, Equations.OUT_OF_WINDOW, Double.NaN);
    }
  }

  /** Takes in a lane's step, up to the position at which it ends. */
  void follow(int lane, Curve curve, double extent) {
    for (Tracker tracker : trackers) {
      if (tile.get(tracker.watch.high, lane) < Double.POSITIVE_INFINITY) {
        curve.follow(tracker.index, lane, 1, extent);
        if (tracker.first) {
          followFirst(tracker, lane, curve);
        } else {
          followPeak(tracker, lane, curve);
        }
      }
    }
  }

  /** Takes in the state in which a lane ends, after any events there. */
  void finish(int lane, Watches watches) {
    if (trackers.length > 0) {
      watches.lookAtPresent(lane);
    }
    for (Tracker tracker : trackers) {
      offer(tracker, lane, tracker.watch.value(lane), tile.get(rows.time, lane));
      if (tile.get(tracker.best, lane) == Equations.OUT_OF_WINDOW) {
        tile.set(tracker.best, lane, Double.NaN);
      }
    }
  }

  private Tracker track(Expr value, boolean first, Watch.Registry watches) {
    int index = watches.all().size();
    return new Tracker(
        watches.add(value, first ? Watch.Kind.MEASURE : Watch.Kind.PEAK),
        index,
        first,
        tile.row(),
        tile.row());
  }

  private void followFirst(Tracker tracker, int lane, Curve curve) {
    double position = curve.sample(0) >= 0 ? 0 : curve.firstReach(0);
    if (position <= 1) {
      offer(tracker, lane, 0, timeAt(lane, position));
    }
  }

  private void followPeak(Tracker tracker, int lane, Curve curve) {
    for (int sample = 0; sample < Watch.SAMPLES; sample++) {
      double value = curve.sample(sample);
      double position = curve.position(sample);
      if (curve.mayPeakAbove(sample, tile.get(tracker.watch.high, lane))) {
        position = curve.peakNear(sample);
        value = curve.peakValue();
      }
      offer(tracker, lane, value, timeAt(lane, position));
    }
  }

  private void offer(Tracker tracker, int lane, double value, double time) {
    double needed = tile.get(tracker.watch.high, lane);
    if (value >= needed && needed < Double.POSITIVE_INFINITY) {
      keep(tracker, lane, value, time);
    } else if (Double.isNaN(value) && !tracker.first) {
      keep(tracker, lane, value, value);
    }
  }

  private void keep(Tracker tracker, int lane, double value, double time) {
    tile.set(tracker.best, lane, value);
    tile.set(tracker.time, lane, time);
    double needed = tracker.first ? (value >= 0 ? Double.NaN : 0) : Math.nextUp(value);
    tracker.watch.bound(
        lane, Double.NEGATIVE_INFINITY, Double.isNaN(needed) ? Double.POSITIVE_INFINITY : needed);
  }

  private double timeAt(int lane, double position) {
    double time = tile.get(rows.time, lane) + position * tile.get(rows.step, lane);
    return position == 1 ? tile.get(rows.end, lane) : time;
  }
}
