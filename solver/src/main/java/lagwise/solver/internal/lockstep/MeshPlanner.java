package lagwise.solver.internal.lockstep;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.events.StopHandler;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** Finds the shared mesh by taking one lane through its steps and breakpoints without solving. */
final class MeshPlanner {
  private static final int MAX_TABLE_NUMBERS = 1 << 21;
  private static final int BEFORE_START = -1;

  private final Tile tile;
  private final Rows rows;
  private final Lag[] lags;
  private final List<Double> nodes;
  private final int lane;
  private final int width;
  private final int[] cursors;
  private final List<Step> steps = new ArrayList<>();

  private double[] table = new double[1024];
  private int size;
  private int longestLookback;
  private boolean readsCurrentStep;

  private record Step(int entry, int restart, long before, boolean reports) {}

  MeshPlanner(Rows rows, Lag[] lags, List<Double> nodes, int width, int lane) {
    tile = rows.tile;
    this.rows = rows;
    this.lags = lags;
    this.nodes = nodes;
    this.lane = lane;
    this.width = width;
    cursors = new int[lags.length];
    Arrays.fill(cursors, BEFORE_START);
  }

  /**
   * Plans the mesh from a lane at its start, which must be restarted afterwards. There is no mesh
   * if a delay is shorter than the step, or if the table would take too much memory.
   *
   * @param shift gives the offset of a slot from the rows that an entry's column moves
   */
  Optional<Mesh> plan(
      StepControl control, StopHandler stopHandler, double[] outputTimes, IntBinaryOperator shift) {
    int written = 0;
    boolean derivativeJumps = false;
    for (double time = get(rows.time); time < get(rows.until); time = get(rows.time)) {
      int restart = derivativeJumps ? enter(time, 0, time) : Mesh.NONE;
      control.predict(lane);
      double end = get(rows.end);
      int entry = enter(time, get(rows.step), end);
      if (readsCurrentStep || size > MAX_TABLE_NUMBERS || !(end > time)) {
        return Optional.empty();
      }
      boolean reports = false;
      for (; outputTimes[written] < end - rows.resolution(end); written++) {
        reports = true;
      }
      steps.add(new Step(entry, restart, lagsBeforeStart(), reports));
      tile.set(rows.time, lane, end);
      derivativeJumps = end == get(rows.stop) && stopHandler.passBreakpoints(lane);
    }
    return Optional.of(withSlots(shift));
  }

  /** Adds an entry. For now it names the segments that it reads by their number. */
  private int enter(double time, double h, double end) {
    if (size + width > table.length) {
      table = Arrays.copyOf(table, 2 * (size + width));
    }
    table[size + Mesh.TIME] = time;
    table[size + Mesh.STEP] = h;
    table[size + Mesh.END] = end;
    for (int lag = 0; lag < lags.length; lag++) {
      double base = time - get(Objects.requireNonNull(lags[lag].delay));
      for (int node = 0; node < nodes.size(); node++) {
        double earlier = Processor.fma(h, nodes.get(node), base);
        int segment = segmentAt(lag, lags[lag].withinPiece(lane, earlier), time);
        int lookup = size + Mesh.column(lag * nodes.size() + node);
        table[lookup + Mesh.READ] = segment;
        if (segment != BEFORE_START) {
          double length = of(segment, Mesh.STEP);
          table[lookup + Mesh.LENGTH] = length;
          table[lookup + Mesh.POSITION] = (earlier - of(segment, Mesh.TIME)) * (1 / length);
          longestLookback = Math.max(longestLookback, steps.size() - segment);
        }
      }
    }
    size += width;
    return size - width;
  }

  private int segmentAt(int lag, double key, double now) {
    readsCurrentStep |= key > now + rows.resolution(now) || lags[lag].isPastJumpAt(lane, now);
    while (cursors[lag] + 1 < steps.size() && key >= of(cursors[lag] + 1, Mesh.TIME)) {
      cursors[lag]++;
    }
    return cursors[lag];
  }

  /** Gives each step its slot in the ring. A derivative's jump, or the ring's end, costs a node. */
  private Mesh withSlots(IntBinaryOperator shift) {
    int restarts = size / width - steps.size();
    int slots = Mesh.FIRST_SLOT + longestLookback + restarts + 4;
    int[] slotOf = new int[steps.size()];
    List<Mesh.Run> runs = new ArrayList<>();
    int slot = slots;
    for (int first = 0, end; first < steps.size(); first = end) {
      Step step = steps.get(first);
      boolean opens = step.restart != Mesh.NONE || slot + 1 >= slots;
      slot = !opens ? slot : slot + 2 < slots ? slot + 1 : Mesh.FIRST_SLOT;
      int opened = opens ? slot : Mesh.NONE;
      end = first;
      do {
        slotOf[end] = slot++;
        table[steps.get(end++).entry + Mesh.WRITE] =
            Double.longBitsToDouble(shift.applyAsInt(Mesh.WRITE, slot));
      } while (end < steps.size() && slot + 1 < slots && continues(step, steps.get(end)));
      int endEntry = steps.get(end - 1).entry + width;
      runs.add(new Mesh.Run(step.before, step.restart, opened, step.entry, endEntry, step.reports));
    }
    for (int entry = 0; entry < size; entry += width) {
      for (int lookup = 0; lookup < lags.length * nodes.size(); lookup++) {
        int column = Mesh.column(lookup);
        int segment = (int) table[entry + column + Mesh.READ];
        int read =
            shift.applyAsInt(column + Mesh.READ, segment == BEFORE_START ? 0 : slotOf[segment]);
        table[entry + column + Mesh.READ] = Double.longBitsToDouble(read);
      }
    }
    return new Mesh(table, runs, slots, steps.size());
  }

  private static boolean continues(Step first, Step next) {
    return !first.reports
        && !next.reports
        && next.restart == Mesh.NONE
        && next.before == first.before;
  }

  private long lagsBeforeStart() {
    long before = 0;
    for (int lag = 0; lag < lags.length; lag++) {
      before |= get(lags[lag].before) != 0 ? 1L << lag : 0;
    }
    return before;
  }

  private double of(int step, int column) {
    return table[steps.get(step).entry + column];
  }

  private double get(Variable row) {
    return tile.get(row, lane);
  }
}
