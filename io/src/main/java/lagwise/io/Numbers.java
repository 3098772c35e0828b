package lagwise.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** Formats numbers for tables, in the same way on every JDK and in every locale. */
public final class Numbers {
  /** The room that printing one number may use. */
  static final int MAX_BYTES = 32;

  private static final long HIDDEN_BIT = 1L << 52;
  private static final long[] POWERS_OF_TEN = new long[19];
  private static final byte[] DIGIT_PAIRS = new byte[200];

  static {
    POWERS_OF_TEN[0] = 1;
    for (int i = 1; i < POWERS_OF_TEN.length; i++) {
      POWERS_OF_TEN[i] = 10 * POWERS_OF_TEN[i - 1];
    }
    for (int i = 0; i < 100; i++) {
      DIGIT_PAIRS[2 * i] = (byte) ('0' + i / 10);
      DIGIT_PAIRS[2 * i + 1] = (byte) ('0' + i % 10);
    }
  }

  private Numbers() {}

  /**
   * Returns the shortest text that reads back to the same bits: {@code 3}, {@code 0.25}, {@code
   * 1.5e-7}, {@code -0}, {@code NaN}, {@code Infinity}. Magnitudes from 0.0001 to below 1e16 have
   * no exponent.
   */
  public static String format(double value) {
    byte[] bytes = new byte[MAX_BYTES];
    return new String(bytes, 0, print(value, bytes, 0), US_ASCII);
  }

  /** Prints at {@code start} without allocating, and returns the position after the text. */
  static int print(double value, byte[] out, int start) {
    if (Double.isNaN(value)) {
      return ascii("NaN", out, start);
    }
    long bits = Double.doubleToRawLongBits(value);
    out[start] = '-';
    int at = start + (int) (bits >>> 63);
    double magnitude = Math.abs(value);
    if (magnitude < 0x1p53 && magnitude == (double) (long) magnitude) {
      return integer((long) magnitude, out, at);
    }
    if (Double.isInfinite(magnitude)) {
      return ascii("Infinity", out, at);
    }
    int biased = (int) (bits >>> 52) & 0x7ff;
    long fraction = bits & (HIDDEN_BIT - 1);
    long c = biased == 0 ? fraction : fraction | HIDDEN_BIT;
    int q = Math.max(biased, 1) - 1075;
    boolean narrowBelow = fraction == 0 && biased > 1;
    int k = ShortestDecimal.exponent(q, narrowBelow);
    return decimal(ShortestDecimal.digits(c, q, k, narrowBelow), k, out, at);
  }

  static int print(long value, byte[] out, int start) {
    return value >= 0 ? integer(value, out, start) : ascii(Long.toString(value), out, start);
  }

  private static int decimal(long digits, int k, byte[] out, int at) {
    int count = digitCount(digits);
    int point = count + k;
    if (point <= 0 && point > -4) {
      ascii("0.000", out, at);
      return trimZeros(out, fill(digits, count, out, at + 2 - point));
    }
    boolean plain = point > 0 && point <= 16;
    if (plain && k >= 0) {
      return integer(digits * POWERS_OF_TEN[k], out, at);
    }
    int end = fill(digits, count, out, at + 1);
    int leading = plain ? point : 1;
    for (int i = at; i < at + leading; i++) {
      out[i] = out[i + 1];
    }
    out[at + leading] = '.';
    end = trimZeros(out, end);
    if (plain) {
      return end;
    }
    return integer(Math.abs(point - 1), out, ascii(point > 0 ? "e" : "e-", out, end));
  }

  private static int trimZeros(byte[] out, int end) {
    int last = end - 1;
    while (out[last] == '0') {
      last--;
    }
    return out[last] == '.' ? last : last + 1;
  }

  private static int integer(long value, byte[] out, int at) {
    return fill(value, digitCount(value), out, at);
  }

  private static int digitCount(long value) {
    int estimate = ((64 - Long.numberOfLeadingZeros(value | 1)) * 1233) >>> 12;
    return (value | 1) >= POWERS_OF_TEN[estimate] ? estimate + 1 : estimate;
  }

  private static int fill(long value, int count, byte[] out, int at) {
    int next = at + count;
    long rest = value;
    while (next - at >= 8) {
      long high = rest / 100_000_000;
      int eight = (int) (rest - high * 100_000_000);
      next -= 8;
      fourDigits(eight / 10_000, out, next);
      fourDigits(eight % 10_000, out, next + 4);
      rest = high;
    }
    for (int small = (int) rest; next > at; small /= 10) {
      out[--next] = (byte) ('0' + small % 10);
    }
    return at + count;
  }

  private static void fourDigits(int value, byte[] out, int at) {
    int high = (value * 5243) >>> 19; // value / 100
    int low = value - 100 * high;
    out[at] = DIGIT_PAIRS[2 * high];
    out[at + 1] = DIGIT_PAIRS[2 * high + 1];
    out[at + 2] = DIGIT_PAIRS[2 * low];
    out[at + 3] = DIGIT_PAIRS[2 * low + 1];
  }

  private static int ascii(String text, byte[] out, int at) {
    for (int i = 0; i < text.length(); i++) {
      out[at + i] = (byte) text.charAt(i);
    }
    return at + text.length();
  }
}
