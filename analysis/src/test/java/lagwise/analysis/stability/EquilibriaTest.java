package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Random;
import lagwise.models.Model;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EquilibriaTest {
  private static Stability of(String text) {
    return Stability.of(Model.parse(text));
  }

  /** The couplings cancel in the sum of the equations, which leaves a positive frequency. */
  @ParameterizedTest
  @ValueSource(ints = {3, 5, 8})
  @Tag("slow")
  void ringOfRunningPhasesHasNone(int n) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < n; i++) {
      text.append(
          "x%d' = 1 + %1$d/%d + 0.5*sin(x%d(t-1) - x%1$d) + 0.5*sin(x%d(t-1) - x%1$d)\n"
              .formatted(i, n, (i + 1) % n, (i + n - 1) % n));
    }
    assertThatThrownBy(() -> of(text.toString()).equilibria())
        .hasMessageContaining("no equilibrium");
    assertThatThrownBy(() -> of(text.toString()).roots(1)).hasMessageContaining("no equilibrium");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = exp(-x)",
        "x' = exp(-x); init x = 1000",
        "x' = 1/x; init x = 1",
        "x' = 1/(1 + x^2)",
        "x' = 1 - tanh(x)",
        "x' = 1 + tanh(x - 50)",
        "x' = 1/(1 + exp(1000 - x))",
        "x' = exp(-(x - 100)^2)",
        "x' = 1 - x/(1 + x); nonnegative x",
        "x' = 2 - x/(1 + x); nonnegative x",
        "x' = sqrt(1 + x^2) - x",
        "x' = pi/2 - atan(x(t - 1))",
        "x' = exp(-x) - y; y' = -y",
        "x' = y - tanh(x); y' = 1 - y",
        "x' = 1.001 + sin(x); init x = 1e9",
        "a' = 1e-8 + sin(b - a); b' = sin(a - b)",
        "a' = 3 + sin(b - a); b' = 2 + sin(a - b); z' = 1 - z",
        "a' = 0.01 + 0.3*b - 0.7*a; b' = 0.7*a - 0.3*b; z' = 1 - z; init a = 1e9",
        "x' = 1 - x/(1 + x) + y - x; y' = x - y; nonnegative x",
        "x' = 2 - x/(1 + x) + 0.3*y - 0.7*x; y' = 0.7*x - 0.3*y; nonnegative x",
        "x' = exp(-x) + y - x; y' = x - y"
      })
  void residualLostInRoundingIsNoEquilibrium(String text) {
    assertThatThrownBy(() -> of(text).equilibria()).hasMessageContaining("no equilibrium");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x' = 1.93e15 - x                            | 1.93e15       | 1e-12
          x' = 1 - x(t - 1)/1e18                      | 1e18          | 1e-12
          x' = 1e-30 - x; init x = 1                  | 1e-30         | 1e-12
          x' = x*(1 - x/1e15); init x = 1e14          | 0 1e15        | 1e-12
          x' = x*(1 - x/1e-15); init x = 1            | 0 1e-15       | 1e-12
          x' = log(1e12/x); init x = 1                | 1e12          | 1e-12
          x' = 1e9 - x + 0.5*sin(x - 1e9)             | 1e9           | 1e-12
          x' = 1 - 1e-9 - x/(1 + x); nonnegative x    | 999999999     | 1e-6
          x' = (1 - x)*exp(-x)                        | 1             | 1e-12
          x' = -x*exp(-x^2)                           | 0             | 0
          x' = 1000 - x; y' = exp(-x) - y             | 1000          | 1e-12
          x' = -x^3; init x = 1                       | 0             | 0
          x' = (x*x - 2)^2; nonnegative x             | 1.41421356237 | 1e-7
          x' = x^3 - 3*x^2 + 3*x - 1                  | 1             | 1e-4
          """)
  void hugeTinyAndDegenerateEquilibriaAreFound(String text, String values, double tolerance) {
    List<Equilibrium> found = of(text).equilibria().list();
    String[] expected = values.split(" ", -1);
    assertThat(found).hasSameSizeAs(expected);
    for (int i = 0; i < expected.length; i++) {
      double value = Double.parseDouble(expected[i]);
      assertThat(found.get(i).value("x")).isCloseTo(value, within(tolerance * value));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = max(0, 1 - x); init x = 5",
        "x' = -x*y; y' = -y; init x = 1e15",
        "a' = 0.5 + sin(b(t - 1) - a); b' = -1 + 2*sin(a(t - 1) - b)",
        "a' = 1 + b - a; b' = (a - b - 1)*(2 + sin(a))",
        "x' = 1 - x*y; y' = x*(1 - x*y); init x = 1, y = 2"
      })
  void continuumOfEquilibriaIsKept(String text) {
    Equilibria found = of(text).equilibria();
    assertThat(found.list()).isNotEmpty();
    assertThat(found.warnings()).anyMatch(warning -> warning.contains("family"));
  }

  /** With I = u*i and so on, this is s' = 1 - s - 4 s i, i' = 4 s i - 2 i, r' = i - r. */
  @Property(tries = 15, seed = "5")
  void equilibriaAndRootsAreTheSameInAnyUnits(@ForAll long seed) {
    double[] units = new Random(seed).doubles(3, -12, 12).map(e -> Math.pow(10, e)).toArray();
    Equilibria found =
        of("""
            param a = %s, b = %s, c = %s
            S' = a - S - 4*S*I/b; I' = 4*S*I/a - 2*I; R' = c*I/b - R
            init S = a, I = b/100; infected I; infections I = 4*S*I/a
            """
                .formatted(units[0], units[1], units[2]))
            .equilibria();
    assertThat(found.warnings()).isEmpty();
    assertThat(found.list()).hasSize(2);
    assertThat(found.list().get(0).leadingRoot().re()).isCloseTo(2, within(1e-12));
    Equilibrium endemic = found.list().get(1);
    assertThat(endemic.value("S")).isCloseTo(units[0] / 2, withinPercentage(1e-10));
    assertThat(endemic.value("I")).isCloseTo(units[1] / 4, withinPercentage(1e-10));
    assertThat(endemic.value("R")).isCloseTo(units[2] / 4, withinPercentage(1e-10));
    assertThat(endemic.leadingRoot().re()).isCloseTo(-1, within(1e-12));
  }

  /** A chain of n states with unit couplings has the roots -3 + 2 cos(k pi / (n + 1)). */
  @Test
  void longChainOfGrowingUnitsIsBalanced() {
    int n = 30;
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < n; i++) {
      text.append("x%d' = -3*x%1$d".formatted(i))
          .append(i > 0 ? " + 7*x" + (i - 1) : "")
          .append(i < n - 1 ? " + x" + (i + 1) + "/7\n" : "\n");
    }
    Spectrum spectrum = of(text.toString()).near(Map.of("x0", 0.0)).roots(1);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.roots().get(0).re())
        .isCloseTo(-3 + 2 * Math.cos(Math.PI / (n + 1)), within(1e-12));
  }
}
