package lagwise.analysis.internal.sampling;

/**
 * SplitMix64 (Steele, Lea and Flood, 2014) as a counter-based generator: its n-th output is
 * computed without the earlier ones.
 */
public final class SplitMix64 {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private SplitMix64() {}

  /** Returns 64 random bits, which may serve as the key of a further stream. */
  public static long of(long key, long counter) {
    long bits = key + (counter + 1) * GOLDEN_GAMMA;
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  /** Reads the top 52 bits as a number strictly between 0 and 1. */
  public static double toUnitInterval(long bits) {
    return ((double) (bits >>> 12) + 0.5) * 0x1p-52;
  }

  /** Returns where a permutation of 0 to size - 1, chosen by the key, sends the index. */
  public static long permute(long key, long index, long size) {
    // Cycle walking: a Feistel network permutes 4^half values, and is repeated until one is in
    // range.
    int half = Math.max(2, (Long.SIZE + 1 - Long.numberOfLeadingZeros(size - 1)) / 2);
    long mask = (1L << half) - 1;
    long value = index;
    do {
      long left = value >>> half;
      long right = value & mask;
      for (int round = 0; round < 3; round++) {
        left = (left + of(key, right * 8 + 2L * round)) & mask;
        right = (right + of(key, left * 8 + 2L * round + 1)) & mask;
      }
      value = (left << half) | right;
    } while (value >= size);
    return value;
  }
}
