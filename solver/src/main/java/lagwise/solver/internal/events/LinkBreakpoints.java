package lagwise.solver.internal.events;

import java.util.Arrays;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Links;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Discontinuity tracking through a network's links. A step ends wherever a link meets a jump of its
 * own state. What arrives there is not passed on again, since the breakpoints would multiply.
 */
final class LinkBreakpoints {
  /**
   * Up to this many delays, steps also end where they meet a jump of the first derivative. That
   * takes a step for each delay, so more are left to step size control.
   */
  private static final int MAX_DELAYS_WITH_KINKS = 256;

  /** The state of such a jump of the first derivative. */
  private static final int ALL_STATES = -1;

  /** One lane's discontinuities, each with its time, its state and the next link that it meets. */
  private static final class Pending {
    double[] times = new double[8];
    int[] states = new int[times.length];
    int[] nextLinks = new int[times.length];
    int size;

    void add(double time, int state, int nextLink) {
      if (size == times.length) {
        times = Arrays.copyOf(times, 2 * size);
        states = Arrays.copyOf(states, 2 * size);
        nextLinks = Arrays.copyOf(nextLinks, 2 * size);
      }
      times[size] = time;
      states[size] = state;
      nextLinks[size++] = nextLink;
    }
  }

  private final Tile tile;
  private final Rows rows;
  private final History past;
  private final Links links;
  private final Breakpoints breakpoints;
  private final Pending[] lanes;
  private final int[] recorded;

  /** The recorded states' limits from the left, at the stop that is being handled. */
  private final double[] leftLimits;

  LinkBreakpoints(Rows rows, History past, Links links, Breakpoints breakpoints) {
    tile = rows.tile;
    this.rows = rows;
    this.past = past;
    this.links = links;
    this.breakpoints = breakpoints;
    lanes = new Pending[tile.lanes];
    Arrays.setAll(lanes, lane -> new Pending());
    recorded = rows.equations.recorded.stream().mapToInt(Integer::intValue).toArray();
    leftLimits = new double[recorded.length];
  }

  void begin(int lane) {
    lanes[lane].size = 0;
    for (int i = 0; i < recorded.length; i++) {
      leftLimits[i] = past.historyAtStart(recorded[i], lane);
    }
    double[] delays = links.of(lane).delays;
    breakpoints.check(lane, delays[0]);
    breakpoints.check(lane, delays[delays.length - 1]);
  }

  void beforeEvents(int lane) {
    for (int i = 0; i < recorded.length; i++) {
      leftLimits[i] = tile.get(rows.state, rows.index(recorded[i]), lane);
    }
  }

  /** Notes what has jumped at this stop, and returns whether a link meets a discontinuity here. */
  boolean afterEvents(int lane, boolean derivativeJumps) {
    Pending pending = lanes[lane];
    double time = tile.get(rows.time, lane);
    for (int i = 0; i < recorded.length; i++) {
      if (leftLimits[i] != tile.get(rows.state, rows.index(recorded[i]), lane)) {
        pending.add(time, recorded[i], 0);
      }
    }
    if (derivativeJumps && landsOnKinks(lane)) {
      pending.add(time, ALL_STATES, 0);
    }
    return pass(pending, links.of(lane), time + rows.resolution(time));
  }

  /** Returns when a link next meets a discontinuity. */
  double next(int lane) {
    Pending pending = lanes[lane];
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < pending.size; i++) {
      next = Math.min(next, pending.times[i] + links.of(lane).delays[pending.nextLinks[i]]);
    }
    return next;
  }

  /** Across kinks a method has order 2, so a tight tolerance takes more steps than landing does. */
  private boolean landsOnKinks(int lane) {
    double stepsAcross = rows.fixedStep ? 0 : 0.25 / Math.sqrt(tile.get(rows.rtol, lane));
    return rows.equations.network.delayCount() <= Math.max(MAX_DELAYS_WITH_KINKS, stepsAcross);
  }

  private static boolean pass(Pending pending, Links.Sorted sorted, double now) {
    boolean met = false;
    int count = pending.size;
    pending.size = 0;
    for (int i = 0; i < count; i++) {
      int state = pending.states[i];
      for (int link = pending.nextLinks[i]; link < sorted.delays.length; link++) {
        if (state == ALL_STATES || state == sorted.states[link]) {
          if (pending.times[i] + sorted.delays[link] > now) {
            pending.add(pending.times[i], state, link);
            break;
          }
          met = true;
        }
      }
    }
    return met;
  }
}
