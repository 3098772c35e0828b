package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import lagwise.analysis.Levels;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
  /** Its R0 is beta / gamma times mu / (mu + v). */
  private static final String EPIDEMIC =
      """
      param beta = 0.6, gamma = 0.2, mu = 0.01, v = 0, day = 60
      S' = mu - beta*S*I - (mu + %s)*S
      I' = beta*S*I - gamma*I
      init S = 0.99, I = 0.01
      infected I
      infections I = beta*S*I
      %s
      """;

  private static double rest(String text, double time) {
    return Stability.of(Model.parse(text), time).roots(1).equilibrium().value("x");
  }

  @Test
  void eventsAndSwitchesCountFromTheirTime() {
    for (Model model :
        new Model[] {
          Model.parse(EPIDEMIC.formatted("v", "at day: v = 0.02")),
          Model.parse(EPIDEMIC.formatted("if(t < day, v, 0.02)", ""))
        }) {
      assertThat(Reproduction.of(model).value()).isCloseTo(3, within(1e-12));
      assertThat(Reproduction.of(model).notes()).singleElement().asString().contains("at t = 0");
      assertThat(Reproduction.of(model, 59.9).value()).isCloseTo(3, within(1e-12));
      assertThat(Reproduction.of(model, 60).value()).isCloseTo(1, within(1e-12));
      assertThat(Reproduction.of(model, 60).value(Map.of("day", 61.0))).isCloseTo(3, within(1e-12));
    }
    assertThat(Reproduction.of(Model.parse(EPIDEMIC.formatted("v", ""))).notes()).isEmpty();
  }

  @Test
  void eventsRunInOrderAndDefinedParametersFollow() {
    String model = "param a = 1, b = 10*a\nx' = b - x\n";
    assertThat(rest(model + "every 0.1: a = a + 1", 0.3)).isCloseTo(50, within(1e-9));
    assertThat(rest(model + "at 1 every 1 until 2: a = 2*a", 9)).isCloseTo(40, within(1e-9));
    assertThat(rest(model + "at 2: a = 2*a\nat 1, 2, 5: a = a + t", 3)).isCloseTo(60, within(1e-9));
    assertThat(rest(model + "at -1: a = 7", 3)).isCloseTo(10, within(1e-9));
  }

  @Test
  void aDelayMaySwitchAndADelayedSwitchIsHeldToo() {
    Model model = Model.parse("x' = -x(t - if(t < 5, 1, 2))");
    assertThat(Stability.of(model).notes()).isNotEmpty();
    assertThat(Stability.of(model).roots(1).roots().get(0).re()).isNegative();
    assertThat(Stability.of(model, 5).roots(1).roots().get(0).re()).isPositive();
    assertThat(rest("f = if(t < 5, 1, 2) - x\nx' = f(t - 1)", 5.5)).isCloseTo(2, within(1e-9));
  }

  @Test
  void saysWhatItLeavesOut() {
    assertThat(Stability.of(Model.parse("x' = -x\nevery 1: x = 2")).notes())
        .anyMatch(note -> note.contains("left out"));
    Model fading = Model.parse("x' = if(t < 3, 1, exp(3 - t)) - x");
    assertThat(Stability.of(fading).notes()).hasSize(1);
    assertThat(Stability.of(fading, 4).timeWarnings()).anyMatch(text -> text.contains("changing"));
    String reading = "param a = 1\nx' = a - x\nat 2: a = x";
    assertThat(rest(reading, 1)).isCloseTo(1, within(1e-9));
    assertThatThrownBy(() -> rest(reading, 2)).hasMessageContaining("'at 2' sets a parameter");
    assertThatThrownBy(() -> rest(reading, -1)).hasMessageContaining("before the model's start");
  }

  private static Stability of(String text, double time) {
    return Stability.of(Model.parse(text.replace(";", "\n")), time);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x' = -x + if(mod(t, 1) < 0.5, 0, 3)*x(t - 1) | 0 | true",
        "x' = -x*sign(sin(t) + 0.5) | 0 | true",
        "x' = -x*(1 + floor(t/7)) | 0 | true",
        "x' = -x*(2 + cos(t)) | 3 | true",
        "x' = -x*(1 + t) | 3 | true",
        "x' = -x(t - if(mod(t, 2) < 1, 1, 2)) | 0 | true",
        "f = if(mod(t, 2) < 1, 1, 2)*x; x' = -f(t - 1) | 0 | true",
        "delay s ~ gamma(2, 1); x' = -if(mod(t, 2) < 1, 1, 2)*x(t - s) | 0 | true",
        "index i = 1..3; x[i]' = -x[i]*if(mod(t, i) < 1, 1, 2) | 0 | true",
        "x' = -x*if(t < 28, 1, 2 + sin(t)) | 0 | true",
        "param a = 0; x' = -x*(1 + a*sin(t)); at 5: a = 2 | 0 | true",
        "x' = -x; every 1: x = 5*x | 0 | true",
        "x' = -x; at 100 every 1: x = 5*x | 0 | true",
        "x' = -x; at 1, 2, 3: x = 5*x | 0 | true",
        "param a = 1; x' = -a*x; every 1: a = -a | 2020 | true",
        "param a = 1, next = 1; x' = -a*x; at next: a = -a, next = next + 1 | 0 | true",
        "x' = -x(t - 1) | 0 | false",
        "x' = -x*if(t < 28, 1, 2) | 0 | false",
        "x' = -x*if(10 < t < 28, 1, 2) | 0 | false",
        "x' = -x(t - if(t < 5, 1, 2)) | 0 | false",
        "x' = -x*if(t < 28, 2 + sin(t), 1) | 28 | false",
        "x' = -x*if(5 < t < 28, 2 + sin(t), 1) | 30 | false",
        "x' = -x*(1 + min(t, 10)) | 10 | false",
        "x' = -x*if(mod(t, 1) < 2, 1, 2) | 0 | false",
        "param a = 0; x' = -x*(1 + a*sin(t)) | 0 | false",
        "param a = 2; x' = -x*(1 + a*sin(t)); at 5: a = 0 | 6 | false",
        "param a = 1; x' = -a*x; at 60: a = 2 | 0 | false",
        "param p = 0; x' = -x; every 1: x = (1 - p)*x | 0 | false",
        "x' = -x; at 1 every 1 until 9: x = 5*x | 9 | false"
      })
  void warnsOnlyIfSomethingKeepsChanging(String text, double time, boolean warns) {
    Stability stability = of(text, time);
    assertThat(stability.timeWarnings()).hasSize(warns ? 1 : 0);
    assertThat(stability.equilibria().warnings()).containsAll(stability.timeWarnings());
    assertThat(stability.roots(1).warnings()).containsAll(stability.timeWarnings());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = -x + if(mod(t, 1) < 0.5, 0, a)*x(t - 1)",
        "param b = 2*a; x' = -x + b*sin(t)*x(t - 1)",
        "x' = -x; every 1: x = (1 + a)*x",
        "x' = -x; at 0 every 1 until a: x = 5*x",
        "param b = 0; x' = -x + b*sin(t)*x; at 0: b = a"
      })
  void aVariedParameterMayTurnTheChangeOn(String text) {
    Stability stability = of("param a = 0, c = 0;" + text, 0);
    assertThat(stability.critical("c", 0, 1).warnings()).isEmpty();
    assertThat(stability.critical("a", 0, 10).warnings())
        .singleElement()
        .asString()
        .contains("keeps changing after t = 0");
    assertThat(stability.map("c", Levels.of(0), "a", Levels.of(0, 5)).warnings())
        .isEqualTo(stability.timeWarnings("a"));
  }

  @Test
  void r0WarnsAndCyclesAreRefused() {
    Reproduction pulsed =
        Reproduction.of(Model.parse(EPIDEMIC.formatted("if(mod(t, 7) < 6, 0, v)", "")));
    assertThat(pulsed.timeWarnings()).isEmpty();
    assertThat(pulsed.sweep(List.of("v"), List.of(Levels.of(0, 1))).warnings()).hasSize(1);
    Stability switching = of("x' = 2*x*(1 - x(t - if(mod(t, 2) < 1, 1, 0.1))); init x = 0.5", 0);
    assertThatThrownBy(switching::cycle).hasMessageContaining("a delay keeps changing");
  }
}
