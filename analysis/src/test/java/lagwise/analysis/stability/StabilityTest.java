package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import lagwise.analysis.stability.internal.roots.Roots;
import lagwise.models.Model;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StabilityTest {
  private static final Model HAYES =
      Model.parse("param a = 0, b = -1, tau = 1\nx' = a*x + b*x(t - tau)\ninit x = 1");

  private static Stability of(String text) {
    return Stability.of(Model.parse(text));
  }

  @Property(tries = 60, seed = "6")
  void verdictFollowsHayesBoundary(
      @ForAll @DoubleRange(min = -2, max = 0) double a,
      @ForAll @DoubleRange(min = 0.1, max = 3) double excess,
      @ForAll @DoubleRange(min = 0.1, max = 5) double tau) {
    double b = a - excess;
    double critical = Math.acos(-a / b) / Math.sqrt(b * b - a * a);
    Spectrum spectrum = Stability.of(HAYES.with("a", a).with("b", b).with("tau", tau)).roots(3);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.equilibrium().verdict())
        .isEqualTo(tau < critical ? Verdict.STABLE : Verdict.UNSTABLE);
  }

  @Test
  void findsEquilibriaOfVeryDifferentSizes() {
    List<Equilibrium> found = Stability.of(Model.builtIn("sir-delay")).equilibria().list();
    assertThat(found)
        .extracting(Equilibrium::verdict)
        .containsExactly(Verdict.UNSTABLE, Verdict.STABLE);
    assertThat(found.get(0).value("S")).isCloseTo(9e7, within(1e-6));
    assertThat(found.get(1).value("S")).isCloseTo(5.5, within(1e-13));
  }

  @Test
  void conservedTotalCountsWhatIsInTransitAndIsNoInstability() {
    Equilibria found =
        of("S' = -2*S*I + I(t - 0.5)\nI' = 2*S*I - I\ninit S = 0.9, I = 0.1\ninfected I\ninfections I = 2*S*I")
            .equilibria();
    assertThat(found.list()).hasSize(2);
    Equilibrium endemic = found.list().get(1);
    // S + I + 0.5 I stays 1.05, and S is 1/2.
    assertThat(endemic.value("I")).isCloseTo(0.55 / 1.5, within(1e-12));
    assertThat(endemic.verdict()).isEqualTo(Verdict.STABLE);
  }

  @Test
  void closedEpidemicHasAFamilyOfEquilibriaAndItsTextbookR0() {
    Model sir =
        Model.parse(
            "S' = -S*I/2000\nI' = S*I/2000 - I/4\nR' = I/4\ninit S = 999, I = 1\ninfected I\ninfections I = S*I/2000");
    assertThat(Reproduction.of(sir).value()).isCloseTo(2, within(1e-10));
    Equilibria found = Stability.of(sir).equilibria();
    assertThat(found.list()).hasSize(1);
    assertThat(found.warnings()).anyMatch(warning -> warning.contains("family"));
  }

  @Test
  void multipleRootsAreGivenOnce() {
    Root root = Stability.of(Model.builtIn("seiqrd")).diseaseFree().roots(3).roots().get(2);
    assertThat(root.re()).isEqualTo(-0.062);
    assertThat(root.multiplicity()).isEqualTo(3);
  }

  /** Rounding turns some of the zeros into conjugate pairs, each of which is two roots. */
  @ParameterizedTest
  @ValueSource(ints = {9, 12})
  void eachConservedTotalGivesOneZeroRoot(int groups) {
    StringBuilder text = new StringBuilder();
    for (int group = 0; group < groups; group++) {
      StringJoiner force = new StringJoiner(" + ");
      for (int other = 0; other < groups; other++) {
        force.add("I" + other + "/" + (2 + Math.abs(group - other)));
      }
      text.append(
          "new# = S#*(%s); S#' = R#(t - 3)/9 - new#; I#' = new# - I#/5; R#' = I#/5 - R#(t - 3)/9\n"
              .concat("init S# = 0.9, I# = 0.1; nonnegative I#\n")
              .replace("%s", force.toString())
              .replace("#", String.valueOf(group)));
    }
    Spectrum spectrum = of(text.toString()).near(Map.of("I0", 0.3, "S0", 0.2)).roots(2);
    assertThat(spectrum.equilibrium().value("I0")).isGreaterThan(0.1);
    assertThat(spectrum.roots())
        .filteredOn(root -> Roots.modulus(root) == 0)
        .extracting(Root::multiplicity)
        .containsExactly(groups);
  }

  @Test
  void pairJoinedToARealRootCountsTwice() {
    assertThat(Roots.merged(List.of(new Root(-1, 0, 1, 1e-8), new Root(-1, 1e-8, 1, 0)), 0))
        .extracting(Root::multiplicity)
        .containsExactly(3);
    assertThat(Roots.merged(List.of(new Root(-1, 2, 1, 1e-8), new Root(-1, 2, 1, 0)), 0))
        .extracting(Root::multiplicity)
        .containsExactly(2);
  }

  @Test
  void tinyDelayLeavesTheUndelayedRoot() {
    Spectrum spectrum = Stability.of(HAYES.with("tau", 1e-14)).roots(1);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.roots().get(0).re()).isCloseTo(-1, within(1e-13));
  }

  @Test
  void rootOnTheAxisIsMarginal() {
    assertThat(Stability.of(HAYES.with("b", -Math.PI / 2)).roots(1).equilibrium().verdict())
        .isEqualTo(Verdict.MARGINAL);
  }

  @Test
  void findsTwoCloseCrossingsBehindASlowRoot() {
    List<Crossing> found =
        of("param p = 0\nx' = (1e-10 - (p - 0.3123)^2)*x\ny' = -1e-6*y\ninit x = 1")
            .near(Map.of("x", 0.0))
            .critical("p", 0, 1)
            .list();
    assertThat(found).hasSize(2);
    assertThat(found.get(0).value()).isCloseTo(0.3123 - 1e-5, within(1e-12));
    assertThat(found.get(1).value()).isCloseTo(0.3123 + 1e-5, within(1e-12));
  }

  @Test
  void branchEndsInAFold() {
    List<Crossing> found =
        of("param p = 2\nx' = p - 1 - (x - 3)^2").near(Map.of("x", 4.0)).critical("p", 0, 3).list();
    assertThat(found).extracting(Crossing::kind).containsExactly(Crossing.Kind.FOLD);
    assertThat(found.get(0).value()).isCloseTo(1, within(1e-9));
  }

  @Test
  void followsABranchThroughATranscriticalPoint() {
    Crossings found =
        of("param p = 2\nx' = (p - 1)*x - x^2").near(Map.of("x", 1.0)).critical("p", 0, 3);
    assertThat(found.list())
        .extracting(Crossing::kind)
        .containsExactly(Crossing.Kind.TRANSCRITICAL);
    assertThat(found.path().get(0).equilibrium().value("x")).isCloseTo(-1, within(1e-12));
  }

  @Test
  void endemicStateMayBeMissingAtOneEnd() {
    Crossings found =
        Stability.of(Model.builtIn("seiqrd").with("beta", 0.5)).endemic().critical("tau", 0, 20);
    assertThat(found.list())
        .extracting(Crossing::kind)
        .containsExactly(Crossing.Kind.TRANSCRITICAL);
    assertThat(found.list().get(0).value()).isCloseTo(5.785375264912895, within(5e-9));
    assertThat(found.notes()).anyMatch(note -> note.contains("leaves the nonnegative region"));
  }

  @Test
  @Tag("slow")
  void warnsWhenRootsCannotBeCounted() {
    Spectrum spectrum = Stability.of(HAYES.with("b", -1e3).with("a", -1).with("tau", 1e9)).roots(1);
    assertThat(spectrum.verified()).isFalse();
    assertThat(spectrum.warnings()).anyMatch(warning -> warning.contains("could not confirm"));
  }

  @Test
  void saysWhyAModelCannotBeAnalysed() {
    assertThatThrownBy(() -> of("x' = sin(t) - x")).hasMessageContaining("depends on t");
    assertThatThrownBy(() -> of("x' = -x(t/2)")).hasMessageContaining("varies");
    assertThatThrownBy(() -> of("x' = -x\nwhen x > 1: x = 0")).hasMessageContaining("events");
    assertThatThrownBy(() -> of("x' = 1 + x^2").equilibria())
        .hasMessageContaining("no equilibrium");
    assertThatThrownBy(() -> Reproduction.of(HAYES)).hasMessageContaining("marks no infections");
  }
}
