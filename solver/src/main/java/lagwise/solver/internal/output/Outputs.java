package lagwise.solver.internal.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Expr;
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
import org.jspecify.annotations.Nullable;

/**
 * Writes the series at the output times, from the interpolant. A time at a step's end waits for the
 * next step, so that it shows the state after any events there.
 */
public final class Outputs {
  /** The next output time. */
  final Variable nextTime;

  private final Tile tile;
  private final Rows rows;
  private final DenseOutput denseOutput;
  private final int seriesCount;
  private final PointReader reader;
  private final @Nullable CompiledProgram evaluate;
  private final CompiledProgram moveToNextTime;
  private final int[] sources;
  private final double[][] targets;
  private final int[] starts;
  private final int[] written;

  /** For each lane, the time from which outputs wait for the next step. */
  private final double[] limits;

  private double[] times = {};

  public Outputs(Rows rows, Binder binder, History past, DenseOutput denseOutput) {
    tile = rows.tile;
    this.rows = rows;
    this.denseOutput = denseOutput;
    nextTime = tile.row();
    List<Expr> series = binder.live(rows.equations.series);
    seriesCount = series.size();
    Program program = new Program();
    List<Variable> fields = new ArrayList<>();
    for (Expr one : series) {
      // A state needs no evaluating: its row at the point is copied as it is.
      Variable row =
          one instanceof Variable known && known.kind() == Variable.Kind.ROW ? known : tile.row();

      if (!row.equals(one)) {
        program.set(row, one);
      }
      fields.add(row);
    }
    reader = past.reader(series);
    evaluate = program.stores().isEmpty() ? null : rows.hoister.bind(program);
    moveToNextTime = tile.bind(denseOutput.pointAt(nextTime));
    limits = new double[tile.lanes];
    sources = fields.stream().mapToInt(tile::offset).toArray();
    starts = new int[tile.lanes];
    targets = new double[tile.lanes][0];

    written = new int[tile.lanes];
  }

  /** Sets the output times, which end with an infinite one. */
  public void prepare(double[] terminatedTimes) {
    times = terminatedTimes;
    Arrays.fill(targets, times);
  }

  void begin(int lane, double[] target, int member) {
    targets[lane] = target;
    starts[lane] = member * (times.length - 1) * seriesCount;
    written[lane] = 0;
    tile.set(nextTime, lane, seriesCount == 0 ? Double.POSITIVE_INFINITY : times[0]);
  }

  boolean readsThePast() {
    return !reader.isEmpty();
  }

  /** Returns how many output times a member has reached. */
  public int written(int lane) {
    return written[lane];
  }

  /** Writes the outputs that lie within these lanes' steps. */
  public void writeWithinStep(int lanes) {
    int due = 0;
    for (int rest = seriesCount == 0 ? 0 : lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double end = tile.get(rows.end, lane);
      limits[lane] = end - rows.resolution(end);
      due |= tile.get(nextTime, lane) < limits[lane] ? Lanes.of(lane) : 0;
    }
    denseOutput.fitAll(due);
    while (due != 0) {
      moveToNextTime.atLeast(due);
      due = write(due);
    }
  }

  /** Writes the outputs that are left of a lane whose point is at its end. */
  void finish(int lane) {
    double end = tile.get(rows.time, lane);
    double last = end + rows.resolution(end);
    if (seriesCount == 0) {
      int found = Arrays.binarySearch(times, last);
      written[lane] = found < 0 ? -found - 1 : found + 1;
    }
    while (times[written[lane]] <= last) {
      write(Lanes.of(lane));
    }
  }

  /** Writes the series at the point, and returns the lanes whose step holds another output. */
  private int write(int lanes) {
    reader.read(lanes);
    if (evaluate != null) {
      evaluate.atLeast(lanes);
    }
    double[] data = tile.data;
    int[] offsets = sources;
    int next = tile.offset(nextTime);
    int due = 0;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      int count = written[lane]++;
      double[] target = targets[lane];
      int start = starts[lane] + count * offsets.length;
      for (int i = 0; i < offsets.length; i++) {
        target[start + i] = data[offsets[i] + lane];
      }
      double time = times[count + 1];
      data[next + lane] = time;
      // The sign of the difference spares a branch that could not be predicted.
      due |= (int) (Double.doubleToRawLongBits(time - limits[lane]) >>> 63) << lane;
    }
    return due;
  }
}
