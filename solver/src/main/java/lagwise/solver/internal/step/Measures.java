package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Program;

/** Reads values at the times that measures ask for, and works the measures out at the end. */
final class Measures {
  private record Reading(Variable time, Variable result, Lookups.Reader reader, Routine read) {}

  /** The time of a lane's next reading. */
  final Variable nextReading;

  private final Tile tile;
  private final Rows rows;
  private final Interpolant interpolant;
  private final Reading[] readings;
  private final boolean[][] taken;
  private final Tile.Block results;
  private final Lookups.Reader reader;
  private final Routine evaluate;

  Measures(Parts parts, Peaks peaks) {
    tile = parts.tile;
    rows = parts.rows;
    interpolant = parts.interpolant;
    nextReading = tile.row();
    Map<Expr, Expr> known = new HashMap<>(peaks.results());
    List<Reading> found = new ArrayList<>();
    for (Expr node : Exprs.postOrder(parts.equations.measures)) {
      if (node.is(Op.FINAL)) {
        known.put(node, parts.binder.live(node.arguments().get(0)));
      } else if (node.is(Op.VALUE_AT)) {
        found.add(reading(node, parts));
        known.put(node, found.get(found.size() - 1).result);
      }
    }
    readings = found.toArray(new Reading[0]);
    taken = new boolean[tile.lanes][readings.length];
    known.put(Variable.END, rows.time);
    List<Expr> measures = Exprs.substitute(parts.equations.measures, known);
    results = tile.block(measures.size());
    Program program = new Program();
    for (int i = 0; i < measures.size(); i++) {
      Expr measure = parts.equations.inputs.frozenAtStart(measures.get(i));
      program.set(results.row(i), parts.binder.live(measure));
    }
    reader = parts.lookups.readerFor(program.roots());
    evaluate = parts.hoister.routine(program);
  }

  boolean hasReadings() {
    return readings.length > 0;
  }

  /** Returns whether the states at the end are all that the measures need, peaks aside. */
  boolean needOnlyTheEnd() {
    return !hasReadings() && reader.caches().isEmpty();
  }

  void begin(int lane) {
    for (int i = 0; i < readings.length; i++) {
      tile.set(readings[i].result, lane, Double.NaN);
      taken[lane][i] = !(tile.get(readings[i].time, lane) >= tile.get(rows.from, lane));
    }
    findNext(lane);
  }

  /** Takes the readings that lie within a lane's step. */
  void readWithinStep(int lane) {
    double end = tile.get(rows.end, lane);
    for (int i = 0; i < readings.length; i++) {
      double time = tile.get(readings[i].time, lane);
      if (!taken[lane][i] && time < end - rows.slack(end)) {
        interpolant.fitAll(1 << lane);
        interpolant.aim(lane, time);
        interpolant.evaluate(1 << lane);
        take(i, lane);
      }
    }
    findNext(lane);
  }

  /** Works out the measures of a lane whose point is at its end. */
  void finish(int lane, double[] target, int member) {
    if (results.size() == 0) {
      return;
    }
    double end = tile.get(rows.time, lane);
    for (int i = 0; i < readings.length; i++) {
      if (!taken[lane][i] && tile.get(readings[i].time, lane) <= end + rows.slack(end)) {
        take(i, lane);
      }
    }
    reader.read(1 << lane);
    evaluate.one(lane);
    for (int i = 0; i < results.size(); i++) {
      target[member * results.size() + i] = tile.get(results, i, lane);
    }
  }

  private void take(int reading, int lane) {
    taken[lane][reading] = true;
    readings[reading].reader.read(1 << lane);
    readings[reading].read.one(lane);
  }

  private void findNext(int lane) {
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < readings.length; i++) {
      next = taken[lane][i] ? next : Math.min(next, tile.get(readings[i].time, lane));
    }
    tile.set(nextReading, lane, next);
  }

  private Reading reading(Expr node, Parts parts) {
    Variable result = tile.row();
    Program program = new Program().set(result, parts.binder.live(node.arguments().get(0)));
    return new Reading(
        parts.inputs.keep(node.arguments().get(1)),
        result,
        parts.lookups.readerFor(program.roots()),
        parts.hoister.routine(program));
  }
}
