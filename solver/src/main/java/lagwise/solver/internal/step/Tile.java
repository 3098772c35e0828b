package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.Map;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;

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

    /** Returns the row that stands for the whole block in a sweep. */
    Variable swept() {
      return row(0);
    }
  }

  final int lanes;
  final boolean vector;
  double[] data = new double[0];
  private final KernelCache cache;
  private int rows;

  Tile(int lanes, boolean vector, KernelCache cache) {
    this.lanes = lanes;
    this.vector = vector;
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
    data = new double[Program.PADDING + rows * lanes];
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

  void fill(Variable row, double value) {
    Arrays.fill(data, offset(row), offset(row) + lanes, value);
  }

  void copy(Variable from, Variable to) {
    System.arraycopy(data, offset(from), data, offset(to), lanes);
  }

  void copy(Block from, Block to, int lane) {
    for (int index = 0; index < from.size; index++) {
      set(to, index, lane, get(from, index, lane));
    }
  }

  /** Prepares a program, which may still grow until it first runs. */
  Routine routine(Program program) {
    return new Routine(this, program, cache);
  }

  Mover mover(Map<Variable, Integer> fields, boolean intoTile) {
    return cache.mover(fields, lanes, intoTile);
  }
}
