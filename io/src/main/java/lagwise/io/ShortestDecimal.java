package lagwise.io;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Finds the shortest decimal that rounds to a double, by the method of R. Giulietti, "The Schubfach
 * way to render doubles". A double is c 2^q, and its decimal is digits 10^k.
 */
final class ShortestDecimal {
  private static final int MIN_K = -324;
  private static final int MAX_K = 292;
  private static final long LOW_63 = Long.MAX_VALUE;

  /** The leading 126 bits of 10^-k, rounded up, and its binary exponent. */
  private record Power(long high, long low, int log2) {}

  // Filled on demand, to keep start-up short. Threads may race: the entries are immutable.
  private static final @Nullable Power[] POWERS = new Power[MAX_K - MIN_K + 1];

  private ShortestDecimal() {}

  /** The k whose rounding interval holds a multiple of 10^k, and at most one of 10^(k+1). */
  static int exponent(int q, boolean narrowBelow) {
    return (int) ((q * 661_971_961_083L - (narrowBelow ? 274_743_187_321L : 0)) >> 41);
  }

  /** The digits, possibly with trailing zeros. All comparisons are in quarters of 10^k. */
  static long digits(long c, int q, int k, boolean narrowBelow) {
    Power power = power(k);
    int shift = q + power.log2 + 2;
    long open = c & 1;
    long value = roundToOdd(power, (4 * c) << shift);
    long lowest = roundToOdd(power, (4 * c - (narrowBelow ? 1 : 2)) << shift) + open;
    long highest = roundToOdd(power, (4 * c + 2) << shift) - open;

    long below = value >> 2;
    long tensBelow = below / 10 * 10;
    boolean tensBelowFits = lowest <= 4 * tensBelow;
    if (tensBelowFits != (4 * (tensBelow + 10) <= highest)) {
      return tensBelowFits ? tensBelow : tensBelow + 10;
    }
    boolean belowFits = lowest <= 4 * below;
    if (belowFits != (4 * (below + 1) <= highest)) {
      return belowFits ? below : below + 1;
    }
    return (value + 1 + (below & 1)) >> 2; // the nearer one, ties to even
  }

  private static long roundToOdd(Power power, long factor) {
    long middle = ((power.high * factor) >>> 1) + Math.multiplyHigh(power.low, factor);
    long whole = Math.multiplyHigh(power.high, factor) + (middle >>> 63);
    return (middle & LOW_63) == 0 ? whole : whole | 1;
  }

  private static Power power(int k) {
    Power power = POWERS[k - MIN_K];
    if (power == null) {
      BigInteger ten = BigInteger.TEN.pow(Math.abs(k));
      int log2 = k <= 0 ? ten.bitLength() - 1 : -ten.bitLength();
      BigInteger floor =
          k <= 0 ? ten.shiftLeft(125 - log2) : BigInteger.ONE.shiftLeft(125 - log2).divide(ten);
      BigInteger bits = floor.add(BigInteger.ONE);
      power = new Power(bits.shiftRight(63).longValue(), bits.longValue() & LOW_63, log2);
      POWERS[k - MIN_K] = power;
    }
    return power;
  }
}
