package lagwise.solver.internal.tile;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;

/**
 * The working memory of up to 32 members, as a structure of arrays: one row for each quantity, and
 * in each row one lane for each member, so that a SIMD instruction works on several members at
 * once.
 *
 * <p>The layers of the stepper request their rows first, and then the tile is allocated. After the
 * rows comes a growable heap, which holds the members' histories.
 */
public final class Tile {
  /** Consecutive rows, such as one for each state, over which a {@link Program} can loop. */
  public record Block(int first, int size) {
    public Variable row(int index) {
      return new Variable(Variable.Kind.ROW, first + index);
    }

    public List<Variable> rows() {
      return IntStream.range(0, size).mapToObj(this::row).toList();
    }

    /** Returns a row's index in the block, or -1 if it is not one of its rows. */
    public int indexOf(Variable row) {
      int index = row.index() - first;
      return row.kind() == Variable.Kind.ROW && index >= 0 && index < size ? index : -1;
    }

    /** Returns the row that a looping program uses for the current row of the block. */
    public Variable swept() {
      return row(0);
    }
  }

  public final int lanes;
  public final boolean vector;

  /** How many lanes a vector holds; 1 on scalar loops. */
  public final int width;

  /** Whether the system is small enough for its loops over states to be unrolled and fused. */
  public final boolean fusesPrograms;

  public double[] data = new double[0];
  final KernelCompiler compiler;

  private int rows;

  public Tile(int lanes, boolean vector, boolean fusesPrograms, KernelCompiler compiler) {
    this.fusesPrograms = fusesPrograms;
    this.lanes = lanes;
    this.vector = vector;
    width = vector ? KernelCompiler.vectorLength() : 1;
    this.compiler = compiler;
  }

  /** Returns a row that stays the same while a program loops over blocks. */
  public static Variable pinned(Variable row) {
    return new Variable(Variable.Kind.PINNED_ROW, row.index());
  }

  public Variable row() {
    return block(1).row(0);
  }

  public Block block(int size) {
    rows += size;
    return new Block(rows - size, size);
  }

  public void allocate() {
    data = new double[length(0)];
  }

  /** Returns the address of the heap, which follows the rows. */
  public int heapAddress() {
    return rows * lanes;
  }

  /** Resizes the heap to this many doubles, if it is smaller or over 64 times as large. */
  public void reserve(int heapSize) {
    if (data.length < length(heapSize) || data.length / 64 > length(heapSize)) {
      data = Arrays.copyOf(data, length(heapSize));
    }
  }

  /** Ensures a heap of this many doubles. It grows by an extra half, so that copies are rare. */
  public void reserveAtLeast(long heapSize) {
    long maxSize = (long) Program.ADDRESS_LIMIT - heapAddress();
    if (heapSize > maxSize) {
      throw new OutOfMemoryError("the members' histories need more than 8 GB");
    }
    if (data.length < length((int) heapSize)) {
      long wanted = lanes == 1 ? heapSize : heapSize + heapSize / 2;
      data = Arrays.copyOf(data, length((int) Math.min(maxSize, wanted)));
    }
  }

  /**
   * Vectors that straddle cache lines cost a fifth of the speed, and Java cannot align an array.
   * But the default collector starts an array of over half a region at a region's start, and leaves
   * it there. Its regions are at most a 1024th of the heap.
   */
  private int length(int heapSize) {
    long region = Long.highestOneBit(Runtime.getRuntime().maxMemory() / 1024);
    long aligned = Math.min(Math.max(region, 1 << 20), 1 << 25) / 2 / Double.BYTES;
    return Math.max(
        heapOffset(0) + heapSize, vector && lanes >= Program.MAX_LANES / 2 ? (int) aligned : 0);
  }

  public int heapOffset(int heapRow) {
    return Program.PADDING + (rows + heapRow) * lanes;
  }

  public int offset(Variable row) {
    return Program.PADDING + row.index() * lanes;
  }

  public double get(Variable row, int lane) {
    return data[offset(row) + lane];
  }

  public double get(Block block, int index, int lane) {
    return data[Program.PADDING + (block.first + index) * lanes + lane];
  }

  public void set(Variable row, int lane, double value) {
    data[offset(row) + lane] = value;
  }

  public void set(Block block, int index, int lane, double value) {
    data[Program.PADDING + (block.first + index) * lanes + lane] = value;
  }

  public int getAddress(Variable row, int lane) {
    return (int) Double.doubleToRawLongBits(get(row, lane));
  }

  public void setAddress(Variable row, int lane, int address) {
    set(row, lane, Program.ADDRESS_BIAS + address);
  }

  /** Returns where in the array a field of a lane's record is: see {@link RecordOperator}. */
  public int fieldOffset(int lane, int address, int field) {
    return Program.PADDING + address + (field ^ (lane & (width - 1)));
  }

  /** Copies some fields of a lane's record to the rows at these offsets. */
  public void readRecord(int lane, int address, int[] fields, int[] offsets) {
    double[] numbers = data;
    int start = Program.PADDING + address;
    int skew = lane & (width - 1);
    for (int i = 0; i < fields.length; i++) {
      numbers[offsets[i] + lane] = numbers[start + (fields[i] ^ skew)];
    }
  }

  public void fill(Variable row, double value) {
    Arrays.fill(data, offset(row), offset(row) + lanes, value);
  }

  public void copy(Variable from, Variable to) {
    System.arraycopy(data, offset(from), data, offset(to), lanes);
  }

  public void copy(Block from, Block to) {
    int source = Program.PADDING + from.first * lanes;
    System.arraycopy(data, source, data, Program.PADDING + to.first * lanes, from.size * lanes);
  }

  /** Copies one row of a block to a row of another. */
  public void copy(Block from, int fromIndex, Block to, int toIndex) {
    int source = Program.PADDING + (from.first + fromIndex) * lanes;
    System.arraycopy(data, source, data, Program.PADDING + (to.first + toIndex) * lanes, lanes);
  }

  public void copy(Block from, Block to, int lane) {
    for (int index = 0; index < from.size; index++) {
      set(to, index, lane, get(from, index, lane));
    }
  }

  /** Binds a program to this tile. Statements may still be added until it first runs. */
  public CompiledProgram bind(Program program) {
    return new CompiledProgram(this, List.of(program));
  }

  /** Binds programs that run in sequence, fused into one kernel if the system is small. */
  public CompiledProgram bind(List<Program> programs) {
    return fusesPrograms
        ? bind(programs.stream().reduce(new Program(), Program::then))
        : bindSeparately(programs);
  }

  /** Binds programs without fusing them, so that one used in several sequences is compiled once. */
  public CompiledProgram bindSeparately(List<Program> programs) {
    return new CompiledProgram(this, programs);
  }
}
