package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** The states that a factor of an integrand reads at one offset, from one cached segment. */
final class DelayedStates {
  /** A state's range is found from this many equal parts of an interval. */
  private static final int PARTS = 8;

  /** A state or its derivative, and the rows for its bounds. */
  private record Read(Expr value, Variable row, Variable low, Variable high) {}

  private final Variable offset;
  private final Rows rows;
  private final Tile tile;
  private final SegmentRing ring;
  private final Variable argument;
  private final boolean byAge;
  private final Variable start;
  private final Variable inverse;
  private final Map<Expr, Read> reads = new LinkedHashMap<>();
  private final Read[] all;
  private final int[] fields;
  private final int[] targets;
  private final int[] states;
  private final Tile.Block[] blocks;
  private final CompiledProgram evaluate;
  private final double[] samples;

  /**
   * Takes some {@code PAST} nodes with the same offset.
   *
   * @param argument the row of the factor's argument, which is an age or else a past time
   */
  DelayedStates(Rows rows, SegmentRing ring, List<Expr> nodes, Variable argument, boolean byAge) {
    this.rows = rows;
    this.ring = ring;
    this.argument = argument;
    this.byAge = byAge;
    tile = rows.tile;
    offset = (Variable) nodes.get(0).argument(1);
    start = tile.row();
    inverse = tile.row();
    Expr time = (byAge ? rows.pointTime.minus(argument) : argument).minus(offset);
    Expr x = time.minus(start).times(inverse);
    Map<Integer, Tile.Block> coefficients = new LinkedHashMap<>();
    Program program = new Program();
    for (Expr node : nodes) {
      Variable state = (Variable) node.argument(0);
      List<Variable> block =
          coefficients.computeIfAbsent(state.index(), absent -> tile.block(ring.terms)).rows();
      Expr value =
          Delays.isDerivative(state)
              ? Segment.derivative(block, x).times(inverse)
              : Segment.value(block, x);
      Read read = new Read(value, tile.row(), tile.row(), tile.row());
      reads.put(node, read);
      program.set(read.row, value);
    }
    all = reads.values().toArray(new Read[0]);
    evaluate = tile.bind(program);
    samples = new double[(PARTS + 1) * all.length];
    states = coefficients.keySet().stream().mapToInt(Integer::intValue).toArray();
    blocks = coefficients.values().toArray(new Tile.Block[0]);
    Map<Variable, Integer> copies = ring.fieldsOf(coefficients);
    copies.put(start, SegmentRing.START);
    copies.put(inverse, SegmentRing.INVERSE);
    fields = copies.values().stream().mapToInt(Integer::intValue).toArray();
    targets = copies.keySet().stream().mapToInt(tile::offset).toArray();
  }

  /** Adds each node's value at the argument. */
  void addValues(Map<Expr, Expr> values) {
    reads.forEach((node, read) -> values.put(node, read.value));
  }

  /** Adds for each node a line that crosses its range as the position goes from 0 to 1. */
  void addRanges(Map<Expr, Expr> lines, Expr position) {
    reads.forEach(
        (node, read) -> lines.put(node, read.high.minus(read.low).times(position).plus(read.low)));
  }

  double offset(int lane) {
    return tile.get(offset, lane);
  }

  double timeAt(int lane, double point) {
    return (byAge ? tile.get(rows.pointTime, lane) - point : point) - offset(lane);
  }

  /** Returns the next argument after this one at which another segment is read. */
  double nextEdge(int lane, double point) {
    double time = timeAt(lane, point);
    double margin = 4 * Math.ulp(Math.abs(point) + Math.abs(time) + Math.abs(offset(lane)));
    time += byAge ? -margin : margin;
    double first = tile.get(rows.from, lane);
    double finished = ring.get(lane, ring.newest(lane), SegmentRing.END);
    double edge;
    if (time < first) {
      edge = byAge ? Double.NEGATIVE_INFINITY : first;
    } else if (time >= finished) {
      edge = byAge ? finished : Double.POSITIVE_INFINITY;
    } else {
      edge = ring.get(lane, ring.find(lane, time), byAge ? SegmentRing.START : SegmentRing.END);
    }
    edge += offset(lane);
    return Math.max(byAge ? tile.get(rows.pointTime, lane) - edge : edge, point + margin);
  }

  void load(int lane, int slot) {
    tile.readRecord(lane, slot, fields, targets);
  }

  /** Loads the constant history, which outlasts its segment in the ring. */
  void loadHistory(int lane) {
    for (int target : targets) {
      tile.data[target + lane] = 0;
    }
    for (int i = 0; i < states.length; i++) {
      Variable value = ring.valuesBeforeStart[Arrays.binarySearch(ring.states, states[i])];
      double constant = tile.get(value, lane);
      // A history that varies is part of the factor itself.
      tile.set(blocks[i], 0, lane, Double.isNaN(constant) ? 0 : constant);
    }
  }

  /** Bounds each state between two arguments: by its ends if it is monotonic there. */
  void findRanges(int lane, double from, double to) {
    for (int part = 0; part <= PARTS; part++) {
      tile.set(argument, lane, part == PARTS ? to : from + (to - from) * part / PARTS);
      evaluate.one(lane);
      for (int i = 0; i < all.length; i++) {
        samples[i * (PARTS + 1) + part] = tile.get(all[i].row, lane);
      }
    }
    for (int i = 0, at = 0; i < all.length; i++, at += PARTS + 1) {
      double low = Math.min(samples[at], samples[at + PARTS]);
      double high = Math.max(samples[at], samples[at + PARTS]);
      for (int part = at + 1; part < at + PARTS; part++) {
        double before = samples[part] - samples[part - 1];
        double after = samples[part + 1] - samples[part];
        double bend = Math.abs(after - before);
        if (Math.min(Math.abs(before), Math.abs(after)) <= bend) {
          low = Math.min(low, samples[part] - 2 * bend);
          high = Math.max(high, samples[part] + 2 * bend);
        }
      }
      tile.set(all[i].low, lane, low);
      tile.set(all[i].high, lane, high);
    }
  }
}
