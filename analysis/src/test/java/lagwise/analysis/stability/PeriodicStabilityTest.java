package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.Crossing.Bifurcation;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.hipparchus.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Where the delay equals the period, a Floquet solution has x(t - T) = x(t)/mu. Values that are not
 * closed forms come from that ordinary equation, solved by SciPy, or from Hill's method.
 */
class PeriodicStabilityTest {
  private static final String SHIFTS =
      "param a = 1, b = 1; x' = -b*x + if(mod(t, 1) < 0.5, 0, a)*x(t - 1)";
  private static final String MILLING =
      """
      index j = 1..2
      param fn = 922, zeta = 0.011, m = 0.03993, Kt = 6e8, Kn = 2e8, aD = 0.05, rpm = 10000, w = 6
      wn = 2*pi*fn
      tau = 60/(2*rpm)
      phi[j] = mod(2*pi*rpm/60*t + j*pi, 2*pi)
      h = sum(j, if(acos(2*aD - 1) < phi[j] < pi, 1, 0)*sin(phi[j])*(Kt*cos(phi[j]) + Kn*sin(phi[j])))
      x' = v
      v' = -2*zeta*wn*v - wn^2*x - w*1e-3*h/m*(x - x(t - tau))
      """;

  private static Model model(String text) {
    return Model.parse(text.replace(";", "\n"));
  }

  private static Stability of(String text, String period) {
    return Stability.periodic(model(text), period);
  }

  private static Root leading(Stability stability) {
    Spectrum spectrum = stability.roots(1);
    assertThat(spectrum.verified()).isTrue();
    return spectrum.equilibrium().leadingRoot();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = v; v' = -0.1*v - (1 + cos(t))*x + 0.1*x(t - 2*pi) | 2*pi | 0.91874054 | 0.36779157",
        "x' = -(1 + 0.8*sin(t))*x(t - 1.3) | 2*pi | 0.82052054 | 0",
        "milling | tau | -1.68159633 | 0",
        // Sampled feedback multiplies x by 1 - 2.5 in each period.
        "x' = -2.5*x(floor(t)) | 1 | -1.5 | 0"
      })
  void theLeadingMultiplierIsTheKnownOne(String text, String period, double re, double im) {
    Stability stability = of(text.equals("milling") ? MILLING : text, period);
    Cycle.Multiplier found = leading(stability).multiplier(stability.period().orElseThrow());
    assertThat(found.re()).isCloseTo(re, within(1e-8));
    assertThat(found.im()).isCloseTo(im, within(1e-8));
  }

  /** Without a delay, a scalar's exponent is its coefficient's mean. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "if(sin(2*pi*t + 1) > cos(pi*1e-4), 2e4, 0) - 1 | 1",
        "exp(-((mod(t, 1) - 0.37)/1e-4)^2)/1e-4 | 1.772453850905516",
        "abs(sin(pi*t)) | 0.6366197723675814",
        "sqrt(abs(mod(t, 1) - 0.5)) | 0.4714045207910317",
        "1500*(1 + sin(2*pi*t)) | 1500",
        "-900*(1 + sin(2*pi*t)/2) | -900"
      })
  void narrowPulsesCornersAndHugeRatesAreResolved(String rate, double mean) {
    assertThat(leading(of("x' = (" + rate + ")*x", "1")).re()).isCloseTo(mean, within(1e-6));
  }

  /** With x = exp(P(t)) y for a periodic P, the exponents are the roots of y' = -y(t - tau)/tau. */
  @Property(tries = 8, seed = "32")
  void aPeriodicChangeOfVariableKeepsTheRoots(
      @ForAll @DoubleRange(min = 0.05, max = 6) double tau,
      @ForAll @DoubleRange(min = 0.1, max = 0.9) double share) {
    String text =
        "param tau = %s, c = %s; s = mod(t, 1); P = min(s/c, (1 - s)/(1 - c));"
            + " x' = if(s < c, 1/c, -1/(1 - c))*x - exp(P - P(t - tau))*x(t - tau)/tau";
    Root root = leading(of(text.formatted(tau, share), "1"));
    // Lambert's W(-1).
    Complex exact = new Complex(-0.3181315052047641, 1.337235701430689).divide(tau);
    assertThat(root.re()).isCloseTo(exact.getReal(), within(root.error()));
    assertThat(root.im())
        .isCloseTo(
            Math.abs(Math.IEEEremainder(exact.getImaginary(), 2 * Math.PI)), within(root.error()));
    assertThat(root.error()).isLessThan(1e-6);
  }

  @Test
  @Tag("slow")
  void aScanNamesEachKindOfCrossing() {
    List<Crossing> shifts = of(SHIFTS, "1").critical("a", -10, 10).list();
    assertThat(shifts)
        .extracting(Crossing::bifurcation)
        .containsExactly(Bifurcation.TORUS, Bifurcation.FOLD);
    assertThat(shifts.get(0).value()).isCloseTo(-4.52365267, within(1e-8));
    assertThat(shifts.get(1).value()).isCloseTo(2, within(1e-9));
    List<Crossing> milling = of(MILLING, "tau").critical("w", 0, 10).list();
    assertThat(milling).extracting(Crossing::bifurcation).containsExactly(Bifurcation.DOUBLING);
    assertThat(milling.get(0).value()).isCloseTo(4.0907110, within(1e-7));
  }

  /** The series for Mathieu's b1 and a1 are from Abramowitz and Stegun, 20.2.25. */
  @Test
  @Tag("slow")
  void aTongueNarrowerThanTheStepsIsFound() {
    double q = 0.002;
    Stability mathieu = of("param a = 2; x' = v; v' = -(a - 0.004*cos(2*t))*x", "pi");
    assertThat(mathieu.critical("a", 0.3, 3).list().stream().mapToDouble(Crossing::value).toArray())
        .containsExactly(new double[] {1 - q - q * q / 8, 1 + q - q * q / 8}, within(1e-8));
  }

  @Test
  void thePeriodFollowsWhatAMapVaries() {
    Stability stability =
        of("param T = 1, a = 1; x' = -x + if(mod(t, T) < T/2, 0, a)*x(t - T)", "T");
    for (StabilityMap.Cell cell :
        stability.map("T", Levels.of(0.5, 3), "a", Levels.of(1, 3), 2).cells()) {
      double rate = cell.equilibrium().orElseThrow().leadingRoot().re();
      assertThat(rate + 1)
          .isCloseTo(cell.second() / 2 * Math.exp(-rate * cell.first()), within(1e-8));
    }
  }

  @Test
  @Tag("slow")
  void aBoundaryRepeatsTheScan() {
    StabilityBoundary periodic = of(SHIFTS, "1").boundary("a", 0, 5, "b", Levels.of(0.5, 2), 2);
    assertThat(periodic.slices())
        .hasSize(2)
        .allSatisfy(
            one ->
                assertThat(one.crossings().list().get(0).value())
                    .isCloseTo(2 * one.value(), within(1e-8)));
    Stability hutchinson = Stability.of(Model.builtIn("hutchinson")).near(Map.of("y", 1.0));
    assertThat(hutchinson.boundary("r", 0.1, 4, "tau", Levels.of(0.5, 2), 1).slices())
        .hasSize(2)
        .allSatisfy(
            one ->
                assertThat(one.crossings().list().get(0).value())
                    .isCloseTo(Math.PI / 2 / one.value(), within(1e-10)));
  }

  @Test
  void onlyATotalThatIsAlwaysConservedIsIgnored() {
    Stability exchange = of("f = (1 + sin(t))*(x - y)/4; x' = -f; y' = f; init x = 1", "2*pi");
    assertThat(leading(exchange).re()).isCloseTo(-0.5, within(1e-8));
    assertThat(exchange.roots(1).equilibrium().value("y")).isCloseTo(0.5, within(1e-12));
    assertThat(of("x' = sin(t)*x", "2*pi").roots(1).equilibrium().verdict())
        .isEqualTo(Verdict.MARGINAL);
  }

  @Test
  void aZeroOfTheMeanAloneIsNoEquilibrium() {
    assertThat(leading(of("x' = -x + sin(t)*x^2", "2*pi")).re()).isCloseTo(-1, within(1e-8));
  }

  @Test
  void theSeasonalR0IsBelowThatOfTheMeanRate() {
    Model seasons =
        model(
            "param b = 0.03; new = b*(1 + 0.8*cos(2*pi*t/365))*I; E' = new - E/60; I' = E/60 - I/50; infected E, I; infections E = new");
    Reproduction r0 = Reproduction.periodic(seasons, "365");
    assertThat(r0.value()).isCloseTo(1.39358761, within(1e-8));
    assertThat(r0.indices().get("b")).isCloseTo(1, within(1e-6));
  }

  /** At R0 = 1, constants solve I' = g(t) (I(t - 5) - I). */
  @Test
  void delayedInfectionsCountInTheSeasonalR0() {
    Model delayed =
        model(
            "g = 0.2 + 0.1*sin(t); new = 3*g*I(t - 5); I' = new - g*I; infected I; infections I = new");
    assertThat(Reproduction.periodic(delayed, "2*pi").value()).isCloseTo(3, within(1e-7));
  }

  @Test
  void aModelMayBeginToRepeatAfterItsEvents() {
    Model late = model("param a = 1; x' = (sin(t) - a)*x; at 10: a = 2");
    assertThat(leading(Stability.periodic(late, "2*pi", 10)).re()).isCloseTo(-2, within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = -(1 + sin(t))*x | 6.28 | does not have the period",
        "x' = -x + sin(t)*x^2 | 3 | does not have the period",
        "x' = -if(20.3 < mod(t, 30) < 20.4, 9, 1)*x | 1 | does not have the period",
        "x' = -x(t/2) | 1 | does not have the period",
        "x' = -if(500.1 < t < 500.2, 9, 1)*x | 1 | without repeating",
        "x' = -x + sin(t) | 2*pi | forced oscillation",
        "x' = -x + if(0.3 < mod(t, 1) < 0.3001, 1, 0) | 1 | forced oscillation",
        "x' = -x; every 1: x = x/2 | 1 | takes no events",
        "delay s ~ gamma(2, 1); x' = -sin(t)*x(t - s) | 2*pi | distributed delay",
        "x' = -x(t - 1000) | 1 | periods long",
        "x' = -x | x | expression of parameters",
        "x' = -x | t | expression of parameters",
        "x' = -x | 0 | must be positive"
      })
  void refusesByName(String text, String period, String why) {
    assertThatThrownBy(() -> of(text, period).roots(1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(why);
  }

  @Test
  void aMapStopsAtAPointWithAnotherPeriod() {
    Stability stability = of("param w = 1, a = 1; x' = (sin(w*t) - a)*x", "2*pi");
    assertThatThrownBy(() -> stability.map("w", Levels.of(1, 1.5), "a", Levels.of(1), 2))
        .hasMessageContaining("does not have the period");
  }
}
