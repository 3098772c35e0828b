package lagwise.solver.internal.output;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.method.DenseOutput;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.PointReader;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** Reads values at the times that measures ask for, and works the measures out at the end. */
public final class Measures {
  private record Reading(
      Variable time, Variable result, PointReader reader, CompiledProgram read) {}

  /** The time of a lane's next reading. */
  final Variable nextReading;

  private final Tile tile;
  private final Rows rows;
  private final DenseOutput denseOutput;
  private final Reading[] readings;
  private final boolean[][] taken;
  private final Tile.Block results;
  private final PointReader reader;
  private final CompiledProgram evaluate;

  public Measures(
      Rows rows, Binder binder, History past, DenseOutput denseOutput, Map<Expr, Variable> peaks) {
    tile = rows.tile;
    this.rows = rows;
    this.denseOutput = denseOutput;
    nextReading = tile.row();
    Map<Expr, Expr> known = new HashMap<>(peaks);
    List<Reading> found = new ArrayList<>();
    for (Expr node : Exprs.postOrder(rows.equations.measures)) {
      if (node.is(Op.FINAL)) {
        known.put(node, binder.live(node.arguments().get(0)));
      } else if (node.is(Op.VALUE_AT)) {
        found.add(reading(node, binder, past));
        known.put(node, found.get(found.size() - 1).result);
      }
    }
    readings = found.toArray(new Reading[0]);
    taken = new boolean[tile.lanes][readings.length];
    known.put(Variable.END, rows.time);
    List<Expr> measures = Exprs.substitute(rows.equations.measures, known);
    results = tile.block(measures.size());
    Program program = new Program();
    for (int i = 0; i < measures.size(); i++) {
      Expr measure = rows.equations.inputs.frozenAtStart(measures.get(i));
      program.set(results.row(i), binder.live(measure));
    }
    reader = past.reader(program.roots());
    evaluate = rows.hoister.bind(program);
  }

  boolean hasReadings() {
    return readings.length > 0;
  }

  /** Returns whether the states at the end are all that the measures need, peaks aside. */
  boolean needOnlyTheEnd() {
    return !hasReadings() && reader.isEmpty();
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
      if (!taken[lane][i] && time < end - rows.resolution(end)) {
        denseOutput.fitAll(Lanes.of(lane));
        denseOutput.setTime(lane, time);
        denseOutput.evaluate(Lanes.of(lane));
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
      if (!taken[lane][i] && tile.get(readings[i].time, lane) <= end + rows.resolution(end)) {
        take(i, lane);
      }
    }
    reader.read(Lanes.of(lane));
    evaluate.one(lane);
    for (int i = 0; i < results.size(); i++) {
      target[member * results.size() + i] = tile.get(results, i, lane);
    }
  }

  private void take(int reading, int lane) {
    taken[lane][reading] = true;
    readings[reading].reader.read(Lanes.of(lane));
    readings[reading].read.one(lane);
  }

  private void findNext(int lane) {
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < readings.length; i++) {
      next = taken[lane][i] ? next : Math.min(next, tile.get(readings[i].time, lane));
    }
    tile.set(nextReading, lane, next);
  }

  private Reading reading(Expr node, Binder binder, History past) {
    Variable result = tile.row();
    Program program = new Program().set(result, binder.live(node.arguments().get(0)));
    Variable time = rows.inputs.keep(node.arguments().get(1));
    return new Reading(time, result, past.reader(program.roots()), rows.hoister.bind(program));
  }
}
