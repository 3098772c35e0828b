package lagwise.kernel.spi.expr;

import static lagwise.kernel.spi.expr.Expr.number;

import java.util.ArrayList;
import java.util.List;

/**
 * Standard normal numbers as a pure function of a key and a counter, in operations that every
 * kernel has. The bits come from Threefry-2x64 with 13 rounds (Salmon, Moraes, Dror and Shaw, SC
 * 2011), and Box and Muller's transform makes two normals of each word.
 */
public final class Normals {
  /** How many numbers one counter gives. */
  public static final int COUNT = 4;

  private static final int ROUNDS = 13;
  private static final int[] ROTATIONS = {16, 42, 12, 31, 16, 32, 24, 21};
  private static final long KEY_PARITY = 0x1BD11BDAA9FC1A22L;

  /** So many bits of a word choose the radius, which lets the tails reach 7.5. The rest turn it. */
  private static final int RADIUS_BITS = 40;

  private static final int ANGLE_BITS = Long.SIZE - RADIUS_BITS;
  private static final int FRACTION_BITS = 52;

  /** With a whole number in its fraction's bits, this is itself plus that number. */
  private static final double WHOLE = 0x1p52;

  /** Chebyshev fits in the square of x: sin(x)/x and cos(x) up to pi/2, each within 5e-9. */
  private static final double[] SINE = {
    0.999999995698809,
    -0.16666657947846011,
    0.008333050170671773,
    -0.00019809017408678003,
    2.605107635334788e-06
  };

  private static final double[] COSINE = {
    0.999999999779154,
    -0.4999999935543786,
    0.04166663615972319,
    -0.0013888360284403018,
    2.4760109673159873e-05,
    -2.6050657493719744e-07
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
   * Lets a caller compute a value in an earlier loop over the lanes, and read it back. The
   * processor overlaps the turns of a short loop, but waits on the long chain of operations in a
   * single one.
   */
  public interface Stages {
    /** Returns what stands for the value. Stages run in the order of their numbers. */
    Expr keep(int stage, Expr value);
  }

  private Normals() {}

  /** Returns the normals. Each argument counts as its 64 bits. */
  public static List<Expr> of(Expr key0, Expr key1, Expr counter0, Expr counter1, Stages stages) {
    List<Expr> normals = new ArrayList<>();
    for (Expr word : words(key0, key1, counter0, counter1, stages)) {
      normals.addAll(pair(stages.keep(WORD_STAGE, word), stages));
    }
    return normals;
  }

  /** Returns the two normals that Box and Muller's transform makes of a word. */
  static List<Expr> pair(Expr word, Stages stages) {
    Expr radius = radius(right(word, ANGLE_BITS), stages);
    Expr ticks = marked(lowest(word, ANGLE_BITS)).minus(WHOLE + (1 << (ANGLE_BITS - 1)));
    // Half the angle stays near 0, where short polynomials suffice.
    Expr half = stages.keep(ROOT_STAGE, ticks.times(Math.scalb(Math.PI, -ANGLE_BITS)));
    Expr square = half.times(half);
    Expr sine = half.times(polynomial(square, SINE, 1));
    Expr scaled = sine.times(radius);
    return List.of(scaled.fma(sine.times(-2), radius), scaled.times(polynomial(square, COSINE, 2)));
  }

  /**
   * Returns the root of -2 log(u) for the middle u of one of the cells that divide (0, 1). Such a
   * number needs neither the special cases nor the last digits of the general logarithm.
   */
  private static Expr radius(Expr cell, Stages stages) {
    // Split it into a power of two and a factor between the roots of a half and of two.
    long least = Double.doubleToLongBits(Math.sqrt(0.5));
    Expr moved = add(marked(cell).minus(WHOLE - 0.5), bits(Double.doubleToLongBits(1) - least));
    Expr factor = add(lowest(moved, FRACTION_BITS), bits(least));
    Expr exponent =
        stages.keep(
            SPLIT_STAGE,
            marked(right(moved, FRACTION_BITS)).minus(WHOLE + Double.MAX_EXPONENT + RADIUS_BITS));
    Expr ratio = stages.keep(SPLIT_STAGE, factor.minus(1).dividedBy(factor.plus(1)));
    Expr square =
        ratio.fma(
            polynomial(ratio.times(ratio), ATANH, -4), exponent.times(-2 * StrictMath.log(2)));
    return stages.keep(ROOT_STAGE, Expr.apply(Op.SQRT, square));
  }

  /** Returns the generator's two words. */
  static List<Expr> words(Expr key0, Expr key1, Expr counter0, Expr counter1, Stages stages) {
    // Among the rounds, this constant leads JDK 17's JIT to allocate a vector.
    Expr[] keys = {key0, key1, stages.keep(KEY_STAGE, xor(xor(key0, key1), bits(KEY_PARITY)))};
    Expr x = add(counter0, key0);
    Expr y = add(counter1, key1);
    for (int round = 0; round < ROUNDS; round++) {
      int distance = ROTATIONS[round % ROTATIONS.length];
      x = add(x, y);
      y = xor(Expr.apply(Op.BIT_OR, left(y, distance), right(y, Long.SIZE - distance)), x);
      if (round % 4 == 3) {
        int injection = round / 4 + 1;
        x = add(x, keys[injection % 3]);
        y = add(add(y, keys[(injection + 1) % 3]), bits(injection));
      }
    }
    return List.of(x, y);
  }

  private static Expr polynomial(Expr x, double[] terms, double factor) {
    Expr sum = number(factor * terms[terms.length - 1]);
    for (int i = terms.length - 2; i >= 0; i--) {
      sum = x.fma(sum, number(factor * terms[i]));
    }
    return sum;
  }

  private static Expr lowest(Expr word, int count) {
    return Expr.apply(Op.BIT_AND, word, bits((1L << count) - 1));
  }

  /** Returns {@link #WHOLE} plus the number that some bits spell. */
  private static Expr marked(Expr whole) {
    return Expr.apply(Op.BIT_OR, whole, number(WHOLE));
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

  private static Expr left(Expr word, int distance) {
    return Expr.apply(Op.SHIFT_LEFT, word, number(distance));
  }

  private static Expr right(Expr word, int distance) {
    return Expr.apply(Op.SHIFT_RIGHT, word, number(distance));
  }
}
