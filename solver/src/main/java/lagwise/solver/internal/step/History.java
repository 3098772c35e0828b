package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Mover;

/**
 * Each lane's past, as a ring of segments of the delayed states. Segment 0 is the time before the
 * start. The slot after the last segment is open: it holds a guess at the step being taken.
 */
final class History {
  static final int START = 0;
  static final int END = 1;
  static final int INVERSE = 2;
  private static final int HEADER = 3;

  private static final int FIRST_CAPACITY = 16;
  private static final int MOST_NUMBERS = 1 << 26;

  /** The most segments kept where nothing says how far back the model will look. */
  private static final int MOST_SEGMENTS_UNBOUNDED = 1 << 18;

  final int terms;
  final int stride;
  final double[][] rings;
  final long[] counts;
  final int[] masks;

  /** The recorded states, and their places in a block. */
  final int[] states;

  final int[] places;

  private final Tile tile;
  private final Rows rows;
  private final Variable reach;
  private final Variable[] valuesBeforeStart;
  private final Mover writer;
  private final int[] offsets;

  /** How many segments had been overwritten when a lane's ring last grew. */
  private final long[] lost;

  History(
      Tile tile,
      Rows rows,
      Equations equations,
      Inputs inputs,
      Variable reach,
      Interpolant interpolant,
      int terms) {
    this.tile = tile;
    this.rows = rows;
    this.reach = reach;
    this.terms = terms;
    states = equations.recorded.stream().mapToInt(Integer::intValue).toArray();
    places = Arrays.stream(states).map(rows::place).toArray();
    stride = HEADER + states.length * terms;
    rings = new double[tile.lanes][FIRST_CAPACITY * stride];
    counts = new long[tile.lanes];
    masks = new int[tile.lanes];
    offsets = new int[tile.lanes];
    lost = new long[tile.lanes];
    valuesBeforeStart = new Variable[states.length];
    Map<Variable, Integer> fields = new LinkedHashMap<>();
    fields.put(rows.time, START);
    fields.put(rows.end, END);
    fields.put(rows.inverseStep, INVERSE);
    for (int i = 0; i < states.length; i++) {
      boolean varies = equations.historyVaries(states[i]);
      // A varying history is read elsewhere. NaN marks it as unlike the start, to be safe.
      valuesBeforeStart[i] =
          inputs.keep(varies ? Expr.number(Double.NaN) : equations.histories.get(states[i]));
      for (int term = 0; term < terms; term++) {
        fields.put(interpolant.coefficient(term, places[i]), field(states[i]) + term);
      }
    }
    writer = tile.mover(fields, false);
  }

  /** Returns where a recorded state's coefficients begin within a segment. */
  int field(int state) {
    return HEADER + Arrays.binarySearch(states, state) * terms;
  }

  int offset(int lane, long segment) {
    return ((int) segment & masks[lane]) * stride;
  }

  long oldest(int lane) {
    return Math.max(lost[lane], counts[lane] - masks[lane]);
  }

  /** Returns the earliest time that a lane may still be asked for. */
  double horizon(int lane) {
    double time = tile.get(rows.time, lane);
    double back = tile.get(reach, lane);
    return back >= 0 ? time - back * 1.001 - rows.slack(time) : Double.NEGATIVE_INFINITY;
  }

  double value(int lane, int offset, int field, double time) {
    double[] ring = rings[lane];
    double position = (time - ring[offset + START]) * ring[offset + INVERSE];
    return Interpolant.value(ring, offset + field, terms, position);
  }

  /** Starts a lane's past, and returns whether a recorded state may jump at the start. */
  boolean begin(int lane) {
    masks[lane] = FIRST_CAPACITY - 1;
    counts[lane] = 1;
    lost[lane] = 0;
    double[] ring = rings[lane];
    Arrays.fill(ring, 0, stride, 0);
    ring[START] = Lag.LONG_AGO;
    ring[END] = tile.get(rows.time, lane);
    boolean jumps = false;
    for (int i = 0; i < states.length; i++) {
      double value = tile.get(valuesBeforeStart[i], lane);
      ring[HEADER + i * terms] = value;
      jumps |= value != tile.get(rows.state, places[i], lane);
    }
    return jumps;
  }

  /** Writes the step just tried into a lane's open slot. */
  void draft(int lane) {
    offsets[lane] = offset(lane, counts[lane]);
    writer.move(tile.data, 1 << lane, rings, offsets);
  }

  /** Adds the step just taken. */
  void append(int lanes) {
    if (states.length == 0) {
      return;
    }
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      long count = counts[lane] + 1;
      if (count - lost[lane] > masks[lane]
          && rings[lane][offset(lane, count) + END] >= horizon(lane)) {
        grow(lane);
      }
      offsets[lane] = offset(lane, count - 1);
      counts[lane] = count;
    }
    writer.move(tile.data, lanes, rings, offsets);
  }

  /** Ends a lane's last segment early. */
  void truncate(int lane, double end) {
    rings[lane][offset(lane, counts[lane] - 1) + END] = end;
  }

  /** Lets go of rings that one long run made large. */
  void shrink() {
    for (int lane = 0; lane < rings.length; lane++) {
      if (rings[lane].length > 64 * FIRST_CAPACITY * stride) {
        rings[lane] = new double[FIRST_CAPACITY * stride];
      }
    }
  }

  /** Doubles a ring, in place if an earlier member left room. At the limit the oldest is lost. */
  private void grow(int lane) {
    int capacity = masks[lane] + 1;
    boolean unbounded = !(tile.get(reach, lane) < Double.POSITIVE_INFINITY);
    int size = capacity * stride;
    if (2L * size > MOST_NUMBERS || (unbounded && capacity >= MOST_SEGMENTS_UNBOUNDED)) {
      return;
    }
    if (rings[lane].length < 2 * size) {
      rings[lane] = Arrays.copyOf(rings[lane], 2 * size);
    }
    // With both halves alike, every segment is where either mask would look for it.
    System.arraycopy(rings[lane], 0, rings[lane], size, size);
    lost[lane] = oldest(lane);
    masks[lane] = 2 * capacity - 1;
  }
}
