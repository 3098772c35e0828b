package lagwise.solver.internal.step;

import lagwise.solver.internal.expr.Algebra;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.kernel.Program;

/** Evaluates the watched values: in vectors across a step, or in one lane wherever it is asked. */
final class Watches {
  final Watch[] all;

  private final Tile tile;
  private final Rows rows;
  private final Interpolant interpolant;
  private final Lookups.Reader reader;
  private final Routine clock;
  private final Routine values;
  private final Routine scan;

  Watches(Parts parts) {
    tile = parts.tile;
    rows = parts.rows;
    interpolant = parts.interpolant;
    all = parts.watches.all().toArray(new Watch[0]);
    Program program = new Program();
    Expr endsStep = Constant.ZERO;
    Expr measures = Constant.ZERO;
    for (Watch watch : all) {
      program.set(watch.value, watch.expr);
      if (watch.kind == Watch.Kind.MEASURE) {
        measures = Algebra.isZero(measures) ? watch.isSuspect() : measures.or(watch.isSuspect());
      } else {
        endsStep = Algebra.isZero(endsStep) ? watch.isSuspect() : endsStep.or(watch.isSuspect());
      }
    }
    reader = parts.lookups.readerFor(program.roots());
    values = parts.hoister.routine(program);
    scan = tile.routine(new Program().flag(endsStep).flag(measures));
    Expr x = interpolant.position;
    Expr time = x.equalTo(Constant.ONE).choose(rows.end, x.fma(rows.step, rows.time));
    clock = tile.routine(new Program().set(rows.pointTime, time));
  }

  boolean isEmpty() {
    return all.length == 0;
  }

  /** Samples the step. Returns the lanes whose step may end early, and above them the measured. */
  long scan(int lanes) {
    for (int sample = 0; sample < Watch.SAMPLES; sample++) {
      tile.fill(interpolant.position, sample / (Watch.SAMPLES - 1.0));
      evaluate(lanes);
      for (Watch watch : all) {
        tile.copy(watch.value, watch.samples[sample]);
      }
    }
    return scan.all() & (Integer.toUnsignedLong(lanes) * 0x1_0000_0001L);
  }

  /** Moves a lane's point to a position in its step, and evaluates there. */
  void look(int lane, double position) {
    tile.set(interpolant.position, lane, position);
    evaluate(1 << lane);
  }

  /** Moves a lane's point to its present state, and evaluates there. */
  void lookAtPresent(int lane) {
    rows.pointAtPresent(lane);
    reader.read(1 << lane);
    values.one(lane);
  }

  private void evaluate(int lanes) {
    clock.atLeast(lanes);
    interpolant.evaluate(lanes, false);
    reader.read(lanes);
    values.atLeast(lanes);
  }
}
