package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Sums long links in all lanes at once, for as long as the lanes have the same delays and have
 * taken the same steps. It keeps a copy of the history in which the lanes lie side by side, so a
 * link reads whole vectors. The operations, and so the bits, are those of {@link LinkReader}.
 */
final class LockstepLinks {
  private static final int MAX_NUMBERS = 1 << 24;
  private static final int MIN_LANES = 3;

  /** The copy reaches back by this many longest delays, in case later steps are shorter. */
  private static final double SPARE_ROOM = 1.25;

  private static final int FIRST_CAPACITY = 16;

  // The columns of the kernel's table, which has an entry for each link.
  private static final int SUM = 0;
  private static final int WEIGHT = 1;
  private static final int COEFFICIENTS = 2;
  private static final int POSITION = 3;
  private static final int WIDTH = 4;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final Links links;
  private final CompiledProgram withOwnWeights;

  /** Reads the weights from the table, which saves a third of the memory traffic. */
  private final CompiledProgram withSharedWeights;

  private final Variable[] sums;
  private final double[] table;

  /** For each link, where its state's coefficients begin within a segment of the copy. */
  private final int[] offsets;

  private final int segmentLength;
  private double[] starts = new double[FIRST_CAPACITY];
  private double[] inverses = new double[FIRST_CAPACITY];
  private int capacity;
  private long count;
  private int lead;
  private int busy;
  private boolean atStart;
  private boolean inStep;
  private boolean sharesWeights;

  LockstepLinks(Rows rows, SegmentRing ring, Links links) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.links = links;
    sums = links.sums.toArray(new Variable[0]);
    table = new double[WIDTH * links.size()];
    offsets = new int[links.size()];
    segmentLength = ring.states.length * ring.terms * tile.lanes;
    withOwnWeights = bind(Variable.Kind.INDIRECT_ROW);
    withSharedWeights = bind(Variable.Kind.ENTRY);
  }

  private CompiledProgram bind(Variable.Kind weight) {
    List<Variable> coefficients = new Tile.Block(0, ring.terms).rows();
    Variable sum = new Variable(Variable.Kind.INDIRECT_ROW, SUM);
    Expr value = Segment.value(coefficients, new Variable(Variable.Kind.ENTRY, POSITION));
    Program program = new Program().set(sum, new Variable(weight, WEIGHT).fma(value, sum));
    coefficients.forEach(row -> program.offsetRow(row, COEFFICIENTS));
    return tile.bind(program.forEachEntry(WIDTH));
  }

  /** Notes that a lane has a new member. */
  void begin() {
    atStart = true;
    inStep = false;
  }

  void stop() {
    inStep = false;
  }

  void beginStep(int lanes) {
    busy = lanes;
    lead = Lanes.first(lanes);
    if (atStart) {
      atStart = false;
      inStep = Integer.bitCount(lanes) >= MIN_LANES && start(lanes);
    }
    inStep = inStep && agree(rows.end, lanes);
  }

  /** Copies the attempted step, if all the busy lanes accepted it. */
  void append(int accepted) {
    inStep &= accepted == 0 || accepted == busy;
    if (inStep && accepted != 0) {
      int address = add(tile.get(rows.time, lead), tile.get(rows.inverseStep, lead));
      for (int state : ring.states) {
        for (int term = 0; term < ring.terms; term++, address += tile.lanes) {
          System.arraycopy(tile.data, ring.source(state, term), tile.data, address, tile.lanes);
        }
      }
    }
  }

  /** Sets the sums to the links from one on, and returns whether it could do so for these lanes. */
  boolean read(int lanes, double time, double key, int first) {
    if (!inStep
        || lanes != busy
        || !agree(rows.pointTime, lanes)
        || !agree(rows.time, lanes)
        || !agree(rows.end, lanes)) {
      return false;
    }
    double[] delays = links.of(lead).delays;
    long segment = count - 1;
    int slot = (int) (segment % capacity);
    for (int link = first; link < delays.length; link++) {
      while (key - delays[link] < starts[slot]) {
        if (--segment < count - capacity) {
          return false;
        }
        slot = slot == 0 ? capacity - 1 : slot - 1;
      }
      table[WIDTH * link + COEFFICIENTS] =
          Program.ADDRESS_BIAS + (tile.heapAddress() + slot * segmentLength + offsets[link]);
      table[WIDTH * link + POSITION] = (time - delays[link] - starts[slot]) * inverses[slot];
    }
    for (Variable row : sums) {
      tile.fill(row, 0);
    }
    Kernel kernel = (sharesWeights ? withSharedWeights : withOwnWeights).forAll();
    kernel.useTable(table, WIDTH * first, table.length);
    kernel.run(tile.data, 0);
    return true;
  }

  /** Begins the copy, and returns whether the lanes are all at their start with the same delays. */
  private boolean start(int lanes) {
    Links.Sorted sorted = links.of(lead);
    sharesWeights = true;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      if (tile.get(rows.time, lane) != tile.get(rows.from, lane)
          || !Arrays.equals(links.of(lane).delays, sorted.delays)
          || !Arrays.equals(links.of(lane).order, sorted.order)) {
        return false;
      }
      sharesWeights &= Arrays.equals(links.of(lane).weights, sorted.weights);
    }
    for (int link = 0; link < offsets.length; link++) {
      int index = sorted.order[link];
      offsets[link] =
          Arrays.binarySearch(ring.states, sorted.states[link]) * ring.terms * tile.lanes;
      table[WIDTH * link + SUM] = address(links.targets.get(index));
      table[WIDTH * link + WEIGHT] =
          sharesWeights ? sorted.weights[link] : address(links.links.get(index).weight());
    }
    count = 0;
    capacity = 0;
    if (!grow(FIRST_CAPACITY)) {
      return false;
    }
    int address = add(Lag.DISTANT_PAST, 0);
    Arrays.fill(tile.data, address, address + segmentLength, 0);
    for (int i = 0; i < ring.states.length; i++) {
      int source = tile.offset(ring.valuesBeforeStart[i]);
      System.arraycopy(
          tile.data, source, tile.data, address + i * ring.terms * tile.lanes, tile.lanes);
    }
    return true;
  }

  /** Adds a segment, and returns where in the tile's array its coefficients go. */
  private int add(double start, double inverse) {
    double[] delays = links.of(lead).delays;
    if (count == capacity && starts[1] > start - SPARE_ROOM * delays[delays.length - 1]) {
      inStep = grow(capacity + capacity / 4);
    }
    int slot = (int) (count++ % capacity);
    starts[slot] = start;
    inverses[slot] = inverse;
    return Program.PADDING + tile.heapAddress() + slot * segmentLength;
  }

  /**
   * Enlarges the copy before it first wraps round, and returns whether that was within the limit.
   */
  private boolean grow(int segments) {
    if ((long) segments * segmentLength > MAX_NUMBERS) {
      return false;
    }
    ring.reserveBefore(segments * segmentLength);
    capacity = segments;
    if (starts.length < capacity) {
      starts = Arrays.copyOf(starts, capacity);
      inverses = Arrays.copyOf(inverses, capacity);
    }
    return true;
  }

  private double address(Variable row) {
    return Program.ADDRESS_BIAS + (double) row.index() * tile.lanes;
  }

  private boolean agree(Variable row, int lanes) {
    boolean agree = true;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      agree &= tile.get(row, Lanes.first(rest)) == tile.get(row, lead);
    }
    return agree;
  }
}
