package lagwise.solver.internal.events;

import lagwise.solver.Status;
import lagwise.solver.internal.method.DenseOutput;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Event location on the dense output: cuts a step at the first point where an event function leaves
 * its range (Shampine and Thompson, Computers and Mathematics with Applications 39, 2000, 43-54).
 */
public final class EventLocator {
  /** Crossings closer together than this fraction of the elapsed time count towards chatter. */
  private static final double MOMENT = 1e-9;

  /** A root this soon after the first, as a fraction of the step, may still coincide with it. */
  private static final double PRUNING_MARGIN = 1e-9;

  private static final int CHATTER_REVERSALS = 3;
  private static final int CHATTER_EXITS = 100;

  private final Tile tile;
  private final Rows rows;
  private final EventFunctions eventFunctions;
  private final EventInterpolant interpolant;
  private final CrossingEvents crossings;
  private final DenseOutput denseOutput;
  private final double[] exits;
  private final int[] directions;
  private final boolean[] passes;

  /**
   * Where a function that is monotonic in the step exits, by linear interpolation, until its root
   * is found.
   */
  private final double[] estimates;

  private final int[] monotonicDirections;

  private final double[] extents;
  private int mayPeak;

  public EventLocator(
      Rows rows, DenseOutput denseOutput, EventFunctions eventFunctions, CrossingEvents crossings) {
    tile = rows.tile;
    this.rows = rows;
    this.eventFunctions = eventFunctions;
    interpolant = new EventInterpolant(rows, eventFunctions);
    extents = new double[tile.lanes];
    this.crossings = crossings;
    this.denseOutput = denseOutput;
    exits = new double[eventFunctions.all.length];
    directions = new int[exits.length];
    passes = new boolean[exits.length];
    estimates = new double[exits.length];
    monotonicDirections = new int[exits.length];
  }

  /** Searches these lanes' accepted steps for crossings, and returns the lanes that are cut. */
  public int locate(int lanes) {
    if (eventFunctions.isEmpty()) {
      return 0;
    }
    long flags = eventFunctions.scan(lanes);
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
      estimates[index] = Double.POSITIVE_INFINITY;
      crossings.takeSide(eventFunctions.all[index], index, lane, interpolant);
      double upward = exit(index, lane, 1);
      double downward = exit(index, lane, -1);
      exits[index] = Math.min(upward, downward);
      directions[index] = upward < downward ? 1 : -1;
      first = Math.min(first, exits[index]);
    }
    first = findMonotonicExits(lane, first);
    if (first > 1) {
      skipInactiveCrossings(lane);
      return Double.NaN;
    }
    double time = rows.timeAt(first, lane);
    double same = first + rows.resolution(time) * tile.get(rows.inverseStep, lane);
    // The step ends at the last of the exits that coincide, so that all of them have happened.
    double last = first;
    for (double exit : exits) {
      last = exit <= same ? Math.max(last, exit) : last;
    }
    eventFunctions.evaluateAt(lane, last);
    tile.set(rows.end, lane, tile.get(rows.pointTime, lane));
    for (int index = 0; index < exits.length; index++) {
      EventFunction function = eventFunctions.all[index];
      // Rounding may leave a value just short of its level, and it then exits in the next step.
      if (exits[index] == last || (exits[index] < last && !function.isInRange(lane))) {
        noteExit(function, lane, directions[index]);
      }
    }
    return last;
  }

  /** Makes a step's result the state at its new end, once nothing needs the whole step any more. */
  public void cutShort(int lanes) {
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      tile.set(denseOutput.position, lane, extents[lane]);
      denseOutput.fitAll(Lanes.of(lane));
      denseOutput.evaluate(Lanes.of(lane));
      tile.copy(rows.point, rows.next, lane);
    }
  }

  /** Returns the position at which a value leaves its range upward, or with sign -1 downward. */
  private double exit(int index, int lane, int sign) {
    EventFunction function = eventFunctions.all[index];
    double level = level(function, lane, sign);
    if (!function.kind.endsStep() || !(level < Double.POSITIVE_INFINITY)) {
      return Double.POSITIVE_INFINITY;
    }
    interpolant.follow(index, lane, sign, 1);
    if (!interpolant.clearlyRisesPast(level)) {
      return interpolant.firstReach(level);
    }
    if (crossings.isInactive(function, sign)) {
      passes[index] = true;
    } else {
      estimates[index] = interpolant.estimate(level);
      monotonicDirections[index] = sign;
    }
    return Double.POSITIVE_INFINITY;
  }

  private double level(EventFunction function, int lane, int sign) {
    return sign > 0 ? tile.get(function.high, lane) : Math.nextUp(-tile.get(function.low, lane));
  }

  /**
   * Finds the roots of the monotonic functions that may exit first, and returns the first of all
   * exits. Each iterate of a root evaluates every function, so finding all would be quadratic.
   */
  private double findMonotonicExits(int lane, double firstOfOthers) {
    double first = firstOfOthers;
    boolean isPruned = first > 1;
    for (int next = earliestEstimate(); next >= 0; next = earliestEstimate()) {
      if (isPruned) {
        int sign = monotonicDirections[next];
        estimates[next] = Double.POSITIVE_INFINITY;
        interpolant.follow(next, lane, sign, 1);
        double exit = interpolant.firstReach(level(eventFunctions.all[next], lane, sign));
        if (exit < exits[next]) {
          exits[next] = exit;
          directions[next] = sign;
        }
        isPruned = exit >= first;
        first = Math.min(first, exit);
      } else {
        pruneAfter(lane, first);
        isPruned = true;
      }
    }
    return first;
  }

  private int earliestEstimate() {
    int earliest = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int index = 0; index < estimates.length; index++) {
      if (estimates[index] < least) {
        earliest = index;
        least = estimates[index];
      }
    }
    return earliest;
  }

  /** Drops the monotonic functions that have not exited by a position, or a little after it. */
  private void pruneAfter(int lane, double position) {
    double margin =
        4 * rows.resolution(tile.get(rows.end, lane)) * tile.get(rows.inverseStep, lane);
    eventFunctions.evaluateAt(lane, Math.min(1, position + margin + PRUNING_MARGIN));
    for (int index = 0; index < estimates.length; index++) {
      if (eventFunctions.all[index].isInRange(lane)) {
        estimates[index] = Double.POSITIVE_INFINITY;
      }
    }
  }

  /** Records the crossings that fire nothing. In a cut step the stop handler finds them instead. */
  private void skipInactiveCrossings(int lane) {
    for (int index = 0; index < passes.length; index++) {
      if (passes[index]) {
        EventFunction function = eventFunctions.all[index];
        crossings.pass(function, lane, tile.get(function.samples[EventFunction.SAMPLES - 1], lane));
      }
    }
  }

  private void noteExit(EventFunction function, int lane, int direction) {
    double time = tile.get(rows.end, lane);
    double elapsed = Math.max(time - tile.get(rows.from, lane), tile.get(rows.step, lane));
    double moment = Math.max(MOMENT * elapsed, 4 * rows.resolution(time));
    double gap = time - function.lastExit[lane];
    boolean event = function.kind == EventFunction.Kind.EVENT;
    boolean reverses =
        function.kind == EventFunction.Kind.SWITCH && direction != function.lastDirection[lane];
    int weight = event || reverses ? CHATTER_EXITS / CHATTER_REVERSALS + 1 : 1;
    function.quickExits[lane] = gap > moment ? 0 : function.quickExits[lane] + weight;
    function.lastExit[lane] = time;
    function.lastDirection[lane] = direction;
    if (function.quickExits[lane] >= CHATTER_EXITS) {
      rows.statuses.end(lane, Status.CHATTER);
    }
    if (event || gap <= moment) {
      // Events that crowd together must not hide between the samples of a long step. And a step far
      // beyond stability, of a state below its atol, crosses zero at once however often it is cut.
      rows.steps.limitNextStep(lane, 4 * Math.max(gap, moment));
    }
  }
}
