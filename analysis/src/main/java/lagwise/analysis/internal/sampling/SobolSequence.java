package lagwise.analysis.internal.sampling;

import static lagwise.solver.BadInputException.require;

import org.hipparchus.random.SobolSequenceGenerator;

/**
 * Sobol's sequence with the direction numbers of Joe and Kuo (2008), for points in any order.
 * Owen's scrambling is done by hashing, as in Burley (2020).
 */
final class SobolSequence {
  private static final int BITS = 31;
  private static final int MAX_DIMENSIONS = 21_201;

  /** By dimension and bit, with the binary digits reversed: the first digit is the lowest bit. */
  private final long[][] directions;

  SobolSequence(long points, int dimensions) {
    require(
        points <= 1L << BITS && dimensions <= MAX_DIMENSIONS,
        "a Sobol design has at most 2,147,483,648 draws and 21,201 dimensions");
    directions = new long[dimensions][BITS];
    SobolSequenceGenerator generator = new SobolSequenceGenerator(Math.max(1, dimensions));
    for (int bit = 0; bit < BITS; bit++) {
      // The point whose Gray code is one bit is that bit's direction number.
      double[] point = generator.skipTo((int) ((2L << bit) - 1));
      for (int dimension = 0; dimension < dimensions; dimension++) {
        directions[dimension][bit] = Long.reverse((long) (point[dimension] * 0x1p52) << 12);
      }
    }
  }

  double scrambled(long key, long point, int dimension) {
    long[] direction = directions[dimension];
    long digits = 0;
    for (long rest = point; rest != 0; rest &= rest - 1) {
      digits ^= direction[Long.numberOfTrailingZeros(rest)];
    }
    // Carries only travel upwards, so each digit is flipped by a hash of the digits before it.
    for (int round = 0; round < 9; round += 3) {
      digits += SplitMix64.of(key, round);
      digits ^= digits * (SplitMix64.of(key, round + 1) << 1);
      digits *= SplitMix64.of(key, round + 2) | 1;
    }
    return SplitMix64.toUnitInterval(Long.reverse(digits));
  }
}
