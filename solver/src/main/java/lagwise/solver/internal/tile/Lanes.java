package lagwise.solver.internal.tile;

import lagwise.kernel.spi.program.Program;

/**
 * Sets of lanes, as the bits of an {@code int}. A loop over one reads {@code for (int rest = lanes;
 * rest != 0; rest = Lanes.rest(rest))}, and allocates nothing.
 */
public final class Lanes {
  private Lanes() {}

  public static int of(int lane) {
    return 1 << lane;
  }

  public static boolean has(int lanes, int lane) {
    return (lanes >>> lane & 1) != 0;
  }

  public static int first(int lanes) {
    return Integer.numberOfTrailingZeros(lanes);
  }

  /** Returns all but the first. */
  public static int rest(int lanes) {
    return lanes & (lanes - 1);
  }

  /** Returns the lanes that raised a kernel's first flag. */
  public static int firstFlag(long flags) {
    return (int) flags;
  }

  public static int secondFlag(long flags) {
    return (int) (flags >>> Program.MAX_LANES);
  }
}
