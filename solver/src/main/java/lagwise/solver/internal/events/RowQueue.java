package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.BadInputException;
import lagwise.solver.Status;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.RowSchedule;

/** Queues a member's own rows of a {@link RowSchedule} when it starts. */
final class RowQueue {
  private final Rows rows;
  private final Tile tile;
  private final RowSchedule schedule;
  private final Variable tableRow;
  private final Variable time;
  private final CompiledProgram findKeys;
  private final CompiledProgram findTime;
  private final List<Variable> keys = new ArrayList<>();
  private final double[] wanted;
  private final PendingFirings[] pending;

  /** A firing's time and its row of the table. */
  private final double[] record = new double[2];

  RowQueue(Rows rows, Binder binder, RowSchedule schedule, String label) {
    this.rows = rows;
    this.schedule = schedule;
    tile = rows.tile;
    List<Expr> fixed = new ArrayList<>(List.of(schedule.time()));
    Program ofKeys = new Program();
    for (RowSchedule.Key key : schedule.keys()) {
      Variable value = tile.row();
      ofKeys.set(value, binder.live(key.value()));
      keys.add(value);
      fixed.add(key.value());
    }
    BadInputException.require(
        Exprs.postOrder(fixed).stream().noneMatch(rows.equations.inputs::changes),
        "the rows and times of '{event}' are fixed at the start, so they cannot use a parameter that an event changes",
        label);
    tableRow = tile.row();
    time = tile.row();
    // Nothing is hoisted, since these run before a new member's hoisted rows are computed.
    findKeys = tile.bind(ofKeys);
    findTime = tile.bind(new Program().set(time, binder.live(inRow(schedule.time()))));
    wanted = new double[keys.size()];
    pending = new PendingFirings[tile.lanes];
    Arrays.setAll(pending, lane -> new PendingFirings(record.length));
  }

  /** Makes an expression read the columns in the row that is being fired. */
  Expr inRow(Expr expr) {
    return Exprs.substitute(expr, Map.of(RowSchedule.ROW, tableRow));
  }

  PendingFirings pending(int lane) {
    return pending[lane];
  }

  void begin(int lane) {
    pending[lane].clear();
    findKeys.one(lane);
    for (int key = 0; key < wanted.length; key++) {
      wanted[key] = tile.get(keys.get(key), lane);
      if (!schedule.keys().get(key).allows(wanted[key])) {
        rows.statuses.end(lane, Status.INVALID);
      }
    }
    double start = tile.get(rows.time, lane);
    for (int row = schedule.firstRow(wanted); schedule.matches(row, wanted); row++) {
      tile.set(tableRow, lane, row);
      findTime.one(lane);
      record[0] = tile.get(time, lane);
      record[1] = row;
      if (Double.isNaN(record[0])) {
        rows.statuses.end(lane, Status.INVALID);
      } else if (record[0] >= start - rows.resolution(start)) {
        pending[lane].add(record);
      }
    }
  }

  /** Takes the earliest firing off the queue, and selects its row. */
  void restore(int lane) {
    pending[lane].remove(record);
    tile.set(tableRow, lane, record[1]);
  }
}
