package lagwise.kernel.spi.program;

/** A compiled {@link Program}. It may own scratch space, so it belongs to one thread. */
public abstract class Kernel {
  /** Which lanes a kernel computes, and with what. All forms give the same bits. */
  public enum Form {
    /** Every lane, with SIMD instructions. */
    VECTOR,
    /** Every lane, in a scalar loop. */
    SCALAR,
    /** The one lane that is asked for. */
    SINGLE_LANE
  }

  protected double[] table = {};
  protected int entry;
  protected int endOfEntries;

  protected Kernel() {}

  /** Sets the table that the program reads, and the offset of its current entry. */
  public final void useTable(double[] newTable, int newEntry) {
    // The table seldom changes, and storing a reference costs a garbage collector's barrier.
    if (table != newTable) {
      table = newTable;
    }
    entry = newEntry;
  }

  /** Sets the table, and the range of offsets for {@link Program#forEachEntry}. */
  public final void useTable(double[] newTable, int first, int end) {
    useTable(newTable, first);
    endOfEntries = end;
  }

  /** Runs the program and returns its flags. Only a single-lane kernel uses the lane. */
  public abstract long run(double[] tile, int lane);
}
