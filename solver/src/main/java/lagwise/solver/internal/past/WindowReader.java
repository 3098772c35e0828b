package lagwise.solver.internal.past;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Sums a window's integrals at the point's time. Each lane walks back through its history, and all
 * lanes integrate their next panel in one kernel. A panel ends where a segment does, so that it
 * holds no kink of the solution, and also at the edges that the integrands' known factors need.
 */
final class WindowReader {
  /** One read, with each lane's segment and what is copied from it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Cursor(Variable offset, int[] fields, int[] targets, int[] slots) {}

  final Window window;
  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final OverlapIteration overlap;
  private final Variable maxDelay;
  private final Cursor[] cursors;
  private final Variable[] sums;
  private final CompiledProgram addPanel;

  /** The panels for functions of the age, and those for functions of the delayed argument. */
  private final Panels byAge;

  private final Panels byTime;

  /** Whether the latter must be found anew for each time, as they need not for a history alone. */
  private final boolean followsTime;

  /** For each lane: when its panels were found, the age that it has reached, and its next edges. */
  private final double[] foundAt;

  private final double[] ages;
  private final int[] nextByAge;
  private final int[] nextByTime;
  private int hasPanels;

  WindowReader(
      Rows rows, SegmentRing ring, OverlapIteration overlap, Variable maxDelay, Window window) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.overlap = overlap;
    this.maxDelay = maxDelay;
    this.window = window;
    cursors = window.reads.values().stream().map(this::cursor).toArray(Cursor[]::new);
    sums = window.sums.values().toArray(new Variable[0]);
    Program program = new Program();
    Expr inUse = window.length.above(Constant.ZERO);
    window.sums.forEach(
        (integrand, sum) ->
            program.set(sum, inUse.select(sum.plus(window.acrossPanel(integrand)), sum)));
    addPanel = rows.hoister.bind(program);
    List<Expr> known = knownFunctions();
    byAge = new Panels(rows, window, known);
    List<Expr> timed =
        known.stream().filter(f -> Exprs.contains(f, Variable.TIME::equals)).toList();
    byTime = new Panels(rows, window, timed);
    followsTime = known.stream().anyMatch(this::movesAfterTheStart);
    foundAt = new double[tile.lanes];
    ages = new double[tile.lanes];
    nextByAge = new int[tile.lanes];
    nextByTime = new int[tile.lanes];
  }

  /** Drops a lane's panels, because its parameters may have changed. */
  void forget(int lane) {
    hasPanels &= ~Lanes.of(lane);
  }

  void read(int lanes) {
    tile.fill(window.length, 0);
    int walking = 0;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      walking |= begin(Lanes.first(rest)) ? Lanes.of(Lanes.first(rest)) : 0;
    }
    while (walking != 0) {
      for (int rest = walking; rest != 0; rest = Lanes.rest(rest)) {
        walking &= takePanel(Lanes.first(rest)) ? -1 : ~Lanes.of(Lanes.first(rest));
      }
      addPanel.atLeast(walking);
    }
  }

  private boolean begin(int lane) {
    double youngest = tile.get(window.minAge, lane);
    Status status = check(lane, youngest, tile.get(window.maxAge, lane));
    for (Variable sum : sums) {
      tile.set(sum, lane, status == Status.OK ? 0 : Double.NaN);
    }
    tile.set(window.length, lane, 0);
    if (status != Status.OK) {
      rows.statuses.end(lane, status);
      return false;
    }
    ages[lane] = youngest;
    nextByAge[lane] = 0;
    nextByTime[lane] = 0;
    double finished = ring.get(lane, ring.newest(lane), SegmentRing.END);
    for (Cursor cursor : cursors) {
      double latest = now(cursor, lane) - youngest;
      boolean isOpen = latest > finished + rows.resolution(finished);
      load(cursor, lane, isOpen ? overlap.guess(lane, latest, false) : ring.find(lane, latest));
    }
    return true;
  }

  private Status check(int lane, double youngest, double oldest) {
    if (!(youngest <= oldest && Double.isFinite(oldest - youngest))) {
      return Status.INVALID;
    }
    for (Cursor cursor : cursors) {
      double offset = tile.get(cursor.offset, lane);
      if (!(youngest + offset >= 0)) {
        return Status.FUTURE;
      }
      if (oldest + offset > tile.get(maxDelay, lane)
          || now(cursor, lane) - oldest < ring.oldestTime(lane)) {
        return Status.HISTORY_LIMIT;
      }
    }
    boolean isNew = !Lanes.has(hasPanels, lane);
    if (isNew || (followsTime && foundAt[lane] != tile.get(rows.pointTime, lane))) {
      foundAt[lane] = tile.get(rows.pointTime, lane);
      if ((isNew && !byAge.find(lane)) || !byTime.find(lane)) {
        return Status.INVALID;
      }
      hasPanels |= Lanes.of(lane);
    }
    return Status.OK;
  }

  /** Sets a lane's next panel, or an empty one if it has reached the window's end. */
  private boolean takePanel(int lane) {
    double age = ages[lane];
    double end = tile.get(window.maxAge, lane);
    if (!(age < end)) {
      tile.set(window.length, lane, 0);
      return false;
    }
    while (byAge.edge(lane, nextByAge[lane]) <= age) {
      nextByAge[lane]++;
    }
    double shift = tile.get(rows.pointTime, lane) - foundAt[lane];
    while (byTime.edge(lane, nextByTime[lane]) + shift <= age) {
      nextByTime[lane]++;
    }
    double timeEdge = byTime.edge(lane, nextByTime[lane]) + shift;
    end = min(end, min(byAge.edge(lane, nextByAge[lane]), timeEdge));
    for (Cursor cursor : cursors) {
      end = min(end, segmentEnd(cursor, lane, age));
    }
    tile.set(window.left, lane, age);
    tile.set(window.length, lane, end - age);
    ages[lane] = end;
    return true;
  }

  /** Moves a cursor back to the segment just beyond an age, and returns the age of its far end. */
  private double segmentEnd(Cursor cursor, int lane, double age) {
    while (true) {
      int slot = cursor.slots[lane];
      int earlier = ring.before(lane, slot);
      if (!ring.holds(lane, earlier)) {
        return Double.POSITIVE_INFINITY;
      }
      // The open slot may continue the newest segment, and then starts where that does.
      double end = now(cursor, lane) - ring.get(lane, earlier, SegmentRing.END);
      if (end > age) {
        return end;
      }
      load(cursor, lane, earlier);
    }
  }

  private static double min(double a, double b) {
    return a < b ? a : b;
  }

  private double now(Cursor cursor, int lane) {
    return tile.get(rows.pointTime, lane) - tile.get(cursor.offset, lane);
  }

  private void load(Cursor cursor, int lane, int slot) {
    cursor.slots[lane] = slot;
    tile.readRecord(lane, slot, cursor.fields, cursor.targets);
  }

  private Cursor cursor(Window.Read read) {
    Map<Variable, Integer> copies = ring.fieldsOf(read.blocks());
    copies.put(read.start(), SegmentRing.START);
    copies.put(read.inverse(), SegmentRing.INVERSE);
    return new Cursor(
        read.offset(),
        copies.values().stream().mapToInt(Integer::intValue).toArray(),
        copies.keySet().stream().mapToInt(tile::offset).toArray(),
        new int[tile.lanes]);
  }

  /** Returns the largest parts of the integrands that change with the age but with no state. */
  private List<Expr> knownFunctions() {
    Set<Expr> integrands = window.sums.keySet();

    Set<Expr> unknown =
        Exprs.dependents(
            integrands,
            node ->
                node instanceof Variable row
                    && row.kind() == Variable.Kind.ROW
                    && !rows.hoister.isInvariant(row));
    Set<Expr> known = new LinkedHashSet<>();
    for (Expr node : Exprs.postOrder(integrands, part -> !unknown.contains(part))) {
      if (!unknown.contains(node)) {
        known.add(node);
      } else if (node.is(Op.DIVIDE) && !unknown.contains(node.arguments().get(1))) {
        known.add(Constant.ONE.dividedBy(node.arguments().get(1)));
      }
    }
    known.removeIf(
        node ->
            !(node instanceof Apply)
                || !Exprs.contains(node, Variable.AGE::equals)
                || isBeforeTheStart(node));
    return List.copyOf(known);
  }

  /** Returns whether a node is the comparison that chooses between history and solution. */
  private boolean isBeforeTheStart(Expr node) {
    return node.is(Op.LESS) && node.arguments().get(1).equals(rows.from);
  }

  private boolean movesAfterTheStart(Expr function) {
    Expr later =
        Exprs.rewrite(
            function,
            node ->
                node.is(Op.IF) && isBeforeTheStart(node.arguments().get(0))
                    ? node.arguments().get(2)
                    : node);
    return Exprs.contains(later, Variable.TIME::equals);
  }
}
