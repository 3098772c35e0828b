package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Expr.number;

import java.util.ArrayList;
import java.util.List;

/**
 * A counter-based generator of standard normal variates, as expressions that a kernel can compute.
 * The random bits come from Threefry-2x64 with 13 rounds (Salmon, Moraes, Dror and Shaw, SC 2011),
 * and the Box-Muller transform turns each 64-bit word into two variates.
 */
public final class CounterBasedNormals {
  /** How many numbers one counter gives. */
  public static final int COUNT = 4;

  private static final int ROUNDS = 13;
  private static final int[] ROTATIONS = {16, 42, 12, 31, 16, 32, 24, 21};
  private static final long KEY_PARITY = 0x1BD11BDAA9FC1A22L;

  /** The bits of a word that give the radius, which can reach 7.5. The rest give the angle. */
  private static final int RADIUS_BITS = 40;

  private static final int ANGLE_BITS = Long.SIZE - RADIUS_BITS;
  private static final int FRACTION_BITS = 52;

  /** With an integer n in its fraction bits, this double becomes 2^52 + n. */
  private static final double TWO_TO_52 = 0x1p52;

  /** Chebyshev fits in the square of x: sin(x)/x and cos(x) up to pi/2, each within 5e-9. */
  private static final double[] SINE = {
    0.999999995698809,
    -0.16666657947846011,
    0.008333050170671773,
    -0.00019809017408678003,
    2.605107635334788e-06
  };

  private static final double[] COSINE = {
    0.999999999779154, -0.4999999935543786, 0.04166663615972319,
    -0.0013888360284403018, 2.4760109673159873e-05, -2.6050657493719744e-07
  };

  /** The same for atanh(x)/x up to 3 - sqrt(8), within 1e-9. */
  private static final double[] ATANH = {
    0.9999999993156591, 0.33333407669075593, 0.19987425258759525, 0.14962195239572493
  };

  /** The stages that come before the normals themselves. */
  private static final int KEY_STAGE = 0;

  private static final int WORD_STAGE = 1;
  private static final int SPLIT_STAGE = 2;
  private static final int ROOT_STAGE = 3;

  /**
   * Loop fission: lets a caller compute intermediate values in earlier loops over the lanes. The
   * processor overlaps the iterations of short loops, but would stall on the long dependency chain
   * of a single one.
   */
  public interface Stages {
    /** Returns an expression that reads the value back. Stages run in ascending order. */
    Expr keep(int stage, Expr value);
  }

  private CounterBasedNormals() {}

  /** Returns the normals. Each argument counts as its 64 bits. */
  public static List<Expr> of(Expr key0, Expr key1, Expr counter0, Expr counter1, Stages stages) {
    List<Expr> normals = new ArrayList<>();
    for (Expr word : threefry(key0, key1, counter0, counter1, stages)) {
      normals.addAll(boxMuller(stages.keep(WORD_STAGE, word), stages));
    }
    return normals;
  }

  /** Returns the two normals that Box and Muller's transform makes of a word. */
  static List<Expr> boxMuller(Expr word, Stages stages) {
    Expr radius = radius(shiftRight(word, ANGLE_BITS), stages);
    Expr signedAngle =
        plusTwoTo52(lowBits(word, ANGLE_BITS)).minus(TWO_TO_52 + (1 << (ANGLE_BITS - 1)));
    // Half the angle stays near 0, where short polynomials suffice.
    Expr halfAngle = stages.keep(ROOT_STAGE, signedAngle.times(Math.scalb(Math.PI, -ANGLE_BITS)));
    Expr square = halfAngle.times(halfAngle);
    Expr sine = halfAngle.times(polynomial(square, SINE, 1));
    Expr scaled = sine.times(radius);
    // r cos(2h) = r - 2r sin(h)^2, and r sin(2h) = 2r sin(h) cos(h).

    return List.of(scaled.fma(sine.times(-2), radius), scaled.times(polynomial(square, COSINE, 2)));
  }

  /**
   * Returns sqrt(-2 log u) for u = (cell + 1/2) / 2^40. Such a u needs neither the special cases
   * nor the full accuracy of the general logarithm.
   */
  private static Expr radius(Expr cell, Stages stages) {
    // Split u into a power of two and a mantissa between sqrt(1/2) and sqrt(2).
    long sqrtHalf = Double.doubleToLongBits(Math.sqrt(0.5));
    Expr shifted =
        add(plusTwoTo52(cell).minus(TWO_TO_52 - 0.5), bits(Double.doubleToLongBits(1) - sqrtHalf));
    Expr mantissa = add(lowBits(shifted, FRACTION_BITS), bits(sqrtHalf));
    Expr biased = plusTwoTo52(shiftRight(shifted, FRACTION_BITS));
    Expr exponent =
        stages.keep(SPLIT_STAGE, biased.minus(TWO_TO_52 + Double.MAX_EXPONENT + RADIUS_BITS));
    Expr ratio = stages.keep(SPLIT_STAGE, mantissa.minus(1).dividedBy(mantissa.plus(1)));
    Expr square =
        ratio.fma(
            polynomial(ratio.times(ratio), ATANH, -4), exponent.times(-2 * StrictMath.log(2)));
    return stages.keep(ROOT_STAGE, Expr.apply(Op.SQRT, square));
  }

  /** Returns the generator's two words. */
  static List<Expr> threefry(Expr key0, Expr key1, Expr counter0, Expr counter1, Stages stages) {
    // The third key has a stage of its own, since JDK 17's JIT otherwise allocates a vector.
    Expr[] keys = {key0, key1, stages.keep(KEY_STAGE, xor(xor(key0, key1), bits(KEY_PARITY)))};
    Expr x = add(counter0, key0);
    Expr y = add(counter1, key1);
    for (int round = 0; round < ROUNDS; round++) {

      x = add(x, y);
      y = xor(rotateLeft(y, ROTATIONS[round % ROTATIONS.length]), x);
      if (round % 4 == 3) {
        int injection = round / 4 + 1;
        x = add(x, keys[injection % 3]);
        y = add(add(y, keys[(injection + 1) % 3]), bits(injection));
      }
    }
    return List.of(x, y);
  }

  private static Expr polynomial(Expr x, double[] terms, double scale) {
    Expr sum = number(scale * terms[terms.length - 1]);
    for (int i = terms.length - 2; i >= 0; i--) {
      sum = x.fma(sum, number(scale * terms[i]));
    }
    return sum;
  }

  private static Expr lowBits(Expr word, int count) {
    return Expr.apply(Op.BIT_AND, word, bits((1L << count) - 1));
  }

  /** Returns 2^52 plus the integer that a bit pattern represents. */
  private static Expr plusTwoTo52(Expr integer) {
    return Expr.apply(Op.BIT_OR, integer, number(TWO_TO_52));
  }

  private static Expr bits(long pattern) {
    return number(Double.longBitsToDouble(pattern));
  }

  private static Expr add(Expr a, Expr b) {
    return Expr.apply(Op.BIT_ADD, a, b);
  }

  private static Expr xor(Expr a, Expr b) {
    return Expr.apply(Op.BIT_XOR, a, b);
  }

  private static Expr rotateLeft(Expr word, int distance) {
    Expr left = Expr.apply(Op.SHIFT_LEFT, word, number(distance));
    return Expr.apply(Op.BIT_OR, left, shiftRight(word, Long.SIZE - distance));
  }

  private static Expr shiftRight(Expr word, int distance) {
    return Expr.apply(Op.SHIFT_RIGHT, word, number(distance));
  }
}
