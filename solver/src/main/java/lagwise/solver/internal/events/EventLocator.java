package lagwise.solver.internal.events;

import lagwise.solver.Status;
import lagwise.solver.internal.method.DenseOutput;
import lagwise.solver.internal.tile.LaneStatuses;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;

/**
 * Event location on the dense output: cuts a step at the first point where an event function leaves
 * its range (Shampine and Thompson, Computers and Mathematics with Applications 39, 2000, 43-54).
 */
public final class EventLocator {
  /** Crossings closer together than this fraction of the elapsed time count towards chatter. */
  private static final double MOMENT = 1e-9;

  private static final int CHATTER_REVERSALS = 3;
  private static final int CHATTER_EXITS = 100;

  private final Tile tile;
  private final Rows rows;
  private final EventFunctions watches;
  private final EventInterpolant curve;
  private final CrossingEvents crossings;
  private final DenseOutput interpolant;
  private final StepState steps;
  private final LaneStatuses endings;
  private final double[] exits;
  private final int[] directions;
  private final boolean[] passes;
  private final double[] extents;
  private int mayPeak;

  public EventLocator(
      Rows rows,
      StepState steps,
      DenseOutput interpolant,
      EventFunctions watches,
      CrossingEvents crossings) {
    tile = rows.tile;
    this.rows = rows;
    this.watches = watches;
    curve = new EventInterpolant(rows, watches);
    extents = new double[tile.lanes];
    this.crossings = crossings;
    this.interpolant = interpolant;
    this.steps = steps;
    exits = new double[watches.all.length];
    directions = new int[exits.length];
    passes = new boolean[exits.length];
    endings = rows.endings;
  }

  /**
   * Searches these lanes' accepted steps for crossings, and returns the lanes whose step is cut.
   */
  public int locate(int lanes) {
    if (watches.isEmpty()) {
      return 0;
    }
    long flags = watches.scan(lanes);
    mayPeak = Lanes.secondFlag(flags) & lanes;
    int cut = 0;
    for (int rest = Lanes.firstFlag(flags) & lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      extents[lane] = firstExit(lane);
      cut |= Double.isNaN(extents[lane]) ? 0 : Lanes.of(lane);
    }
    return cut;
  }

  /** Returns the lanes in which a measure's function may have a new maximum. */
  public int mayPeak() {
    return mayPeak;
  }

  /** Returns the position at which a step that ends early does so. */
  public double extent(int lane) {
    return extents[lane];
  }

  /** Returns the position at which the step now ends, or NaN if nothing happened in it. */
  private double firstExit(int lane) {
    double first = Double.POSITIVE_INFINITY;
    for (int index = 0; index < exits.length; index++) {
      passes[index] = false;
      crossings.takeSide(watches.all[index], index, lane, curve);
      double upward = exit(index, lane, 1);
      double downward = exit(index, lane, -1);
      exits[index] = Math.min(upward, downward);
      directions[index] = upward < downward ? 1 : -1;
      first = Math.min(first, exits[index]);
    }
    if (first > 1) {
      passHarmlessCrossings(lane);
      return Double.NaN;
    }
    double time = rows.timeAt(first, lane);
    double same = first + rows.slack(time) * tile.get(rows.inverseStep, lane);
    // The step ends at the last of the exits that coincide, so that all of them have happened.
    double last = first;
    for (double exit : exits) {
      last = exit <= same ? Math.max(last, exit) : last;
    }
    watches.look(lane, last);
    tile.set(rows.end, lane, tile.get(rows.pointTime, lane));
    for (int index = 0; index < exits.length; index++) {
      EventFunction watch = watches.all[index];
      // Rounding may leave a value just short of its level, and it then exits in the next step.
      if (exits[index] == last || (exits[index] < last && !watch.isInRange(lane))) {
        noteExit(watch, lane, directions[index]);
      }
    }
    return last;
  }

  /** Makes a step's result the state at its new end, once nothing needs the whole step any more. */
  public void cutShort(int lanes) {
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      tile.set(interpolant.position, lane, extents[lane]);
      interpolant.fitAll(Lanes.of(lane));
      interpolant.evaluate(Lanes.of(lane));
      tile.copy(rows.point, rows.next, lane);
    }
  }

  /** Returns the position at which a value leaves its range upward, or with sign -1 downward. */
  private double exit(int index, int lane, int sign) {
    EventFunction watch = watches.all[index];
    double level = sign > 0 ? tile.get(watch.high, lane) : Math.nextUp(-tile.get(watch.low, lane));
    if (!watch.kind.endsStep() || !(level < Double.POSITIVE_INFINITY)) {
      return Double.POSITIVE_INFINITY;
    }
    curve.follow(index, lane, sign, 1);
    if (crossings.isHarmless(watch, sign) && curve.clearlyRisesPast(level)) {
      passes[index] = true;
      return Double.POSITIVE_INFINITY;
    }
    return curve.firstReach(level);
  }

  /**
   * Records the crossings that fire nothing. If the step is cut, the stop handler finds them
   * instead.
   */
  private void passHarmlessCrossings(int lane) {
    for (int index = 0; index < passes.length; index++) {
      if (passes[index]) {
        EventFunction watch = watches.all[index];
        crossings.pass(watch, lane, tile.get(watch.samples[EventFunction.SAMPLES - 1], lane));
      }
    }
  }

  private void noteExit(EventFunction watch, int lane, int direction) {
    double time = tile.get(rows.end, lane);
    double elapsed = Math.max(time - tile.get(rows.from, lane), tile.get(rows.step, lane));
    double moment = Math.max(MOMENT * elapsed, 4 * rows.slack(time));
    double gap = time - watch.lastExit[lane];
    boolean event = watch.kind == EventFunction.Kind.EVENT;
    boolean reverses =
        watch.kind == EventFunction.Kind.SWITCH && direction != watch.lastDirection[lane];
    int weight = event || reverses ? CHATTER_EXITS / CHATTER_REVERSALS + 1 : 1;
    watch.quickExits[lane] = gap > moment ? 0 : watch.quickExits[lane] + weight;
    watch.lastExit[lane] = time;
    watch.lastDirection[lane] = direction;
    if (watch.quickExits[lane] >= CHATTER_EXITS) {
      endings.end(lane, Status.CHATTER);
    }
    if (event || gap <= moment) {
      // Events that crowd together must not hide between the samples of a long step. And a step far
      // beyond stability, of a state below its atol, crosses zero at once however often it is cut.
      steps.limitNextStep(lane, 4 * Math.max(gap, moment));
    }
  }
}
