package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.analysis.stability.Crossing.Direction;
import lagwise.models.Model;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HopfDirectionTest {
  private static final double PI = Math.PI;

  private static Crossings critical(String equations) {
    return Stability.of(Model.parse("param p = 1.2\n" + equations.replace(";", "\n")))
        .near(Map.of("x", 0.0))
        .critical("p", 1, 2);
  }

  /** The closed form for x' = -p (u + a u^2 + b u^3), with u = x(t - 1). */
  private static double l1(double a, double b) {
    return (1.5 * PI * b - a * a * (11 * PI - 4) / 5) / (1 + PI * PI / 4);
  }

  @Property(tries = 6, seed = "3")
  @net.jqwik.api.Tag("slow")
  void l1FollowsTheClosedForm(
      @ForAll @DoubleRange(min = -2, max = 2) double a,
      @ForAll @DoubleRange(min = 0.1, max = 2) double b) {
    Crossing hopf =
        critical("u = x(t - 1); x' = -p*(u + (" + a + ")*u^2 + " + b + "*u^3)").list().get(0);
    assertThat(hopf.l1()).isCloseTo(l1(a, b), within(1e-9));
    assertThat(hopf.direction())
        .isEqualTo(l1(a, b) < 0 ? Direction.SUPERCRITICAL : Direction.SUBCRITICAL);
  }

  @Test
  void aConservedTotalCountsWhatIsInTransit() {
    // The total x + y + the integral of x^2 over one delay is 0, so that y follows from x.
    String rate = "rate = -p*x(t - 1) + x*(x + y); x' = rate; y' = -rate - x^2 + x(t - 1)^2";
    // The resonant part of -x * integral is minus the integral of 2 + exp(-i pi s) from 0 to 1.
    double re = -2;
    double im = 2 / PI;
    double expected = (re + im * PI / 2) / (1 + PI * PI / 4) / (PI / 2);
    // The eigenvector is (1, -1), which halves l1.
    assertThat(critical(rate).list().get(0).l1()).isCloseTo(expected / 2, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = -p*(sin(x(t - 1)) + x(t - 1)^3/6) | zero to rounding",
        "x' = -p*x(t - 1) + 3*y + x*y; y' = -y - y^3 | zero to rounding",
        "x' = -p*x(t - 1) + x*abs(x) | corner",
        "x' = -p*x(t - 1) - x^3; y' = -p*y(t - 1) + x^3 | further roots",
        "x' = -p*x(t - 1) + x*y; y' = -pi*z + x^2; z' = pi*y | further roots"
      })
  void saysWhenItCannotDecide(String equations, String why) {
    Crossings found = critical(equations);
    assertThat(found.list().get(0).direction()).isEqualTo(Direction.UNDECIDED);
    assertThat(found.list().get(0).l1()).isNaN();
    assertThat(found.warnings()).anyMatch(text -> text.contains("decided") && text.contains(why));
  }

  @Test
  void aRealCrossingHasNoDirectionAndTheChoiceIsSaid() {
    Crossings found = critical("x' = (p - 1.5)*x - x^2");
    assertThat(found.list().get(0).direction()).isEqualTo(Direction.NONE);
    assertThat(found.notes()).contains("the nearest equilibrium is x=0 at p = 1.2");
  }
}
