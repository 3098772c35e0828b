package lagwise.io.internal;

/** Forwards to {@link lagwise.io.Numbers}. */
public final class Numbers {
  private Numbers() {}

  public static String format(double value) {
    return lagwise.io.Numbers.format(value);
  }
}
