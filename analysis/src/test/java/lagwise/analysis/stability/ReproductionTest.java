package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import lagwise.analysis.Levels;
import lagwise.models.Model;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReproductionTest {
  enum Shape {
    DENSE,
    CYCLIC,
    DEFECTIVE,
    REDUCIBLE
  }

  private static Reproduction of(String text) {
    return Reproduction.of(Model.parse(text));
  }

  @Test
  void patchesInARowHaveTheR0OfOne() {
    StringBuilder text = new StringBuilder("param b = 0.29, g = 0.3, m = 0.1\n");
    for (int i = 0; i < 30; i++) {
      text.append(
          "S#' = 0.01*(1 - S#) - b*S#*I#; I#' = b*S#*I# - g*I#%s\n"
              .formatted(i == 0 ? "" : " + m*I" + (i - 1))
              .concat("init S# = 1; infected I#; infections I# = b*S#*I#\n")
              .replace("#", String.valueOf(i)));
    }
    Reproduction patches = of(text.toString());
    assertThat(patches.value()).isCloseTo(29.0 / 30, within(1e-15));
    Map<String, Double> indices = patches.indices();
    assertThat(indices.get("b")).isCloseTo(1, within(1e-9));
    assertThat(indices.get("g")).isCloseTo(-1, within(1e-9));
    assertThat(indices.get("m")).isCloseTo(0, within(1e-9));
    assertThat(patches.sweep("b", Levels.grid(0, 0.6, 0.3)))
        .containsExactly(new double[] {0, 1, 2}, within(1e-15));
  }

  /** Every case causes 1.5 others and then stays 2 days in a second stage, so R0 is 1.5. */
  @Property(tries = 60, seed = "4")
  @net.jqwik.api.Tag("slow")
  void neitherUnitsNorShapeMatter(@ForAll Shape shape, @ForAll long seed) {
    Random random = new Random(seed);
    int n = 2 + random.nextInt(9);
    double[][] shares = shares(shape, n, random);
    double[][] units = new double[3][];
    for (int kind = 0; kind < 3; kind++) {
      units[kind] = random.doubles(n, -12, 12).map(e -> Math.pow(10, e)).toArray();
    }
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < n; i++) {
      StringJoiner force = new StringJoiner(" + ", "(", ")").add("0");
      for (int j = 0; j < n; j++) {
        force.add(0.75 * shares[i][j] / units[2][j] + "*I" + j + "(t - 1)");
      }
      text.append(
          """
          param s# = %s, e# = %s, i# = %s
          new# = S#/s#*%s
          S#' = 0.01*(s# - S#) - s#*new#; E#' = e#*new# - E#/3; I#' = i#*E#/e#/3 - I#/2
          init S# = 0.9*s#, I# = %s*i#; infected E#, I#; infections E# = e#*new#
          """
              .formatted(units[0][i], units[1][i], units[2][i], force, i == 0 ? 0.01 : 0)
              .replace("#", String.valueOf(i)));
    }
    assertThat(of(text.toString()).value()).isCloseTo(1.5, within(1e-12));
  }

  /** Returns a matrix whose spectral radius is 1. */
  private static double[][] shares(Shape shape, int n, Random random) {
    double[][] shares = new double[n][n];
    int half = n / 2;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        shares[i][j] =
            switch (shape) {
              case DENSE -> (j + 1) * 2.0 / n / (n + 1);
              case CYCLIC -> j == (i + 1) % n ? 1 : 0;
              case DEFECTIVE -> j == i ? 1 : j < i ? 100 * random.nextDouble() : 0;
              case REDUCIBLE -> j < half ? 1.0 / half : i < half ? 0 : 1.0 / (n - half);
            };
      }
    }
    return shares;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-24, 1e-12, 1, 1e12})
  void vectorsCountWhateverTheirUnitAndStart(double capacity) {
    Model model =
        Model.parse(
            """
            param K = 1, start = 1
            S' = 0.01*(1e12 - S) - 2*S*W/K; I' = 2*S*W/K - I/4
            V' = V*(1 - V/K) - V*I/1e12; W' = V*I/1e12 - W/2
            init S = 1e12, V = start*K
            infected I, W; infections I = 2*S*W/K; infections W = V*I/1e12
            """);
    for (double start : new double[] {0.01, 1, 3}) {
      assertThat(Reproduction.of(model).value(Map.of("K", capacity, "start", start)))
          .isCloseTo(4, withinPercentage(1e-10));
    }
  }

  @Test
  void gridLeavesOutThePointsWithoutR0() {
    Reproduction model = of("param b = 1, g = 1\nI' = b*I - g*I; infected I; infections I = b*I");
    List<String> names = List.of("g", "b");
    ReproductionGrid grid = model.sweep(names, List.of(Levels.of(0, 2), Levels.of(1, 3)));
    assertThat(grid.values()).containsExactly(Double.NaN, Double.NaN, 0.5, 1.5);
    assertThat(grid.point(2)).containsExactly(Map.entry("g", 2.0), Map.entry("b", 1.0));
    assertThat(grid.warnings()).singleElement().asString().startsWith("2 points have no R0");
    assertThatThrownBy(() -> model.sweep(names, List.of(Levels.of(0), Levels.of(1))))
        .hasMessageContaining("R0 is not defined");
    assertThatThrownBy(() -> model.sweep(names, List.of(Levels.of(1))))
        .hasMessageContaining("values for each");
  }

  @Test
  void negativeEntryIsRefusedInAnyUnit() {
    String marks = "\ninfected A, B; infections A = A + 1e20*B";
    assertThatThrownBy(() -> of("A' = A + 1e20*B - 2*A; B' = -1e-20*A - B" + marks).value())
        .hasMessageContaining("not all finite and positive");
    assertThatThrownBy(
            () ->
                of("A' = 1e20*B - A; B' = -1e-20*A - B" + marks + "; infections B = -1e-20*A")
                    .value())
        .hasMessageContaining("negative");
  }

  @Test
  void fractionThatRoundsBelowZeroIsNoNegativeEntry() {
    String text =
        """
        param p = 0.9, q = 0.1
        A' = 3*A + B - 2*A; B' = (1 - p - q)*A - B
        infected A, B; infections A = 3*A + B
        """;
    assertThat(of(text).value()).isCloseTo(1.5, within(1e-15));
  }

  @Test
  void infectedWhoOnlyCirculateHaveNoR0() {
    String text =
        """
        A' = A - 0.1*A - 0.2*A + 0.7*B + 0.9*C; B' = 0.1*A - 0.7*B; C' = 0.2*A - 0.9*C
        infected A, B, C; infections A = A
        """;
    assertThatThrownBy(() -> of(text).value()).hasMessageContaining("R0 is not defined");
  }
}
