package lagwise.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MessageTest {
  private static final Diagnostic OFF =
      Code.SOLVER_ERROR.of(
          "{state} is off by {error:2}; try {} or {}",
          "y[1]",
          0.01234,
          Setting.ATOL.to("y[1]", 1e-20),
          Message.of("{}", Setting.MAX_STEP));

  @Test
  void settingsAreMethodsOrFlags() {
    assertThat(OFF.text())
        .isEqualTo(
            "y[1] is off by 0.012; try SolverSettings.withAtol(\"y[1]\", 1e-20) or SolverSettings.withMaxStep");
    assertThat(OFF.message().render(Syntax.COMMAND_LINE))
        .isEqualTo("y[1] is off by 0.012; try --atol 'y[1]=1e-20' or --max-step");
    assertThat(Setting.LOSS.to(RoundingMode.HALF_UP).render(Syntax.COMMAND_LINE))
        .isEqualTo("--loss half-up");
  }

  @Test
  void valuesAndRemediesAreData() {
    assertThat(OFF.code().id()).isEqualTo("solver-error");
    assertThat(OFF.severity()).isEqualTo(Severity.WARNING);
    assertThat(OFF.values()).isEqualTo(Map.of("state", "y[1]", "error", 0.01234));
    assertThat(OFF.remedies())
        .extracting(Remedy::setting)
        .containsExactly(Setting.ATOL, Setting.MAX_STEP);
  }

  @Test
  void aViewOfTextsKeepsItsDiagnostics() {
    List<String> view = Diagnostic.texts(List.of(OFF));
    assertThat(view).isEqualTo(List.of(OFF.text()));
    assertThat(Diagnostic.behind(view)).containsExactly(OFF);
    assertThat(Diagnostic.behind(List.of("mine"))).containsExactly(Code.OTHER.of("mine"));
  }

  @Test
  void argumentsMustMatchPlaceholders() {
    assertThatThrownBy(() -> Message.of("{a} {b}", 1)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Message.of("{a}", 1, 2)).isInstanceOf(IllegalArgumentException.class);
  }

  @Property(seed = "1", tries = 200)
  void usersTextIsNeverRewritten(@ForAll String text) {
    String name = "withSeed(" + text + "){a}";
    assertThat(Message.of("no file {file}", name).render(Syntax.COMMAND_LINE))
        .isEqualTo("no file " + name);
  }
}
