package lagwise.kernel.spi.program;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;

/**
 * What to compute in each lane of a tile: new values for some rows, and up to two flags. A tile is
 * an array with one row for each quantity and one lane (column) for each member. The assignments
 * are simultaneous: every expression reads the rows as they were before the program ran.
 *
 * <p>A program over a block of rows runs once for each row of the block. In pass k, each row i that
 * is not pinned stands for row i + k. So the code for many states is as short as that for one.
 */
public final class Program {
  /** The most lanes in a tile, so that two flags for each fit in a {@code long}. */
  public static final int MAX_LANES = 32;

  /**
   * Where a tile's scratch space begins. After the array's 16-byte header, this puts it on a cache
   * line when the array is aligned to them.
   */
  public static final int SCRATCH_START = 6;

  /** Where row 0 begins. Any kernel may overwrite the scratch space before it. */
  public static final int PADDING = SCRATCH_START + 32 * MAX_LANES;

  /** A row holds address n as the double 2^52 + n, whose low bits are then the integer n. */
  public static final double ADDRESS_BIAS = 0x1p52;

  /** Addresses count from row 0, and stay below this. */
  public static final int ADDRESS_LIMIT = 1 << 30;

  private final Map<Variable, Expr> stores = new LinkedHashMap<>();
  private final List<Expr> flags = new ArrayList<>();
  private final Map<Expr, Integer> rowOffsets = new LinkedHashMap<>();
  private final int blockSize;
  private final List<Expr> recordFields = new ArrayList<>();
  private int recordAddressRow;
  private int entryWidth;

  public Program() {
    this(1);
  }

  /** Starts a program over a block of rows. It must be short, and have no flags. */
  public Program(int blockSize) {
    this.blockSize = blockSize;
  }

  public Program set(Variable row, Expr value) {
    stores.put(row, value);
    return this;
  }

  /** Adds a flag, which is bit {@code lane} of the result, or {@code 32 + lane} for the second. */
  public Program flag(Expr condition) {
    flags.add(condition);
    return this;
  }

  /** Adds an offset to a row's address at run time: the low bits of a column of the table entry. */
  public Program offsetRow(Variable row, int column) {
    rowOffsets.put(row, column);
    return this;
  }

  /**
   * Writes each lane's record, as {@link RecordOperator} reads it, at the address that a row held.
   * The fields must fill whole vectors. Such a program cannot be joined with another.
   */
  public Program writeRecord(Variable address, List<? extends Expr> values) {
    recordAddressRow = address.index();
    recordFields.addAll(values);
    return this;
  }

  /**
   * Makes the program loop over the table's entries, each of {@code width} columns. It may have no
   * flags, and cannot be joined with another.
   */
  public Program forEachEntry(int width) {
    entryWidth = width;
    return this;
  }

  /** Returns the width given to {@link #forEachEntry}, or 0 if the program runs once. */
  public int entryWidth() {
    return entryWidth;
  }

  /** Returns whether this only sets rows and flags, once. */
  public boolean isStraightLine() {
    return blockSize == 1 && entryWidth == 0 && recordFields.isEmpty() && rowOffsets.isEmpty();
  }

  public List<Expr> recordFields() {
    return Collections.unmodifiableList(recordFields);
  }

  /** Returns the index of the row that holds the address for {@link #recordFields}. */
  public int recordAddressRow() {
    return recordAddressRow;
  }

  public Map<Expr, Integer> rowOffsets() {
    return Collections.unmodifiableMap(rowOffsets);
  }

  public Map<Variable, Expr> stores() {
    return Collections.unmodifiableMap(stores);
  }

  public List<Expr> flags() {
    return Collections.unmodifiableList(flags);
  }

  public int blockSize() {
    return blockSize;
  }

  /** Returns the stored values, the fields and then the flags. */
  public List<Expr> roots() {
    List<Expr> roots = new ArrayList<>(stores.values());
    roots.addAll(recordFields);
    roots.addAll(flags);
    return roots;
  }

  /** Returns this program with other expressions, given in the order of {@link #roots}. */
  public Program withRoots(List<Expr> roots) {
    Program copy = new Program(blockSize);
    int next = 0;
    for (Variable row : stores.keySet()) {
      copy.set(row, roots.get(next++));
    }
    copy.recordFields.addAll(roots.subList(next, next + recordFields.size()));
    copy.flags.addAll(roots.subList(next + recordFields.size(), roots.size()));
    copy.recordAddressRow = recordAddressRow;
    copy.entryWidth = entryWidth;
    copy.rowOffsets.putAll(rowOffsets);
    return copy;
  }

  /** Returns one program that does this and then the next, with any blocks unrolled. */
  public Program then(Program next) {
    Program both = new Program();
    both.append(this);
    both.append(next);
    return both;
  }

  /** Returns this program without the stores to rows that nothing will read. */
  public Program without(Collection<Variable> rows) {
    Program copy = withRoots(roots());
    rows.forEach(copy.stores::remove);
    return copy;
  }

  private void append(Program next) {
    if (next.entryWidth > 0 || !next.recordFields.isEmpty()) {
      throw new IllegalStateException("this program must run by itself");
    }
    rowOffsets.putAll(next.rowOffsets);
    for (int pass = 0; pass < next.blockSize; pass++) {
      Map<Expr, Expr> rows = new HashMap<>();
      for (Expr node : Exprs.postOrder(next.roots())) {
        if (node instanceof Variable row) {
          rows.put(row, stores.getOrDefault(rowInPass(row, pass), rowInPass(row, pass)));
        }
      }
      Program bound = next.withRoots(Exprs.substitute(next.roots(), rows));
      for (Map.Entry<Variable, Expr> store : bound.stores.entrySet()) {
        stores.put(rowInPass(store.getKey(), pass), store.getValue());
      }
      flags.addAll(bound.flags);
    }
  }

  private static Variable rowInPass(Variable row, int pass) {
    return switch (row.kind()) {
      case ROW -> new Variable(Variable.Kind.ROW, row.index() + pass);
      case PINNED_ROW -> new Variable(Variable.Kind.ROW, row.index());
      default -> row;
    };
  }

  /** Returns a value that is equal for programs that compute the same. */
  public List<Object> identity() {
    return List.of(
        List.copyOf(stores.keySet()),
        roots(),
        blockSize,
        Map.copyOf(rowOffsets),
        recordFields.size(),
        recordAddressRow,
        entryWidth);
  }
}
