package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CyclesTest {
  /** Hutchinson's period at r = 2, from Fourier collocation and from shooting. */
  private static final double PERIOD = 4.40274365135;

  private static Stability of(String text) {
    return Stability.of(Model.parse(text.replace(";", "\n")));
  }

  /** Circles of period 2 pi, whose squared radius s makes the gain zero. */
  private static Stability circles(String gain) {
    return of(
        "param p = 0; s = x^2 + y^2; g = " + gain + "; x' = g*x - y; y' = g*y + x; init x = 1.5");
  }

  @Property(tries = 4, seed = "2")
  @net.jqwik.api.Tag("slow")
  void anOrbitDoesNotDependOnUnits(
      @ForAll @DoubleRange(min = -6, max = 6) double decades,
      @ForAll @DoubleRange(min = 0.1, max = 50) double tau) {
    double unit = Math.pow(10, decades);
    Model model = Model.builtIn("hutchinson").with("K", unit).with("y", unit / 2);
    Cycle cycle = Stability.of(model.with("tau", tau).with("r", 2 / tau)).cycle();
    assertThat(cycle.period() / tau).isCloseTo(PERIOD, within(cycle.periodError() / tau + 1e-11));
    assertThat(cycle.periodError()).isLessThan(1e-9 * cycle.period());
    assertThat(cycle.course("y").max() / unit).isCloseTo(2.901814782585, within(1e-9));
  }

  /** The FitzHugh-Nagumo model is symmetric in I, and its Hopf points have x^2 = 1 - 0.064. */
  @Test
  @Tag("slow")
  void aBranchIsFollowedThroughItsCanards() {
    Cycles cycles =
        of("param I = 0; x' = x - x^3/3 - y + I; y' = 0.08*(x - 0.8*y); init x = 0.1, y = 0.1")
            .cycles("I", -2, 2);
    assertThat(cycles.points()).allMatch(point -> point.branch() == 0);
    double x = Math.sqrt(0.936);
    double hopf = x / 4 + x * x * x / 3;
    assertThat(cycles.points(Cycles.Kind.HOPF).stream().mapToDouble(Cycles.Point::value).toArray())
        .containsExactly(new double[] {-hopf, hopf}, within(1e-9));
    assertThat(cycles.points(Cycles.Kind.FOLD).stream().mapToDouble(Cycles.Point::value).toArray())
        .containsExactly(new double[] {-0.55082, 0.55082}, within(1e-5));
    assertThat(cycles.notes()).hasSize(2);
  }

  /** The period is SciPy's. The spike lasts a ten-thousandth of it. */
  @Test
  @Tag("slow")
  void aSlowRelaxationOscillationIsFound() {
    Cycle cycle = of("X' = 0.1 + X^2*Y/2 - 5*X; Y' = 4*X - X^2*Y/2; init X = 1, Y = 1").cycle();
    assertThat(cycle.period()).isCloseTo(1630.5186, within(1e-4));
  }

  @Test
  void aConservedTotalIsKeptAndItsMultiplierIgnored() {
    Cycle cycle =
        of("rate = y*(1 - y(t - 1))*(y + z)/2; y' = rate; z' = -rate; init y = 0.5, z = 3.5")
            .cycle();
    assertThat(cycle.period()).isCloseTo(PERIOD, within(1e-9));
    assertThat(cycle.multiplier()).isCloseTo(0.08876889082, within(1e-8));
  }

  /** Kaplan and Yorke (1974): with an odd negative feedback, the period is four delays. */
  @Test
  void oddFeedbackGivesAPeriodOfFourDelays() {
    Cycle cycle = of("y' = -2*tanh(y(t - 1)); init y = 0.5").cycle();
    assertThat(cycle.period()).isCloseTo(4, within(1e-9));
    assertThat(cycle.course("y").min()).isCloseTo(-cycle.course("y").max(), within(1e-9));
  }

  /** From s' = 2 s g(s), the multiplier is exp(4 pi s g'(s)). */
  @Test
  void aSubcriticalBranchBecomesStableAtItsFold() {
    Cycles cycles = circles("(p + 2*s - s^2)/10").cycles("p", -2, 0.5);
    assertThat(cycles.points(Cycles.Kind.FOLD))
        .singleElement()
        .satisfies(fold -> assertThat(fold.value()).isCloseTo(-1, within(1e-9)));
    assertThat(cycles.points(Cycles.Kind.REGULAR))
        .hasSizeGreaterThan(10)
        .allSatisfy(
            point -> {
              double s = Math.pow(point.cycle().course("x").max(), 2);
              assertThat(point.value()).isCloseTo(s * s - 2 * s, within(1e-8));
              assertThat(point.cycle().period()).isCloseTo(2 * Math.PI, within(1e-9));
              assertThat(point.cycle().multiplier())
                  .isCloseTo(Math.exp(0.8 * Math.PI * s * (1 - s)), within(1e-7));
              assertThat(point.cycle().verdict())
                  .isEqualTo(s > 1 ? Verdict.STABLE : Verdict.UNSTABLE);
            });
  }

  /**
   * The unit circle drives a linear system, which grows at the rate p in a frame that makes half a
   * turn, or 0.3 of one, in a period.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "u' = (p - 1 + x)*u + (y - 0.5)*v; v' = (y + 0.5)*u + (p - 1 - x)*v | DOUBLING | 0.5",
        "u' = p*u - 0.3*v; v' = p*v + 0.3*u | TORUS | 0.3"
      })
  void aMultiplierLeavesTheUnitCircleWhereItsGrowthRateIsZero(
      String driven, Cycles.Kind kind, double turns) {
    String circle = "param p = -0.05; g = 1 - x^2 - y^2; x' = g*x - y; y' = g*y + x; init x = 1; ";
    Cycles cycles = of(circle + driven).near(Map.of("x", 0.0)).cycles("p", -0.1, 0.13);
    assertThat(cycles.points(kind)).hasSize(1);
    Cycles.Point point = cycles.points(kind).get(0);
    assertThat(point.value()).isCloseTo(0, within(1e-9));
    Cycle.Multiplier multiplier = point.cycle().multipliers().get(0);
    assertThat(multiplier.re()).isCloseTo(Math.cos(2 * Math.PI * turns), within(1e-8));
    assertThat(multiplier.im()).isCloseTo(Math.sin(2 * Math.PI * turns), within(1e-8));
  }

  @Test
  void aBranchBetweenTwoHopfPointsIsFollowedOnce() {
    Cycles cycles = circles("1 - p^2 - s").cycles("p", -2, 2);
    assertThat(cycles.points()).allMatch(point -> point.branch() == 0);
    assertThat(cycles.points(Cycles.Kind.HOPF).stream().mapToDouble(Cycles.Point::value).toArray())
        .containsExactly(new double[] {-1, 1}, within(1e-10));
  }

  /** The circles have radius sqrt(p) around x = 1, so x reaches 0 at p = 1. */
  @Test
  void aBranchStopsWhereANonnegativeStateGoesBelowZero() {
    Cycles cycles =
        of("param p = 0; u = x - 1; g = p - u^2 - y^2; x' = g*u - y; y' = g*y + u; init x = 1.5; nonnegative x")
            .cycles("p", -1, 9);
    assertThat(cycles.points().get(cycles.points().size() - 1).value()).isBetween(1.0, 2.0);
    assertThat(cycles.notes()).anyMatch(note -> note.contains("take x below 0"));
  }

  @Test
  @Tag("slow")
  void aClosedBranchHasTwoFoldsAndEnds() {
    Cycles cycles = circles("1 - p^2 - (s - 2)^2").cycles("p", -4, 4);
    assertThat(
            cycles.points(Cycles.Kind.FOLD).stream()
                .mapToDouble(Cycles.Point::value)
                .sorted()
                .toArray())
        .containsExactly(new double[] {-1, 1}, within(1e-10));
    assertThat(cycles.notes()).anyMatch(note -> note.contains("closes on itself"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y' = y*(1 - y(t - 1)); init y = 0.5 | rests at an equilibrium",
        "y' = 0.2*y(t - 30)/(1 + y(t - 30)^10) - 0.1*y; init y = 1.2 | does not repeat",
        "y' = 1 + y(t - 1)^2 + y^2 | simulation fails"
      })
  void saysWhyThereIsNoOrbit(String model, String why) {
    assertThatThrownBy(() -> of(model).cycle(3000))
        .isInstanceOf(ComputationException.class)
        .hasMessageContainingAll("no periodic orbit", why);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y' = -y(t - 1); at 5: y = 1 | it has events",
        "y' = -y(t - 1) + if(t > 5, 1, 0) | depend on t",
        "y' = -sign(y(t - 1)); init y = 1 | crosses a jump",
        "y' = -y(t - 1 - y^2) | a delay depends on the state",
        "index i = 1..41; y[i]' = -y[i](t - 1) | more than 40 states"
      })
  void refusesByName(String model, String why) {
    assertThatThrownBy(() -> of(model).cycle())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(why);
  }
}
