package lagwise.kernel.spi.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ElementaryFunctionsTest {
  private static final int DRAWS = 100_000;
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final double[] EDGES = {
    0,
    1,
    -1,
    2,
    -2,
    3,
    -3,
    0.5,
    -0.5,
    709.78,
    710,
    -745,
    -746,
    1e300,
    -1e300,
    1e-300,
    Double.MIN_VALUE,
    Double.MAX_VALUE,
    Math.nextUp(1.0),
    Math.nextDown(1.0),
    Double.NaN
  };

  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void expIsWithinTwoUlp() {
    for (int i = 0; i < DRAWS; i++) {
      double x = i % 2 == 0 ? random.nextDouble(-750, 712) : random.nextDouble(-2, 2);
      assertClose(Op.EXP, x, 0, StrictMath.exp(x));
    }
  }

  @Test
  void logIsWithinTwoUlp() {
    for (int i = 0; i < DRAWS; i++) {
      double x =
          i % 2 == 0 ? Double.longBitsToDouble(random.nextLong() >>> 1) : random.nextDouble(0.3, 3);
      assertClose(Op.LOG, x, 0, StrictMath.log(x));
    }
  }

  @Test
  void powerIsWithinTwoUlpUpToOverflow() {
    for (int i = 0; i < 2 * DRAWS; i++) {
      double x = i % 2 == 0 ? Math.exp(random.nextDouble(-700, 700)) : random.nextDouble(0.5, 2);
      double y =
          i % 3 == 0 ? random.nextDouble(-12, 12) : random.nextDouble(-745, 710) / Math.log(x);
      assertClose(Op.POWER, x, y, StrictMath.pow(x, y));
    }
  }

  @Test
  void sineAndCosineAreWithinTwoUlp() {
    for (int i = 0; i < DRAWS; i++) {
      double x =
          i % 10 == 0
              ? i * Math.PI / 20
              : random.nextDouble(-1, 1) * Math.pow(10, random.nextInt(-3, 10));
      assertClose(Op.SIN, x, 0, StrictMath.sin(x));
      assertClose(Op.COS, x, 0, StrictMath.cos(x));
    }
  }

  @Test
  void edgesAgreeWithTheLibrary() {
    for (double x : EDGES) {
      assertClose(Op.EXP, x, 0, StrictMath.exp(x));
      assertClose(Op.LOG, x, 0, StrictMath.log(x));
      for (double y : EDGES) {
        assertClose(Op.POWER, x, y, StrictMath.pow(x, y));
      }
      assertClose(Op.POWER, INFINITY, x, StrictMath.pow(INFINITY, x));
      assertClose(Op.POWER, x, INFINITY, StrictMath.pow(x, INFINITY));
    }
    assertClose(Op.EXP, INFINITY, 0, INFINITY);
    assertClose(Op.EXP, -INFINITY, 0, 0);
    assertClose(Op.LOG, INFINITY, 0, INFINITY);
    assertClose(Op.SIN, INFINITY, 0, Double.NaN);
  }

  @Test
  void exactResultsAreExact() {
    assertThat(Op.POWER.evaluate(2, 9, 0)).isEqualTo(512);
    assertThat(Op.POWER.evaluate(10, 3, 0)).isEqualTo(1000);
    assertThat(Op.POWER.evaluate(9, 0.5, 0)).isEqualTo(3);
    assertThat(Op.EXP.evaluate(0, 0, 0)).isEqualTo(1);
    assertThat(Op.LOG.evaluate(1, 0, 0)).isEqualTo(0);
    assertThat(Op.COS.evaluate(0, 0, 0)).isEqualTo(1);
    for (int base = 2; base <= 12; base++) {
      long power = 1;
      for (int exponent = 1; exponent <= 14; exponent++) {
        power *= base;
        assertThat(Op.POWER.evaluate(base, exponent, 0)).isEqualTo((double) power);
      }
    }
  }

  @Test
  void theApproximatePowerIsWithinSevenPercent() {
    Expr x = Variable.local(0);
    Interpreter rough =
        new Interpreter(List.of(x), List.of(ElementaryFunctions.approximatePower(x, -0.1)));
    for (double value = 1e-30; value < 1e30; value *= 1.37) {
      assertThat(rough.evaluate(value)[0]).isCloseTo(Math.pow(value, -0.1), withinPercentage(7));
    }
  }

  // Step control relies on this to shrink a step whose error is NaN.
  @Test
  void theApproximatePowerTakesZeroForTinyAndNaNForHuge() {
    Expr x = Variable.local(0);
    for (double exponent : new double[] {-0.25, -1.0 / 6, -1.0 / 16}) {
      Interpreter rough =
          new Interpreter(List.of(x), List.of(ElementaryFunctions.approximatePower(x, exponent)));
      assertThat(rough.evaluate(0)[0]).isBetween(1e19, 1e78);
      for (long bits : new long[] {0x7ffL << 52, 0x7ff8L << 48, 0xfff8L << 48, -1L}) {
        assertThat(rough.evaluate(Double.longBitsToDouble(bits))[0]).isBetween(0.0, 1e-19);
      }
    }
  }

  private static void assertClose(Op op, double a, double b, double expected) {
    double actual = op.evaluate(a, b, 0);
    boolean close =
        Double.isFinite(expected)
            ? Math.abs(actual - expected) <= 2 * Math.ulp(expected)
            : Double.compare(actual, expected) == 0;
    if (!close) {
      assertThat(actual).as("%s(%s, %s)", op, a, b).isEqualTo(expected);
    }
  }
}
