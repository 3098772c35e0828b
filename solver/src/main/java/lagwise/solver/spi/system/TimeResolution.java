package lagwise.solver.spi.system;

import lagwise.kernel.spi.expr.Expr;

/** The distance within which two times differ by rounding alone, and so count as one. */
public final class TimeResolution {
  private static final double RELATIVE = 0x1p-47;
  private static final double ABSOLUTE = 1e-30;

  private TimeResolution() {}

  /** Returns the resolution at a time, in a run that began at {@code start}. */
  public static double at(double time, double start) {
    double size = Math.abs(time);
    double origin = Math.abs(start);
    return (size > origin ? size : origin) * RELATIVE + ABSOLUTE;
  }

  /** Returns the same as an expression. */
  public static Expr at(Expr time, Expr start) {
    return time.abs().max(start.abs()).times(RELATIVE).plus(ABSOLUTE);
  }
}
