package lagwise.solver.internal.step;

import lagwise.solver.Status;

/** Ends a step at the first place where a watched value leaves its range. */
final class Locator {
  /** Exits closer together than this share of the elapsed time count as the same moment. */
  private static final double MOMENT = 1e-9;

  private static final int CHATTER_REVERSALS = 3;
  private static final int CHATTER_EXITS = 100;

  private final Tile tile;
  private final Rows rows;
  private final Watches watches;
  private final Curve curve;
  private final CrossingEvents crossings;
  private final Interpolant interpolant;
  private final StepControl control;
  private final Verdicts verdicts;
  private final double[] exits;
  private final int[] directions;
  private final boolean[] passes;

  Locator(
      Parts parts, Watches watches, Curve curve, CrossingEvents crossings, StepControl control) {
    tile = parts.tile;
    rows = parts.rows;
    this.watches = watches;
    this.curve = curve;
    this.crossings = crossings;
    interpolant = parts.interpolant;
    this.control = control;
    exits = new double[watches.all.length];
    directions = new int[exits.length];
    passes = new boolean[exits.length];
    verdicts = parts.verdicts;
  }

  void begin(int lane) {
    for (Watch watch : watches.all) {
      watch.lastExit[lane] = Double.NEGATIVE_INFINITY;
    }
  }

  /** Returns the position at which the step now ends, or NaN if nothing happened in it. */
  double locate(int lane) {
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
    watches.look(lane, first);
    tile.set(rows.end, lane, tile.get(rows.pointTime, lane));
    double same = first + rows.slack(tile.get(rows.end, lane)) * tile.get(rows.inverseStep, lane);
    for (int index = 0; index < exits.length; index++) {
      if (exits[index] <= same) {
        noteExit(watches.all[index], lane, directions[index]);
      }
    }
    return first;
  }

  /** Makes a step's result the state at its new end, once nothing needs the whole step any more. */
  void cut(int lane, double position) {
    tile.set(interpolant.position, lane, position);
    interpolant.fitAll(1 << lane);
    interpolant.evaluate(1 << lane);
    tile.copy(rows.point, rows.next, lane);
  }

  /** Returns the position at which a value leaves its range upward, or with sign -1 downward. */
  private double exit(int index, int lane, int sign) {
    Watch watch = watches.all[index];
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

  /** A step that ends early leaves these to the look that the lane takes there. */
  private void passHarmlessCrossings(int lane) {
    for (int index = 0; index < passes.length; index++) {
      if (passes[index]) {
        Watch watch = watches.all[index];
        crossings.pass(watch, lane, tile.get(watch.samples[Watch.SAMPLES - 1], lane));
      }
    }
  }

  private void noteExit(Watch watch, int lane, int direction) {
    double time = tile.get(rows.end, lane);
    double elapsed = Math.max(time - tile.get(rows.from, lane), tile.get(rows.step, lane));
    double moment = Math.max(MOMENT * elapsed, 4 * rows.slack(time));
    double gap = time - watch.lastExit[lane];
    boolean event = watch.kind == Watch.Kind.EVENT;
    boolean reverses = watch.kind == Watch.Kind.SWITCH && direction != watch.lastDirection[lane];
    int weight = event || reverses ? CHATTER_EXITS / CHATTER_REVERSALS + 1 : 1;
    watch.quickExits[lane] = gap > moment ? 0 : watch.quickExits[lane] + weight;
    watch.lastExit[lane] = time;
    watch.lastDirection[lane] = direction;
    if (watch.quickExits[lane] >= CHATTER_EXITS) {
      verdicts.end(lane, Status.CHATTER);
    }
    if (event) {
      // Events that crowd together must not hide between the samples of a long step.
      control.limitNextStep(lane, 4 * Math.max(gap, moment));
    }
  }
}
