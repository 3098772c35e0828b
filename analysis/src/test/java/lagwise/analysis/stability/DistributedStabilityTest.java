package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DistributedStabilityTest {
  private static final String SIRS =
      "param b = 3, m = 8; S' = -b*S*I + I(t - s); I' = b*S*I - I; init S = 0.9, I = 0.1;"
          + " infected I; infections I = b*S*I; delay s ~ ";

  private static Model parse(String text) {
    return Model.parse(text.replace(";", "\n"));
  }

  private static Stability feedback(String law) {
    return Stability.of(parse("param b = 1; delay s ~ " + law + "; y' = -0.1*y - b*y(t - s)"));
  }

  /**
   * From mpmath: Newton's method on each law's Laplace transform, in 20 digits. For Weibull's,
   * SciPy's Faddeeva function gives that.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          normal(2, 1)[0..]    | 0 | -0.033703050342349 | 0.80024648761639
          normal(2, 1)[0..]    | 2 | -2.1593756982299   | 3.2628646918399
          triangular(0, 1, 3)  | 2 | -2.1210673359817   | 5.404466027963
          beta(0.5, 3)         | 0 | -1.3461476731818   | 0
          beta(0.5, 3)         | 2 | -9.6830287038259   | 9.4718310940468
          gamma(3, 2/3)[0.5..] | 0 | -0.08161395534213  | 0.80107076846746
          weibull(2, 2)        | 0 | -0.1079028339937 | 0.8668198181562
          loguniform(1, 3)     | 2 | -1.4744106341259   | 5.1134037233552
          """)
  void everyLawHasItsOwnRoots(String law, int rank, double re, double im) {
    Spectrum spectrum = feedback(law).roots(rank + 1);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.roots().get(rank).re()).isCloseTo(re, within(1e-11));
    assertThat(spectrum.roots().get(rank).im()).isCloseTo(im, within(1e-11));
  }

  @Test
  void eachElementOfAnArrayHasItsOwnLaw() {
    String text = "index i = 1..2; delay s[i] ~ gamma(1, 4^(i - 1)); y[i]' = -y[i](t - s[i])";
    // The roots solve z (1 + scale z) + 1 = 0.
    Spectrum spectrum = Stability.of(parse(text)).roots(1);
    assertThat(spectrum.roots().get(0).re()).isCloseTo(-1.0 / 8, within(1e-11));
    assertThat(spectrum.roots().get(0).im()).isCloseTo(Math.sqrt(15) / 8, within(1e-11));
  }

  @Test
  void anIntegralSinceAFixedTimeIsRefused() {
    assertThatThrownBy(
            () -> Stability.of(parse("y' = -integral(exp(u - t)*y(u), u = 0..t)")).roots(1))
        .hasMessageContaining("its range grows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gamma(0.5, 4)", "lognormal(0.5, 0.5)", "weibull(0.7, 1)"})
  void aLongTailLeavesAVerdictAndNoRoot(String law) {
    Spectrum spectrum = feedback(law).roots(3);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.roots()).isEmpty();
    assertThat(spectrum.equilibrium().verdict()).isEqualTo(Verdict.STABLE);
    assertThat(spectrum.equilibrium().leadingRoot().exists()).isFalse();
  }

  /** From mpmath, as above. */
  @Test
  @Tag("slow")
  void aHeavyTailStillHasAHopfPoint() {
    Crossing hopf = feedback("lognormal(0.5, 0.5)").critical("b", 1.4, 1.5).list().get(0);
    assertThat(hopf.value()).isCloseTo(1.42792257556010, within(1e-11));
    assertThat(hopf.omega()).isCloseTo(0.98707541130408, within(1e-11));
  }

  /** For y' = r y (1 - z), with z two stages of rate 1 behind y, r = 2 gives z^3 + 2z^2 + z + 2. */
  @Test
  void aWholeShapeHasTheHopfPointOfItsChain() {
    Crossing law = hopf("delay s ~ gamma(2, 1); y' = r*y*(1 - y(t - s))");
    assertThat(law.value()).isCloseTo(2, within(1e-11));
    assertThat(law.omega()).isCloseTo(1, within(1e-11));
    // The chain's eigenvector has the squared length 1 + 1/2 + 1/4 where y's part is 1.
    Crossing chain = hopf("y' = r*y*(1 - z); u' = y - u; z' = u - z; init u = 1, z = 1");
    assertThat(law.l1()).isCloseTo(1.75 * chain.l1(), within(1e-9));
    Crossing nonlinear = hopf("delay s ~ gamma(2, 1); q = y^2; y' = r*y*(1 - q(t - s))/2");
    assertThat(nonlinear.direction()).isEqualTo(Crossing.Direction.UNDECIDED);
  }

  private static Crossing hopf(String equations) {
    return Stability.of(parse("param r = 1.5; init y = 1; " + equations))
        .near(Map.of("y", 1.0))
        .critical("r", 1, 3)
        .list()
        .get(0);
  }

  /** S + I + m I is conserved. It starts at 1 + the integral of P(s > a) I(-a) over the age a. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gamma(2.5, m/2.5)                       | 0.8
          lognormal(log(m) - 0.125, 0.5)          | 0.8
          gamma(1, m); history I = 0.1*exp(t/8)   | 0.4
          """)
  void aConservedTotalCountsWhatIsInTransit(String law, double inTransit) {
    Equilibrium endemic = Stability.of(parse(SIRS + law)).endemic().roots(1).equilibrium();
    assertThat(endemic.value("I")).isCloseTo((1 + inTransit - 1.0 / 3) / 9, within(1e-9));
    assertThat(endemic.verdict()).isEqualTo(Verdict.STABLE);
  }

  @Test
  @Tag("slow")
  void r0CountsAnIntegralsWeight() {
    Model model =
        parse(
            "param b = 2, mu = 0.3, tau = 4; new = b*S*integral(exp(-mu*s)*I(t - s), s = 0..tau);"
                + " S' = 1 - S - new; I' = new - 5*I; init S = 1; infected I; infections I = new");
    double r0 = 2 * (1 - Math.exp(-1.2)) / 0.3 / 5;
    assertThat(Reproduction.of(model).value()).isCloseTo(r0, within(1e-13));
    assertThat(Reproduction.of(model).indices().get("tau"))
        .isCloseTo(1.2 / Math.expm1(1.2), within(1e-8));
    Crossings crossings = Stability.of(model).diseaseFree().critical("tau", 0, 8);
    assertThat(crossings.list().get(0).value()).isCloseTo(Math.log(4) / 0.3, within(1e-10));
  }

  /**
   * The weight cos(pi s) on 0..1 adds up to 0, and its transform is z(1 + exp(-z))/(z^2 + pi^2).
   */
  @Test
  void weightsMayCancel() {
    double gain = (1 + Math.PI * Math.PI) / (1 + Math.exp(-1));
    Model model = parse("y' = -y + 2*" + gain + "*integral(cos(pi*s)*y(t - s), s = 0..1)");
    assertThat(Stability.of(model).roots(2).roots().get(1).re()).isCloseTo(1, within(1e-11));
  }

  /** The ring's two rotating modes share z + 1/2 + (1/2)/(1 + z) = 0, so z = -3/4 + i sqrt(7)/4. */
  @Test
  void aRepeatedRootIsGivenOnce() {
    Model ring =
        parse(
            "index i = 0..2 cyclic; delay s ~ gamma(1, 1); x[i]' = -x[i]/2 + (x[i + 1](t - s) + x[i - 1](t - s))/2");
    Root root = Stability.of(ring).roots(2).roots().get(1);
    assertThat(root.multiplicity()).isEqualTo(2);
    assertThat(root.re()).isCloseTo(-0.75, within(1e-8));
    assertThat(root.im()).isCloseTo(Math.sqrt(7) / 4, within(1e-8));
  }

  @Test
  void whatCannotWorkIsRefusedByName() {
    assertThatThrownBy(() -> Stability.of(parse("y' = 1 - integral(exp(s*y(t - s)), s = 0..1)")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mixes its variable with the states");
    assertThatThrownBy(() -> feedback("uniform(1, 2)").cycle())
        .hasMessageContaining("distributed delay");
  }
}
