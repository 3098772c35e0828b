package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * The stored dense output: for each lane, a ring buffer of the {@link Segment}s of the delayed
 * states. The rings lie one after the other behind the tile's rows. A member's first segment
 * represents the time before the start. The slot after the newest is <em>open</em>: it holds the
 * current iterate of a step that overlaps itself.
 *
 * <p>A segment is one record, or in a small system one for each state, so that a lag finds all it
 * needs in one cache line. A record has a header and then the coefficients.
 */
final class SegmentRing {
  static final int START = 0;
  static final int END = 1;
  static final int INVERSE = 2;
  private static final int HEADER = 3;
  private static final int FIRST_CAPACITY = 32;
  private static final int MAX_NUMBERS = 1 << 26;

  /** A longer segment is copied by a loop, so that the code does not grow with the system. */
  private static final int MAX_FIELDS_IN_KERNEL = 256;

  private static final int MAX_LAGS_WITH_KERNELS = 8;

  /** A linear search from the last segment gives way to bisection after this many segments. */
  private static final int MAX_HOPS = 12;

  /** The limit on segments if the delays have no known bound. */
  private static final int MAX_SEGMENTS_UNBOUNDED = 1 << 18;

  final int terms;

  /** The recorded states, and their indices in a block. */
  final int[] states;

  final int[] indices;

  /** The open slot. This and the next three hold addresses. */
  final Variable head;

  private final Variable afterHead;
  private final Variable first;
  private final Variable limit;

  /** 1 once every slot has been used. */
  private final Variable wrapped;

  private final Tile tile;
  private final Rows rows;
  private final Lag[] lags;
  private final Variable maxDelay;
  private final int recordLength;
  private final int stride;

  /** How many numbers each lane's ring has room for. */
  private final int[] room;

  /** Where in the tile each field of the attempted step comes from. */
  private final int[] sources;

  /** Where the coefficients of each recorded state begin in a segment. */
  private final int[] firstFields;

  /** Each recorded state's value before the start, or NaN if it varies. */
  final Variable[] valuesBeforeStart;

  private final CompiledProgram append;

  SegmentRing(Rows rows, Segment segment, Variable maxDelay, Lag[] lags) {
    tile = rows.tile;
    this.rows = rows;
    this.lags = lags;
    this.maxDelay = maxDelay;
    terms = segment.terms();
    states = rows.equations.recorded.stream().mapToInt(Integer::intValue).toArray();
    indices = Arrays.stream(states).map(rows::index).toArray();
    int numbers = HEADER + (tile.fusesPrograms ? 1 : states.length) * terms;
    recordLength = (numbers + tile.width - 1) / tile.width * tile.width;
    stride = recordLength * (tile.fusesPrograms ? Math.max(1, states.length) : 1);
    firstFields = layOut();
    room = new int[tile.lanes];
    head = tile.row();
    afterHead = tile.row();
    first = tile.row();
    limit = tile.row();
    wrapped = tile.row();
    valuesBeforeStart = new Variable[states.length];
    Variable[] fields = new Variable[stride];
    Arrays.fill(fields, rows.time);
    for (int i = 0; i < states.length; i++) {
      // A varying history is inlined in the equations. To be safe, NaN makes the start a jump.
      Expr history = rows.equations.histories.get(states[i]);
      boolean varies = rows.equations.historyVaries(states[i]);
      valuesBeforeStart[i] = rows.inputs.keep(varies ? Expr.number(Double.NaN) : history);
      fields[header(states[i]) + END] = rows.end;
      fields[header(states[i]) + INVERSE] = rows.inverseStep;
      for (int term = 0; term < terms; term++) {
        fields[field(states[i]) + term] = segment.coefficient(term, indices[i]);
      }
    }
    sources = Arrays.stream(fields).mapToInt(tile::offset).toArray();
    append = tile.bind(appending(rows.steps.accepted, List.of(fields)));
  }

  /** Puts the states of each lag side by side, so that it reads few cache lines. */
  private int[] layOut() {
    IntStream byLag = Arrays.stream(lags).flatMapToInt(lag -> Arrays.stream(lag.states));
    int[] order = IntStream.concat(byLag, Arrays.stream(states)).distinct().toArray();
    int[] fields = new int[states.length];
    for (int i = 0; i < order.length; i++) {
      fields[Arrays.binarySearch(states, order[i])] =
          HEADER + i * (tile.fusesPrograms ? recordLength : terms);
    }
    return fields;
  }

  /** Every lane writes its open slot, so a rejected step is the next attempt's first iterate. */
  private Program appending(Variable accepted, List<Variable> fields) {
    Expr laps = accepted.and(afterHead.equalTo(first)).select(Constant.ONE, wrapped);
    Expr stillWanted = RecordOperator.field(afterHead, END).above(rows.time.minus(maxDelay));
    Program program =
        new Program()
            .set(head, accepted.select(afterHead, head))
            .set(afterHead, accepted.select(after(afterHead), afterHead))
            .set(wrapped, laps)
            .flag(accepted.and(laps).and(stillWanted));
    return writesInKernel() ? program.writeRecord(head, fields) : program;
  }

  /** In a single solve of a large system, compiling each field's store costs more than it saves. */
  private boolean writesInKernel() {
    return (tile.lanes > 1 && stride <= MAX_FIELDS_IN_KERNEL) || tile.fusesPrograms;
  }

  /** Returns whether copying this many fields of a segment is worth a kernel. */
  boolean compilesCopiesOf(int fields) {
    return tile.lanes > 1 && fields <= MAX_FIELDS_IN_KERNEL && lags.length <= MAX_LAGS_WITH_KERNELS;
  }

  /** Returns where a recorded state's header begins within a segment. */
  int header(int state) {
    return tile.fusesPrograms ? field(state) - HEADER : 0;
  }

  /** Returns where its coefficients begin. */
  int field(int state) {
    return firstFields[Arrays.binarySearch(states, state)];
  }

  /** Returns the field that each row of these states' coefficients is copied from. */
  Map<Variable, Integer> fieldsOf(Map<Integer, Tile.Block> blocks) {
    Map<Variable, Integer> fields = new LinkedHashMap<>();
    blocks.forEach(
        (state, block) -> {
          for (int term = 0; term < terms; term++) {
            fields.put(block.row(term), field(state) + term);
          }
        });
    return fields;
  }

  /** Returns where in the tile's array the attempted step has a state's coefficient. */
  int source(int state, int term) {
    return sources[field(state) + term];
  }

  double get(int lane, int slot, int field) {
    return tile.data[tile.fieldOffset(lane, slot, field)];
  }

  void set(int lane, int slot, int field, double value) {
    tile.data[tile.fieldOffset(lane, slot, field)] = value;
  }

  int open(int lane) {
    return tile.getAddress(head, lane);
  }

  int newest(int lane) {
    return before(lane, open(lane));
  }

  int before(int lane, int slot) {
    return (slot == tile.getAddress(first, lane) ? tile.getAddress(limit, lane) : slot) - stride;
  }

  int after(int lane, int slot) {
    return slot + stride < tile.getAddress(limit, lane)
        ? slot + stride
        : tile.getAddress(first, lane);
  }

  Expr after(Expr slot) {
    return slot.plus(stride).below(limit).select(slot.plus(stride), first);
  }

  /** Returns whether an address is that of one of a lane's finished segments, or an unused slot. */
  boolean holds(int lane, int slot) {
    int end = tile.get(wrapped, lane) != 0 ? tile.getAddress(limit, lane) : open(lane);
    return slot >= tile.getAddress(first, lane) && slot < end && slot != open(lane);
  }

  /** Returns the earliest time that a lane may still be asked for. */
  double horizon(int lane) {
    return tile.get(rows.time, lane) - tile.get(maxDelay, lane);
  }

  /** Returns the earliest time that is kept, which is after the horizon only at the limit. */
  double oldestTime(int lane) {
    return get(lane, oldest(lane), START);
  }

  /** Like {@link #find(int, double)}, but first looks around a guess, which may be any address. */
  int find(int lane, double time, int near) {
    int ringStart = tile.getAddress(first, lane);
    int ringEnd = tile.getAddress(limit, lane);
    int open = open(lane);
    int usedEnd = tile.get(wrapped, lane) != 0 ? ringEnd : open;
    int startField = tile.fieldOffset(lane, 0, START);
    int endField = tile.fieldOffset(lane, 0, END);
    double[] data = tile.data;
    int slot = near;
    for (int hop = 0;
        hop < MAX_HOPS && slot >= ringStart && slot < usedEnd && slot != open;
        hop++) {
      if (time < data[slot + startField]) {
        slot = (slot == ringStart ? ringEnd : slot) - stride;
      } else if (time < data[slot + endField]) {
        return slot;
      } else {
        slot = slot + stride < ringEnd ? slot + stride : ringStart;
      }
    }
    return find(lane, time);
  }

  /** Returns the first segment that ends after a time, or else the newest. */
  int find(int lane, double time) {
    int newest = newest(lane);
    if (time >= get(lane, newest, START)) {
      return newest;
    }
    int end = tile.getAddress(limit, lane);
    int size = end - tile.getAddress(first, lane);
    int found = oldest(lane);
    int count = (newest < found ? newest + size - found : newest - found) / stride;
    while (count > 0) {
      int middle = found + count / 2 * stride;
      boolean later = time >= get(lane, middle < end ? middle : middle - size, END);
      found = later ? middle + stride : found;
      count = later ? count - count / 2 - 1 : count / 2;
    }
    return found < end ? found : found - size;
  }

  /** Returns the value at a time of the polynomial whose coefficients begin at a field. */
  double value(int lane, int slot, int field, double time) {
    double x = (time - get(lane, slot, START)) * get(lane, slot, INVERSE);
    double value = get(lane, slot, field + terms - 1);
    for (int term = terms - 2; term >= 0; term--) {
      value = Processor.fma(term % 2 == 0 ? x : 1 - x, value, get(lane, slot, field + term));
    }
    return value;
  }

  /** Returns the derivative of that value by time. */
  double derivative(int lane, int slot, int field, double time) {
    double x = (time - get(lane, slot, START)) * get(lane, slot, INVERSE);
    double value = get(lane, slot, field + terms - 1);
    double derivative = 0;
    for (int term = terms - 2; term >= 0; term--) {
      double factor = term % 2 == 0 ? x : 1 - x;
      derivative = factor * derivative + (term % 2 == 0 ? value : -value);
      value = factor * value + get(lane, slot, field + term);
    }
    return derivative * get(lane, slot, INVERSE);
  }

  /** Returns a state's value at a time, in the segment whose address a row holds. */
  Expr value(Variable slot, int state, Expr time) {
    Expr x =
        time.minus(RecordOperator.field(slot, header(state) + START))
            .times(RecordOperator.field(slot, header(state) + INVERSE));
    return Segment.value(
        IntStream.range(0, terms)
            .mapToObj(term -> RecordOperator.field(slot, field(state) + term))
            .toList(),
        x);
  }

  /** Gives each lane a small ring, and lets go of any more that a long run took. */
  void reset() {
    // One spare segment offsets the rings, so that the lanes do not collide in the same cache sets.
    Arrays.fill(room, (FIRST_CAPACITY + 1) * stride);
    tile.reserve(tile.lanes * room[0]);
    for (int lane = 0; lane < tile.lanes; lane++) {
      tile.setAddress(first, lane, tile.heapAddress() + lane * room[0]);
      empty(lane);
    }
  }

  private void empty(int lane) {
    int start = tile.getAddress(first, lane);
    tile.setAddress(limit, lane, start + FIRST_CAPACITY * stride);
    tile.set(wrapped, lane, 0);
    setHead(lane, start + stride);
  }

  /** Starts a lane's past, and returns whether a recorded state may jump at the start. */
  boolean begin(int lane) {
    empty(lane);
    int slot = tile.getAddress(first, lane);
    clear(slot);
    setHeaders(lane, slot, START, Lag.DISTANT_PAST);
    setHeaders(lane, slot, END, tile.get(rows.time, lane));
    boolean jumps = false;
    for (int i = 0; i < states.length; i++) {
      double value = tile.get(valuesBeforeStart[i], lane);
      set(lane, slot, firstFields[i], value);
      jumps |= value != tile.get(rows.state, indices[i], lane);
    }
    return jumps;
  }

  void clear(int slot) {
    Arrays.fill(tile.data, Program.PADDING + slot, Program.PADDING + slot + stride, 0);
  }

  void copy(int from, int to) {
    System.arraycopy(tile.data, Program.PADDING + from, tile.data, Program.PADDING + to, stride);
  }

  /** Writes the attempted step into a lane's open slot, which stays open. */
  void writeProvisional(int lane) {
    int open = open(lane);
    for (int field = 0; field < stride; field++) {
      set(lane, open, field, tile.data[sources[field] + lane]);
    }
  }

  /** Adds the attempted step where it is accepted, which of the busy lanes is in these. */
  void append(int lanes, int busy) {
    if (states.length == 0) {
      return;
    }
    for (int rest = writesInKernel() ? 0 : busy; rest != 0; rest = Lanes.rest(rest)) {
      writeProvisional(Lanes.first(rest));
    }
    for (int full = Lanes.firstFlag(append.all()) & lanes; full != 0; full = Lanes.rest(full)) {
      ensureCapacity(Lanes.first(full));
    }
  }

  /** Ends a lane's last segment early. */
  void truncate(int lane, double end) {
    setHeaders(lane, newest(lane), END, end);
  }

  private void setHeaders(int lane, int slot, int field, double value) {
    for (int record = 0; record < stride; record += recordLength) {
      set(lane, slot, record + field, value);
    }
  }

  private void setHead(int lane, int slot) {
    tile.setAddress(head, lane, slot);
    tile.setAddress(afterHead, lane, after(lane, slot));
  }

  private int oldest(int lane) {
    return tile.get(wrapped, lane) != 0
        ? tile.getAddress(afterHead, lane)
        : tile.getAddress(first, lane);
  }

  /** Doubles a ring whose open slot holds a segment still in reach. At the limit, that is lost. */
  private void ensureCapacity(int lane) {
    int end = tile.getAddress(limit, lane);
    int size = end - tile.getAddress(first, lane);
    boolean unbounded = tile.get(maxDelay, lane) == Double.POSITIVE_INFINITY;
    // Counted without the padding, so that the limit is the same for any width.
    long numbers = 2L * (size / stride) * (HEADER + states.length * terms);
    if (numbers > MAX_NUMBERS || (unbounded && size / stride >= MAX_SEGMENTS_UNBOUNDED)) {
      Arrays.stream(lags).forEach(lag -> lag.forget(lane));
      return;
    }
    if (room[lane] < 2 * size) {
      grow(lane, 2 * size + stride - room[lane]);
    }
    int open = open(lane);
    tile.setAddress(limit, lane, end + size);
    if (open == end - size) {
      // The segments lie in order, so the ring can simply go on.
      tile.set(wrapped, lane, 0);
      setHead(lane, end);
      return;
    }
    System.arraycopy(
        tile.data, Program.PADDING + open, tile.data, Program.PADDING + open + size, end - open);
    for (int slot = open; slot < open + size; slot += stride) {
      // Unused slots lie infinitely long ago.
      setHeaders(lane, slot, START, Double.NEGATIVE_INFINITY);
      setHeaders(lane, slot, END, Double.NEGATIVE_INFINITY);
    }
    setHead(lane, open);
    for (Lag lag : lags) {
      lag.shiftCursors(lane, open, size);
    }
  }

  /** Gives a lane more room, by moving the rings after it. */
  private void grow(int lane, int more) {
    moveRings(lane + 1, tile.getAddress(first, lane) + room[lane], more);
    room[lane] += more;
  }

  /** Keeps at least this many numbers at the start of the tile's heap free of the rings. */
  void reserveBefore(int numbers) {
    int from = tile.getAddress(first, 0);
    int missing = tile.heapAddress() + numbers - from;
    if (missing > 0) {
      moveRings(0, from, (missing + stride - 1) / stride * stride);
    }
  }

  /** Moves the rings from one lane on, which begin at an address. */
  private void moveRings(int firstLane, int from, int more) {
    int end = tile.getAddress(first, tile.lanes - 1) + room[tile.lanes - 1];
    tile.reserveAtLeast((long) end + more - tile.heapAddress());
    System.arraycopy(
        tile.data, Program.PADDING + from, tile.data, Program.PADDING + from + more, end - from);
    for (int later = firstLane; later < tile.lanes; later++) {
      for (Variable row : List.of(head, afterHead, first, limit)) {
        tile.setAddress(row, later, tile.getAddress(row, later) + more);
      }
      for (Lag lag : lags) {
        lag.shiftCursors(later, 0, more);
      }
    }
  }
}
