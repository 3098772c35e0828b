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
 * What to compute in each lane of a tile: new values for some rows, and up to two flags. Every
 * expression reads the rows as they were before the program ran.
 *
 * <p>A sweep runs the program several times, with all rows but the pinned ones moved down by one
 * each time. That keeps the code for a block of states as short as the code for one.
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

  /** A row holds an address as this plus a whole number, which is then its lowest bits too. */
  public static final double ADDRESS_ZERO = 0x1p52;

  /** Addresses count from row 0, and stay below this. */
  public static final int ADDRESS_LIMIT = 1 << 30;

  private final Map<Variable, Expr> stores = new LinkedHashMap<>();
  private final List<Expr> flags = new ArrayList<>();
  private final Map<Expr, Integer> shifts = new LinkedHashMap<>();
  private final int sweep;
  private final List<Expr> fields = new ArrayList<>();
  private int fieldsAddress;
  private int entryWidth;

  public Program() {
    this(1);
  }

  /** Starts a sweep over so many rows. It may have no flags, and must be short. */
  public Program(int sweep) {
    this.sweep = sweep;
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

  /**
   * Moves a row forward, at each run, by the offset whose bit pattern is in a column of the table.
   */
  public Program shift(Variable row, int column) {
    shifts.put(row, column);
    return this;
  }

  /**
   * Writes each lane's record, as {@link RecordOperator} reads it, at the address that a row held.
   * The fields must fill whole vectors. Such a program cannot be joined with another.
   */
  public Program write(Variable address, List<? extends Expr> values) {
    fieldsAddress = address.index();
    fields.addAll(values);
    return this;
  }

  /**
   * Runs the program for each of the table's entries that it is aimed at, which are so wide. It may
   * have no flags, and cannot be joined with another.
   */
  public Program forEachEntry(int width) {
    entryWidth = width;
    return this;
  }

  /** Returns that width, or 0 if the program runs once. */
  public int entryWidth() {
    return entryWidth;
  }

  /** Returns whether this only sets rows and flags, once. */
  public boolean isPlain() {
    return sweep == 1 && entryWidth == 0 && fields.isEmpty() && shifts.isEmpty();
  }

  public List<Expr> fields() {
    return Collections.unmodifiableList(fields);
  }

  /** Returns the number of the row that says where the {@link #fields} go. */
  public int fieldsAddress() {
    return fieldsAddress;
  }

  public Map<Expr, Integer> shifts() {
    return Collections.unmodifiableMap(shifts);
  }

  public Map<Variable, Expr> stores() {
    return Collections.unmodifiableMap(stores);
  }

  public List<Expr> flags() {
    return Collections.unmodifiableList(flags);
  }

  public int sweep() {
    return sweep;
  }

  /** Returns the stored values, the fields and then the flags. */
  public List<Expr> roots() {
    List<Expr> roots = new ArrayList<>(stores.values());
    roots.addAll(fields);
    roots.addAll(flags);
    return roots;
  }

  /** Returns this program with other expressions, given in the order of {@link #roots}. */
  public Program withRoots(List<Expr> roots) {
    Program copy = new Program(sweep);
    int next = 0;
    for (Variable row : stores.keySet()) {
      copy.set(row, roots.get(next++));
    }
    copy.fields.addAll(roots.subList(next, next + fields.size()));
    copy.flags.addAll(roots.subList(next + fields.size(), roots.size()));
    copy.fieldsAddress = fieldsAddress;
    copy.entryWidth = entryWidth;
    copy.shifts.putAll(shifts);
    return copy;
  }

  /** Returns one program, with no sweep, that does this and then another. */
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
    if (next.entryWidth > 0 || !next.fields.isEmpty()) {
      throw new IllegalStateException("this program must run by itself");
    }
    shifts.putAll(next.shifts);
    for (int pass = 0; pass < next.sweep; pass++) {
      Map<Expr, Expr> rows = new HashMap<>();
      for (Expr node : Exprs.postOrder(next.roots())) {
        if (node instanceof Variable row) {
          rows.put(row, stores.getOrDefault(moved(row, pass), moved(row, pass)));
        }
      }
      Program bound = next.withRoots(Exprs.substitute(next.roots(), rows));
      for (Map.Entry<Variable, Expr> store : bound.stores.entrySet()) {
        stores.put(moved(store.getKey(), pass), store.getValue());
      }
      flags.addAll(bound.flags);
    }
  }

  private static Variable moved(Variable row, int pass) {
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
        sweep,
        Map.copyOf(shifts),
        fields.size(),
        fieldsAddress,
        entryWidth);
  }
}
