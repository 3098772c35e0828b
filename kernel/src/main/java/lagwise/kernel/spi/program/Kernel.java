package lagwise.kernel.spi.program;

/** A compiled {@link Program}. It may own scratch space, so it belongs to one thread. */
public abstract class Kernel {
  /** Which lanes a kernel computes, and with what. All forms give the same bits. */
  public enum Form {
    /** Every lane, with SIMD instructions. */
    VECTOR,
    /** Every lane, in a plain loop. */
    PLAIN,
    /** The one lane that is asked for. */
    LANE
  }

  protected double[] table = {};
  protected int entry;
  protected int endOfEntries;

  protected Kernel() {}

  /** Gives a program that reads a table the offset of its entry. */
  public final void aim(double[] newTable, int newEntry) {
    // Storing a reference costs a barrier, and it seldom changes.
    if (table != newTable) {
      table = newTable;
    }
    entry = newEntry;
  }

  /** Gives a program that runs for each entry the offsets at which those begin and end. */
  public final void aim(double[] newTable, int first, int end) {
    aim(newTable, first);
    endOfEntries = end;
  }

  /** Runs the program and returns its flags. Only the {@code LANE} form looks at the lane. */
  public abstract long run(double[] tile, int lane);
}
