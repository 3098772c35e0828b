package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.kernel.Transfer;

/**
 * The numbers of a few members, stored row by row with one lane for each member. The parts of the
 * stepper ask for their rows first; then the tile is allocated. A set of lanes is a bit mask.
 */
final class Tile {
  /** Consecutive rows, which a sweep can run over. */
  record Block(int first, int size) {
    Variable row(int index) {
      return new Variable(Variable.Kind.ROW, first + index);
    }

    List<Variable> rows() {
      return IntStream.range(0, size).mapToObj(this::row).toList();
    }

    /** Returns the row that stands for the whole block in a sweep. */
    Variable swept() {
      return row(0);
    }
  }

  final int lanes;
  final boolean vector;

  /** How many lanes a vector holds; 1 on plain loops. */
  final int width;

  /** Whether the system is small enough for its loops over states to be written out and merged. */
  final boolean fuses;

  double[] data = new double[0];
  private final KernelCache cache;
  private int rows;

  Tile(int lanes, boolean vector, boolean fuses, KernelCache cache) {
    this.fuses = fuses;
    this.lanes = lanes;
    this.vector = vector;
    width = vector ? cache.vectorLength() : 1;
    this.cache = cache;
  }

  static Variable pinned(Variable row) {
    return new Variable(Variable.Kind.PINNED_ROW, row.index());
  }

  /** Returns the lowest lane of a mask. */
  static int first(int lanes) {
    return Integer.numberOfTrailingZeros(lanes);
  }

  Variable row() {
    return block(1).row(0);
  }

  Block block(int size) {
    rows += size;
    return new Block(rows - size, size);
  }

  void allocate() {
    data = new double[length(0)];
  }

  /** Makes the array hold just so many spare rows after those that were asked for. */
  void reserve(int spareRows) {
    if (data.length != length(spareRows)) {
      data = Arrays.copyOf(data, length(spareRows));
    }
  }

  /**
   * Vectors that straddle cache lines cost a fifth of the speed, and Java cannot align an array.
   * But the default collector starts an array of over half a region at a region's start, and leaves
   * it there. Its regions are at most a 1024th of the heap.
   */
  private int length(int spareRows) {
    long region = Long.highestOneBit(Runtime.getRuntime().maxMemory() / 1024);
    long aligned = Math.min(Math.max(region, 1 << 20), 1 << 25) / 2 / Double.BYTES;
    return Math.max(
        spareOffset(spareRows), vector && lanes == Program.MAX_LANES ? (int) aligned : 0);
  }

  int spareOffset(int spareRow) {
    return Program.PADDING + (rows + spareRow) * lanes;
  }

  int offset(Variable row) {
    return Program.PADDING + row.index() * lanes;
  }

  double get(Variable row, int lane) {
    return data[offset(row) + lane];
  }

  double get(Block block, int index, int lane) {
    return data[Program.PADDING + (block.first + index) * lanes + lane];
  }

  void set(Variable row, int lane, double value) {
    data[offset(row) + lane] = value;
  }

  void set(Block block, int index, int lane, double value) {
    data[Program.PADDING + (block.first + index) * lanes + lane] = value;
  }

  /** Returns a row's value where it holds an offset, as {@link Transfer} does. */
  int getInteger(Variable row, int lane) {
    return (int) Double.doubleToRawLongBits(get(row, lane));
  }

  void setInteger(Variable row, int lane, int value) {
    set(row, lane, Double.longBitsToDouble(value));
  }

  void fill(Variable row, double value) {
    Arrays.fill(data, offset(row), offset(row) + lanes, value);
  }

  void copy(Variable from, Variable to) {
    System.arraycopy(data, offset(from), data, offset(to), lanes);
  }

  void copy(Block from, Block to) {
    System.arraycopy(
        data,
        Program.PADDING + from.first * lanes,
        data,
        Program.PADDING + to.first * lanes,
        from.size * lanes);
  }

  void copy(Block from, Block to, int lane) {
    for (int index = 0; index < from.size; index++) {
      set(to, index, lane, get(from, index, lane));
    }
  }

  /** Prepares a program, which may still grow until it first runs. */
  Routine routine(Program program) {
    return new Routine(this, List.of(program), cache);
  }

  /** Prepares programs that run one after the other, and as one where the system is small. */
  Routine routine(List<Program> programs) {
    return new Routine(
        this,
        fuses ? List.of(programs.stream().reduce(new Program(), Program::then)) : programs,
        cache);
  }

  Mover mover(Transfer transfer) {
    return cache.mover(transfer, lanes);
  }
}
