package lagwise.kernel.spi.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorFunctionTest {
  /** The values are from mpmath 1.3 at 40 digits. */
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          1e-300, 1.1283791670955126e-300, 1.0
          1e-08, 1.1283791670955126e-08, 0.9999999887162083
          0.1, 0.1124629160182849, 0.887537083981715
          0.3, 0.3286267594591274, 0.6713732405408726
          -0.45, -0.47548171978692366, 1.4754817197869237
          0.49999999999999994, 0.5204998778130465, 0.47950012218695354
          0.5, 0.5204998778130465, 0.4795001221869535
          -0.5, -0.5204998778130465, 1.5204998778130465
          0.6, 0.6038560908479259, 0.3961439091520741
          0.85, 0.7706680576083526, 0.22933194239164748
          1.0, 0.8427007929497149, 0.15729920705028513
          -1.3, -0.9340079449406524, 1.9340079449406524
          1.7, 0.9837904585907745, 0.01620954140922544
          2.0, 0.9953222650189527, 0.004677734981047266
          2.6, 0.9997639655834707, 0.00023603441652934908
          3.3, 0.9999969422902035, 3.0577097964381654e-06
          -3.9, -0.9999999652077514, 1.9999999652077514
          4.0, 0.9999999845827421, 1.541725790028002e-08
          5.1, 0.9999999999994507, 5.49382021755532e-13
          5.9, 0.9999999999999999, 7.190409783550478e-17
          7.7, 1.0, 1.2942740067717136e-27
          10.1, 1.0, 2.770896983131174e-46
          13.3, 1.0, 6.368006404723223e-79
          17.9, 1.0, 2.21616449634844e-141
          22.2, 1.0, 2.3277703713110524e-216
          26.5, 1.0, 2.2109076642637343e-307
          27.1, 1.0, 2.33e-321
          """)
  void bothAreWithinFiveUlp(double x, double erf, double erfc) {
    assertThat(Op.ERF.evaluate(x, 0, 0)).isCloseTo(erf, within(5 * Math.ulp(erf)));
    assertThat(Op.ERFC.evaluate(x, 0, 0)).isCloseTo(erfc, within(5 * Math.ulp(erfc)));
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "28, 1, 0", "1e300, 1, 0", "Infinity, 1, 0", "-Infinity, -1, 2"})
  void theLimitsAreExact(double x, double erf, double erfc) {
    assertThat(Op.ERF.evaluate(x, 0, 0)).isEqualTo(erf);
    assertThat(Op.ERFC.evaluate(x, 0, 0)).isEqualTo(erfc);
  }

  @Test
  void nanStaysNan() {
    assertThat(Op.ERF.evaluate(Double.NaN, 0, 0)).isNaN();
    assertThat(Op.ERFC.evaluate(Double.NaN, 0, 0)).isNaN();
  }
}
