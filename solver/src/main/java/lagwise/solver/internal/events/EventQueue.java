package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Marker;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.PointReader;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Event;

/**
 * Holds the firings of one event between their triggers and their times: {@link Event.Queueing}.
 */
final class EventQueue {
  /** The assigned values, in terms of the saved rows and of what is taken at the firing. */
  final List<Expr> values;

  private final Rows rows;
  private final Tile tile;
  private final Event.Queueing queueing;
  private final EventFunction condition;

  /** The rows of a record: first the delay, and then the values that are saved. */
  private final List<Variable> saved = new ArrayList<>();

  private final PointReader triggerReader;
  private final CompiledProgram save;
  private final Variable priority;
  private final PointReader priorityReader;
  private final CompiledProgram rank;
  private final PendingFirings[] pending;
  private final double[] record;

  EventQueue(
      Rows rows,
      Binder binder,
      History past,
      Event.Queueing queueing,
      EventFunction condition,
      List<Expr> boundValues) {
    this.rows = rows;
    this.queueing = queueing;
    this.condition = condition;
    tile = rows.tile;
    Program saving = new Program();
    save(binder.live(queueing.delay()), saving);
    values = split(boundValues, saving);
    triggerReader = past.reader(saving.roots());
    save = rows.hoister.bind(saving);
    priority = tile.row();
    Program ranking = new Program();
    queueing.priority().ifPresent(value -> ranking.set(priority, binder.live(value)));
    priorityReader = past.reader(ranking.roots());
    rank = rows.hoister.bind(ranking);
    record = new double[saved.size()];
    pending = new PendingFirings[tile.lanes];
    Arrays.setAll(pending, lane -> new PendingFirings(record.length));
  }

  /** Replaces each largest part that is not marked as taken later by a row that saves it. */
  private List<Expr> split(List<Expr> roots, Program saving) {
    Set<Expr> late = Exprs.dependents(roots, node -> node.is(Marker.LATER));
    Map<Expr, Expr> parts = new HashMap<>();
    for (Expr node : Exprs.postOrder(roots, one -> one.is(Marker.LATER) || !late.contains(one))) {
      if (node.is(Marker.LATER)) {
        parts.put(
            node, Exprs.rewrite(node, one -> one.is(Marker.LATER) ? one.arguments().get(0) : one));
      } else if (late.contains(node)) {
        parts.put(node, Exprs.withArguments(node, Exprs.valuesOf(parts, node.arguments())));
      } else {
        parts.put(node, node instanceof Constant ? node : save(node, saving));
      }
    }
    return Exprs.valuesOf(parts, roots);
  }

  private Variable save(Expr value, Program saving) {
    Variable row = tile.row();
    saved.add(row);
    saving.set(row, value);
    return row;
  }

  PendingFirings pending(int lane) {
    return pending[lane];
  }

  /** Adds a firing if the event has just been triggered, and drops those that are cancelled. */
  void update(int lane, boolean isTriggered) {
    if (queueing.isCancellable() && condition.value(lane) < 0) {
      pending[lane].clear();
    }
    if (!isTriggered) {
      return;
    }
    triggerReader.readAtPresent(lane);
    save.one(lane);
    for (int i = 0; i < record.length; i++) {
      record[i] = tile.get(saved.get(i), lane);
    }
    if (record[0] >= 0) {
      record[0] += tile.get(rows.time, lane);
      pending[lane].add(record);
    } else {
      rows.statuses.end(lane, Status.INVALID);
    }
  }

  boolean hasPriority() {
    return queueing.priority().isPresent();
  }

  /** Returns the present value of the priority. */
  double priority(int lane) {
    priorityReader.readAtPresent(lane);
    rank.one(lane);
    double value = tile.get(priority, lane);
    if (Double.isNaN(value)) {
      rows.statuses.end(lane, Status.INVALID);
    }
    return value;
  }

  /** Takes the earliest firing off the queue, and puts its values back into their rows. */
  void restore(int lane) {
    pending[lane].remove(record);
    for (int i = 1; i < record.length; i++) {
      tile.set(saved.get(i), lane, record[i]);
    }
  }
}
