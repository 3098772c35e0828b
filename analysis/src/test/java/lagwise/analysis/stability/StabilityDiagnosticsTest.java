package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Map;
import lagwise.analysis.Levels;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.Severity;
import lagwise.diagnostics.Syntax;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;

class StabilityDiagnosticsTest {
  @Test
  void aMapKeepsTheCodeAndValuesOfItsPoints() {
    Model closed = Model.parse("param a = 1, b = 2\nx' = b*y - a*x\ny' = a*x - b*y\ninit x = 1");
    StabilityMap map = Stability.of(closed).map("a", Levels.of(1, 2), "b", Levels.of(3, 4), 1);
    assertThat(map.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.CONSERVED_QUANTITY);
    assertThat(map.diagnostics().get(0).values())
        .isEqualTo(Map.of("points", 4, "first", 1.0, "second", 3.0, "count", 1));
  }

  @Test
  void aFrozenModelAdvisesAnotherTimeAndASimulation() {
    Stability pulsed = Stability.of(Model.parse("x' = -x\nevery 1: x = 2"));
    Diagnostic note = Diagnostic.behind(pulsed.notes()).get(0);
    assertThat(note.severity()).isEqualTo(Severity.NOTE);
    assertThat(note.remedies()).containsExactly(Setting.FROZEN_TIME.to());
    Diagnostic warning = pulsed.roots(1).diagnostics().get(0);
    assertThat(warning.code()).isEqualTo(Code.FROZEN_VERDICT);
    assertThat(warning.values()).containsEntry("time", 0.0);
    assertThat(warning.remedies())
        .containsExactly(Setting.PERIOD.to(), Setting.ORBITS.to(), Setting.LYAPUNOV.to());
  }

  @Test
  void anErrorNamesMethodsOrFlags() {
    Throwable error = catchThrowable(() -> Stability.of(Model.builtIn("hutchinson")).roots(1));
    assertThat(error).hasMessageContaining("Stability.near y=1");
    assertThat(Message.from(error).render(Syntax.COMMAND_LINE)).contains("--near y=1");
  }
}
