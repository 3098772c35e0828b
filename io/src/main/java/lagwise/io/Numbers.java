package lagwise.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import lagwise.io.internal.NumberPrinter;

/** Numbers as tables hold them, which is the same on every JDK and in every locale. */
public final class Numbers {
  private Numbers() {}

  /**
   * Returns the shortest text that reads back to the same bits: {@code 3}, {@code 0.25}, {@code
   * 1.5e-7}, {@code -0}, {@code NaN}, {@code Infinity}. Magnitudes from 0.0001 to below 1e16 have
   * no exponent.
   */
  public static String format(double value) {
    byte[] bytes = new byte[NumberPrinter.MAX_BYTES];
    return new String(bytes, 0, NumberPrinter.print(value, bytes, 0), US_ASCII);
  }
}
