package lagwise.solver.internal.output;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.events.EventFunction;
import lagwise.solver.internal.events.EventFunctions;
import lagwise.solver.internal.events.EventInterpolant;
import lagwise.solver.internal.events.EventLocator;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Computes the measures {@code max}, {@code argmax}, {@code first} and {@code last}: the running
 * maximum of an expression on the dense output, or the first or last time at which it is zero or
 * more.
 */
public final class Peaks {
  /** The measures of one expression, its maximum so far, and the time of that or of its root. */
  public record Tracker(
      EventFunction function,
      int index,
      Op goal,
      Variable best,
      Variable time,
      List<Expr> measures) {}

  private final Tile tile;
  private final Rows rows;
  private final Tracker[] trackers;
  private final EventFunctions eventFunctions;
  private final EventLocator locator;
  private final EventInterpolant interpolant;

  public Peaks(
      Rows rows, List<Tracker> trackers, EventFunctions eventFunctions, EventLocator locator) {
    tile = rows.tile;
    this.rows = rows;
    this.trackers = trackers.toArray(new Tracker[0]);
    this.eventFunctions = eventFunctions;
    this.locator = locator;
    interpolant = new EventInterpolant(rows, eventFunctions);
  }

  /** Adds an event function for each expression whose peak or time the measures want. */
  public static List<Tracker> track(
      Rows rows, Binder binder, EventFunction.Registry eventFunctions) {
    Map<List<Object>, Tracker> found = new LinkedHashMap<>();
    for (Expr node : Exprs.postOrder(rows.equations.measures)) {
      if (Equations.isPeak(node)) {
        Expr value = binder.frozen(node.arguments().get(0));
        Op goal =
            node.is(Op.FIRST_TIME) ? Op.FIRST_TIME : node.is(Op.LAST_TIME) ? Op.LAST_TIME : Op.PEAK;
        found
            .computeIfAbsent(
                List.of(value, goal), absent -> track(rows.tile, value, goal, eventFunctions))
            .measures
            .add(node);
      }
    }
    return List.copyOf(found.values());
  }

  /** Returns the row that holds each of these measures when a member ends. */
  public Map<Expr, Variable> results() {
    Map<Expr, Variable> results = new HashMap<>();
    for (Tracker tracker : trackers) {
      tracker.measures.forEach(
          node -> results.put(node, node.is(Op.PEAK) ? tracker.best : tracker.time));
    }
    return results;
  }

  void begin(int lane) {
    for (Tracker tracker : trackers) {
      keep(tracker, lane, Equations.OUT_OF_WINDOW, Double.NaN);
    }
  }

  /** Examines the accepted steps, of which these are cut. */
  void follow(int cut) {
    for (int rest = locator.mayPeak() | cut; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      follow(lane, Lanes.has(cut, lane) ? locator.extent(lane) : 1);
    }
  }

  private void follow(int lane, double extent) {
    for (Tracker tracker : trackers) {
      if (tile.get(tracker.function.high, lane) < Double.POSITIVE_INFINITY) {
        interpolant.follow(tracker.index, lane, 1, extent);
        switch (tracker.goal) {
          case FIRST_TIME -> followFirst(tracker, lane);
          case LAST_TIME -> followLast(tracker, lane, extent);
          default -> followPeak(tracker, lane);
        }
      }
    }
  }

  /** Examines a lane's final state, after any events there. */
  void finish(int lane) {
    if (trackers.length > 0) {
      eventFunctions.evaluateAtPresent(lane);
    }
    for (Tracker tracker : trackers) {
      offer(tracker, lane, tracker.function.value(lane), tile.get(rows.time, lane));
      if (tile.get(tracker.best, lane) == Equations.OUT_OF_WINDOW) {
        tile.set(tracker.best, lane, Double.NaN);
      }
    }
  }

  private static Tracker track(
      Tile tile, Expr value, Op goal, EventFunction.Registry eventFunctions) {
    int index = eventFunctions.all().size();
    EventFunction.Kind kind =
        goal == Op.PEAK ? EventFunction.Kind.PEAK : EventFunction.Kind.MEASURE;
    EventFunction function = eventFunctions.add(value, kind);
    return new Tracker(function, index, goal, tile.row(), tile.row(), new ArrayList<>());
  }

  private void followFirst(Tracker tracker, int lane) {
    double position = interpolant.sample(0) >= 0 ? 0 : interpolant.firstReach(0);
    if (position <= 1) {
      offer(tracker, lane, 0, timeAt(lane, position));
    }
  }

  private void followLast(Tracker tracker, int lane, double extent) {
    interpolant.reverse();
    double back = interpolant.sample(0) >= 0 ? 0 : interpolant.firstReach(0);
    if (back <= extent) {
      offer(tracker, lane, 0, timeAt(lane, extent - back));
    }
  }

  private void followPeak(Tracker tracker, int lane) {
    for (int sample = 0; sample < EventFunction.SAMPLES; sample++) {
      double value = interpolant.sample(sample);
      double position = interpolant.position(sample);
      if (interpolant.mayPeakAbove(sample, tile.get(tracker.function.high, lane))) {
        position = interpolant.peakNear(sample);
        value = interpolant.peakValue();
      }
      offer(tracker, lane, value, timeAt(lane, position));
    }
  }

  private void offer(Tracker tracker, int lane, double value, double time) {
    double needed = tile.get(tracker.function.high, lane);
    if (value >= needed && needed < Double.POSITIVE_INFINITY) {
      keep(tracker, lane, value, time);
    } else if (Double.isNaN(value) && tracker.goal == Op.PEAK) {
      keep(tracker, lane, value, value);
    }
  }

  private void keep(Tracker tracker, int lane, double value, double time) {
    tile.set(tracker.best, lane, value);
    tile.set(tracker.time, lane, time);
    double needed =
        switch (tracker.goal) {
          case FIRST_TIME -> value >= 0 ? Double.NaN : 0;
          case LAST_TIME -> 0;
          default -> Math.nextUp(value);
        };
    tracker.function.bound(
        lane, Double.NEGATIVE_INFINITY, Double.isNaN(needed) ? Double.POSITIVE_INFINITY : needed);
  }

  private double timeAt(int lane, double position) {
    double time = tile.get(rows.time, lane) + position * tile.get(rows.step, lane);
    return position == 1 ? tile.get(rows.end, lane) : time;
  }
}
