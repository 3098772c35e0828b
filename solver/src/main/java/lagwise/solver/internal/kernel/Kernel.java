package lagwise.solver.internal.kernel;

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

  protected Kernel() {}

  /** Runs the program and returns its flags. Only the {@code LANE} form looks at the lane. */
  public abstract long run(double[] tile, int lane);
}
