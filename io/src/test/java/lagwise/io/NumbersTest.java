package lagwise.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "-0",
        "3",
        "-120",
        "0.1",
        "0.0001",
        "1e-5",
        "1.5e-7",
        "123456.789",
        "1e16",
        "2e23",
        "1e23",
        "9007199254740994",
        "5e-324",
        "1e-323",
        "1.7976931348623157e308",
        "2.2250738585072014e-308",
        "0.30000000000000004",
        "NaN",
        "-Infinity"
      })
  void printsKnownForms(String text) {
    assertThat(Numbers.format(Double.parseDouble(text))).isEqualTo(text);
  }

  @Test
  void agreesWithExactArithmeticAtEveryExponent() {
    Random random = new Random(1);
    for (int exponent = -1074; exponent <= 1023; exponent++) {
      double power = Math.scalb(1.0, exponent);
      assertShortestAndNearest(power);
      assertShortestAndNearest(Math.nextDown(power));
      assertShortestAndNearest(power * (1 + random.nextDouble()));
    }
  }

  @Property(seed = "1")
  void isShortestForShortDecimals(@ForAll int digits, @ForAll byte exponent) {
    assertShortestAndNearest(Double.parseDouble(digits + "e" + exponent / 4));
  }

  private static void assertShortestAndNearest(double value) {
    String text = Numbers.format(value);
    assertThat(Double.parseDouble(text)).isEqualTo(value);
    BigDecimal exact = new BigDecimal(value);
    BigDecimal printed = new BigDecimal(text).stripTrailingZeros();
    int digits = printed.precision();
    for (RoundingMode mode : List.of(RoundingMode.FLOOR, RoundingMode.CEILING)) {
      if (digits > 1) {
        assertThat(Double.parseDouble(exact.round(new MathContext(digits - 1, mode)).toString()))
            .isNotEqualTo(value);
      }
    }
    BigDecimal nearest = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
    if (Double.parseDouble(nearest.toString()) == value) {
      assertThat(printed).isEqualByComparingTo(nearest);
    }
  }
}
