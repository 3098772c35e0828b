package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LanguageTest {
  private static DelaySystem system(String text) {
    return Definition.of(Model.parse(text)).system();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -2^2 | -4
          2^3^2 | 512
          2**-1 | 0.5
          1 - 2 - 3 | -4
          8/4/2 | 1
          1 + 2*[3 - -1] | 9
          .5e1 + 5. + 1E−1 | 10.1
          −3² × 2 ÷ 4 | -4.5
          5·10⁻¹ | 0.5
          3 > 2 > 1 | 1
          1 < 3 < 2 | 0
          not 1 > 2 and 0 or 2 ≠ 2 | 0
          1 or 0 and 0 | 1
          if(2 ≥ 2, 7, 8) | 7
          mod(-1, 3) + floor(-0.5) + sign(-4) + abs(-2) | 2
          min(3, 1, 2) + max(1, 5) | 6
          atan2(1, -1)/π | 0.75
          log(exp(2)) + log10(1000) + sqrt(16) | 9
          sin(pi/6) + cos(pi/3) + tan(pi/4) | 2
          (asin(1) + acos(0) + atan(1))/pi | 1.25
          cosh(1)^2 - sinh(1)^2 + tanh(log(2)) | 1.6
          erf(1/sqrt(2)) + 10*erfc(2) | 0.7294668419475586
          """)
  void evaluatesAsMathematicsDoes(String text, double value) {
    assertThat(Model.constant(text)).isCloseTo(value, within(1e-14));
  }

  /** Models written before erf was built in may have given the name to anything. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "param NAME = 2; x' = NAME*x",
        "NAME(u) = 2*u; x' = NAME(x)",
        "f(NAME) = 2*NAME; x' = f(x)",
        "NAME = 2*x; x' = NAME(t - 1)",
        "NAME' = -NAME(t - 1); x' = NAME",
        "index i = 1..2; NAME[i]' = i; x' = NAME[2](t - 1)",
        "index NAME = 1..2; x' = sum(NAME, NAME)",
        "delay NAME ~ uniform(1, 2); x' = 1 - x(t - NAME)"
      })
  void aModelsOwnNameHidesAFunction(String text) {
    for (String name : List.of("erf", "erfc")) {
      assertThat(system(text.replace("NAME", name)).toString().replace(name, "own"))
          .isEqualTo(system(text.replace("NAME", "own")).toString());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "1/0", "0/0", "t", "x", "1 2", "1\n2", "1,5"})
  void refusesWhatIsNoNumber(String text) {
    assertThatThrownBy(() -> Model.constant(text)).isInstanceOf(BadInputException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFparam μ = 2\r\nx' = μ*x(t - 1) - x^2\r\n",
        "x′ = µ·x(t − 1) – x²\rparam μ\u00A0= 2",
        "dx/dt = μ*x(t - 1) -  # gain\n\n  x(t)^2\u2028param μ = 2;",
        "dx(t)/dt = μ*x(t - 1)\n  # loss\n  - x^2; param μ = 2",
        "x'(t) = (μ*x(\nt - 1)\n) \\\n - x^2\nparam\t𝜇 =\n 2",
        "x' = gain - f(x, 2)\nf(x, n) = x^n\ngain = lagged(1)\nlagged(d) = μ*x(t - d)\nparam μ = 2"
      })
  void spellingsGiveOneSystem(String text) {
    assertThat(system(text)).isEqualTo(system("param μ = 2\nx' = μ*x(t - 1) - x^2"));
  }

  @Test
  void keywordsAreOrdinaryNamesElsewhere() {
    Model model =
        Model.parse(
            """
            param stop = 1, every = 2, pi = 3, until = 9
            time' = input + at(2) + pi
            input = once
            once = when
            when = stop
            at(exp) = exp*every
            init time = at(pi)
            at (every) every every until until: stop = 2, stop
            time -1..4
            """);
    assertThat(model.value("time")).isEqualTo(6);
    assertThat(model.defaultSpan().orElseThrow().from()).isEqualTo(-1);
    assertThat(Definition.of(model).system().events().get(0).stops()).isTrue();
    assertThat(model.warnings()).isEmpty();
  }

  @Test
  void defaultsFollowUntilTheyAreSet() {
    Model model =
        Model.parse(
            """
            param seed = N/100, N = 1000
            S' = 0; I' = 0; R' = 0; Z' = 0
            init S = N - I - R, I = seed
            history R = 2*t
            time 3..4
            """);
    assertThat(model.value("S")).isEqualTo(984);
    assertThat(model.value("Z")).isZero();
    assertThat(model.with("N", 2000).value("I_init")).isEqualTo(20);
    assertThat(model.with("seed", 1).with("N", 2000).value("S")).isEqualTo(1993);
    assertThat(model.with("I_init", 50).value("S")).isEqualTo(944);
    assertThat(model.value("N")).isEqualTo(1000);
    assertThatThrownBy(() -> model.with("sede", 1)).hasMessageContaining("did you mean 'seed'");
    assertThatThrownBy(() -> model.with("N", Double.NaN)).hasMessageContaining("finite");
  }

  @Test
  void keepsNamesAndComments() {
    Model model =
        Model.parse("# One\n# two\n#\n# three\nparam b = 1 # rate\ny' = b\nx' = 1\noutput b, z = x")
            .withOutput("w", "z + y");
    assertThat(model.description()).isEqualTo("One two");
    assertThat(model.description("b")).isEqualTo("rate");
    assertThat(model.states()).containsExactly("y", "x");
    assertThat(model.outputs()).containsExactly("b", "z", "w");
    assertThat(model.defaultSpan()).isEmpty();
    assertThatThrownBy(() -> model.withOutput("w", "1")).hasMessageContaining("already a column");
    assertThatThrownBy(() -> model.with("z", 1)).hasMessageContaining("named expression");
  }

  @Test
  void builtInsAreCleanAndTheTemperatureLawsYieldToBeta() {
    for (String name : Model.builtInNames()) {
      assertThat(Model.builtIn(name).warnings()).isEmpty();
      assertThat(Model.builtIn(name).defaultSpan()).isPresent();
    }
    Model model = Model.builtIn("seiqrd");
    assertThat(model.value("beta")).isEqualTo(0.84);
    assertThat(model.with("T", 20).value("beta")).isCloseTo(0.755, within(1e-15));
    assertThat(model.with("T", 17.73).with("quadratic", 1).value("beta"))
        .isCloseTo(0.7575, within(1e-15));
    assertThat(model.with("beta", 0.5).with("T", 20).value("beta")).isEqualTo(0.5);
    assertThat(Definition.of(model).infections().states()).containsExactly(1, 2);
    assertThatThrownBy(() -> Model.builtIn("mackeyglass")).hasMessageContaining("'mackey-glass'");
  }

  @Test
  void tablesAreSortedAndWarnOfGapsAndOverruns() {
    InputTables tables =
        (file, time, value) -> {
          assertThat(List.of(file, time, value)).containsExactly("a b.csv", "day", "deg C");
          return List.of(
              new InputTables.Row(10, 3),
              new InputTables.Row(5, Double.NaN),
              new InputTables.Row(0, 1));
        };
    Model model =
        Model.parse(
            "input T = linear(\"a b.csv\", day, “deg C”)\nparam lag = 2\nx' = T(t - lag)\ninit x = T(5)",
            "m",
            tables);
    assertThat(model.value("x")).isEqualTo(2);
    assertThat(model.warnings()).singleElement().asString().contains("1 of 3");
    assertThat(model.spanWarnings(Times.span(2, 12))).isEmpty();
    assertThat(model.spanWarnings(Times.span(0, 10)))
        .singleElement()
        .asString()
        .contains("from t = -2.0");
    assertThat(model.with("lag", 0).spanWarnings(Times.span(2, 12)))
        .singleElement()
        .asString()
        .contains("until t = 12.0");
    InputTables twice =
        (file, time, value) -> List.of(new InputTables.Row(1, 1), new InputTables.Row(1, 2));
    assertThatThrownBy(() -> Model.parse(model.text(), "m", twice))
        .hasMessageContaining("two rows");
  }
}
