package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateDependentDelayTest {
  private static Stability of(String text) {
    return Stability.of(Model.parse(text.replace(";", "\n")));
  }

  /** The delay is 1 at the equilibrium, so the root is Lambert's W(-1). */
  @ParameterizedTest
  @ValueSource(strings = {"x/2", "x(t - x)^2/4", "1 + abs(x - 2)", "x - 1"})
  void theDelayIsTakenAtTheEquilibrium(String delay) {
    Spectrum spectrum = of("x' = 2 - x(t - (" + delay + ")); init x = 0.5").roots(1);
    assertThat(spectrum.roots().get(0).re()).isCloseTo(-0.3181315052047641, within(1e-12));
    assertThat(spectrum.warnings()).isEmpty();
  }

  @Test
  void theHopfDirectionIsUndecided() {
    Crossings found = of("param c = 1; x' = c - x(t - x); init x = 1").critical("c", -1, 3);
    assertThat(found.list()).hasSize(1);
    assertThat(found.list().get(0).value()).isCloseTo(Math.PI / 2, within(1e-10));
    assertThat(found.list().get(0).direction()).isEqualTo(Crossing.Direction.UNDECIDED);
    assertThat(found.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.UNDECIDED_HOPF_DIRECTION);
    assertThat(found.notes()).anyMatch(note -> note.contains("a delay becomes negative"));
  }

  @Test
  void nothingInTransitThroughSuchADelayIsConserved() {
    Spectrum spectrum = of("x' = x(t - 1 - x^2) - x; init x = 1").near(Map.of("x", 1.0)).roots(1);
    assertThat(spectrum.equilibrium().verdict()).isEqualTo(Verdict.MARGINAL);
  }

  @Test
  void aNegativeDelayAtTheEquilibriumIsAnError() {
    assertThatThrownBy(() -> of("x' = -1 - x(t - x); init x = 1").roots(1))
        .hasMessageContaining("a delay is negative");
  }
}
