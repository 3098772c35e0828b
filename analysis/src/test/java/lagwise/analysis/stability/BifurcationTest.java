package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.analysis.stability.Crossing.Bifurcation;
import lagwise.analysis.stability.Crossing.Direction;
import lagwise.models.Model;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind follows from solving the equilibrium equations by hand. */
class BifurcationTest {
  /** Follows the equilibrium near x along a, which is 0 at the bifurcation. */
  private static Crossings critical(String equations, double x, double place) {
    String text = "param p = %s + 0.5, a = p - %1$s;".formatted(place) + equations;
    return Stability.of(Model.parse(text.replace(";", "\n")))
        .near(Map.of("x", x))
        .critical("p", place - 0.7, place + 0.8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = a*x - x(t - 0.1)^3 | 0 | PITCHFORK | SUPERCRITICAL",
        "x' = a*x + x^3 | 0 | PITCHFORK | SUBCRITICAL",
        "x' = -a*x - 1e-20*x^3 | 0 | PITCHFORK | SUPERCRITICAL",
        "x' = -x + (1 + a)*tanh(x(t - 1)) | 0 | PITCHFORK | SUPERCRITICAL",
        "u = x - 3 - a; x' = a*u - u^3; init x = 3 | 3.5 | PITCHFORK | SUPERCRITICAL",
        "x' = a*x + a*x^2 - x^3 | 0 | PITCHFORK | SUPERCRITICAL",
        "x' = a*x + x*y - x^3; y' = -y + 2*x^2 | 0 | PITCHFORK | SUBCRITICAL",
        "x' = a*x - x*y; y' = 1e-5*(x^2 - y) | 0 | PITCHFORK | SUPERCRITICAL",
        "x' = 10*(y - x); y' = (1 + a)*x - y - x*z; z' = x*y - 8/3*z | 0 | PITCHFORK | SUPERCRITICAL",
        "delay s ~ gamma(2, 1); f = (1 + a)*sin(x); x' = f(t - s) - x | 0 | PITCHFORK | SUPERCRITICAL",
        "f = a*x + x*(x + y); x' = f; y' = -f - x^2 + x(t - 1)^2 | 0 | PITCHFORK | SUPERCRITICAL",
        "index i = 1..30; x' = a*x - x*y[30]; y[i]' = x^2/i - y[i] | 0 | PITCHFORK | SUPERCRITICAL",
        "x' = a*x - x^2 | 0 | TRANSCRITICAL | NONE",
        "x' = a*x - 1e-20*x^2 | 0 | TRANSCRITICAL | NONE",
        "x' = a*x - 1e-4*x^2 - x^3 | 0 | TRANSCRITICAL | NONE",
        "x' = a*x - x*y; y' = 1e-5*(x - y) | 0 | TRANSCRITICAL | NONE",
        "x' = a*x - x^2; nonnegative x | 0.5 | TRANSCRITICAL | NONE",
        "x' = a*x*(1 - x) | 0 | OTHER | UNDECIDED",
        "x' = a*(x - x^3) | 0 | OTHER | UNDECIDED",
        "x' = a*x - x^5 | 0 | OTHER | UNDECIDED",
        "x' = a*x - x*abs(x) | 0 | OTHER | UNDECIDED",
        "x' = a*x; y' = x - y + y^2 | 0 | OTHER | UNDECIDED",
        "x' = a*x - x^2; y' = a*y - y^3 | 0 | OTHER | UNDECIDED"
      })
  void namesWhatHappensAtAZeroRoot(
      String equations, double x, Bifurcation kind, Direction direction) {
    for (double place : new double[] {0, 1.3}) {
      Crossings found = critical(equations, x, place);
      assertThat(found.list()).as("at %s", place).hasSize(1);
      Crossing crossing = found.list().get(0);
      assertThat(crossing.value()).isCloseTo(place, within(1e-7));
      assertThat(crossing.bifurcation()).as("at %s", place).isEqualTo(kind);
      assertThat(crossing.direction()).isEqualTo(direction);
      assertThat(found.warnings().stream().anyMatch(text -> text.contains("cannot be decided")))
          .isEqualTo(kind == Bifurcation.OTHER);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = a*x - x^3 | PITCHFORK | SUPERCRITICAL",
        "x' = -a*x + x^3; nonnegative x | PITCHFORK | SUBCRITICAL",
        "x' = -x + (1 + a)*tanh(x(t - 1)) | PITCHFORK | SUPERCRITICAL",
        "x' = a - x^2; nonnegative x | FOLD | NONE",
        "x' = a - (x - 0.1)^2 | FOLD | NONE"
      })
  void namesTheEndOfABranch(String equations, Bifurcation kind, Direction direction) {
    Crossings found = critical(equations, 1, 1.3);
    assertThat(found.list()).extracting(Crossing::bifurcation).containsExactly(kind);
    assertThat(found.list().get(0).direction()).isEqualTo(direction);
    assertThat(found.notes()).contains("the branch ends in a " + kind.label() + " at p = 1.3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x' = if(a < 0, -1, 1)*x - x^2", "x' = -if(a < 0, 1, 2)*x(t - 1) - x^3"})
  void aJumpOfTheRootsIsNoBifurcation(String equations) {
    Crossings found = critical(equations, 0, 1.3);
    assertThat(found.list()).extracting(Crossing::bifurcation).containsExactly(Bifurcation.OTHER);
    assertThat(found.notes()).contains("the roots jump across the imaginary axis at p = 1.3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = -(pi/2 + a)*x(t - 1) | HOPF",
        "param e = 0; x' = 1 - (pi/2 + a)*x(t - 1)/1 + e*x^3 | HOPF",
        "x' = -(pi/2 + a)*x(t - 1); y' = -(pi/2 + a)*y(t - 1) | HOPF",
        "delay s ~ gamma(2, 1); x' = -(2 + a)*x(t - s) | HOPF",
        "x' = -(pi^2/2 + a)*integral(x(t - s), s = 0..1) | HOPF",
        "x' = a*x | OTHER",
        "x' = -x + (1 + a)*x(t - 1) | OTHER"
      })
  void aLinearModelIsQuiet(String equations, Bifurcation kind) {
    Crossings found = critical(equations, 0, 1.3);
    assertThat(found.list()).extracting(Crossing::bifurcation).containsExactly(kind);
    assertThat(found.list().get(0).value()).isCloseTo(1.3, within(1e-9));
    assertThat(found.warnings()).isEmpty();
    assertThat(found.notes()).anyMatch(note -> note.contains("the equations are linear"));
  }
}
