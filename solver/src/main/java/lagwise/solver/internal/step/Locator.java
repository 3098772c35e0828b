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

  Locator(
      Parts parts, Watches watches, Curve curve, CrossingEvents crossings, StepControl control) {
    tile = parts.tile;
    rows = parts.rows;
    this.watches = watches;
    this.curve = curve;
    this.crossings = crossings;
    interpolant = parts.interpolant;
    this.control = control;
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
    int found = -1;
    int direction = 0;
    for (int index = 0; index < watches.all.length; index++) {
      Watch watch = watches.all[index];
      if (watch.kind == Watch.Kind.EVENT) {
        crossings.takeSide(watch, index, lane, curve);
      }
      for (int sign = 1; sign >= -1 && watch.kind != Watch.Kind.MEASURE; sign -= 2) {
        double level =
            sign > 0 ? tile.get(watch.high, lane) : Math.nextUp(-tile.get(watch.low, lane));
        if (level < Double.POSITIVE_INFINITY) {
          curve.follow(index, lane, sign, 1);
          double position = curve.firstReach(level);
          if (position < first) {
            first = position;
            found = index;
            direction = sign;
          }
        }
      }
    }
    if (found < 0) {
      return Double.NaN;
    }
    cut(lane, first);
    noteExit(watches.all[found], lane, direction);
    return first;
  }

  private void cut(int lane, double position) {
    watches.look(lane, position);
    interpolant.fitAll(1 << lane);
    interpolant.evaluate(1 << lane, true);
    tile.copy(rows.point, rows.next, lane);
    tile.set(rows.end, lane, tile.get(rows.pointTime, lane));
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
