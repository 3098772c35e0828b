package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ConservedTotalsTest {
  private static final String HAYES = "param a = -1, b = 0\nx' = a*x + b*x(t - 1)\ninit x = 1";

  private static Stability of(String text) {
    return Stability.of(Model.parse(text));
  }

  private static List<Equilibrium> cells(StabilityMap map) {
    return map.cells().stream().map(cell -> cell.equilibrium().orElseThrow()).toList();
  }

  private static int totals(String text) {
    return ConservedQuantity.of(
            new VectorField(
                new DifferentiableEquations(
                    Definition.of(Model.parse(text)), OptionalDouble.empty()),
                Map.of()))
        .size();
  }

  @Test
  void rootPassingThroughZeroIsMarginalOnAMap() {
    StabilityMap map =
        of(HAYES).map("a", Levels.grid(-2, 2, 0.1), "b", Levels.of(-1.5, -1, 0, 0.1));
    assertThat(map.warnings()).isEmpty();
    List<StabilityMap.Cell> line =
        map.cells().stream().filter(c -> Math.abs(c.first() + c.second()) < 1e-9).toList();
    assertThat(line).hasSize(4);
    for (StabilityMap.Cell cell : line) {
      Equilibrium found = cell.equilibrium().orElseThrow();
      // Beyond a = 1, a second real root has passed the one at zero.
      if (cell.first() > 1.01) {
        assertThat(found.verdict()).isEqualTo(Verdict.UNSTABLE);
      } else {
        assertThat(found.verdict()).as("%s", cell).isEqualTo(Verdict.MARGINAL);
        assertThat(found.leadingRoot().re()).isZero();
      }
    }
  }

  @Test
  void gridOfOnePointGivesTheSameVerdict() {
    assertThat(cells(of(HAYES).map("a", Levels.of(-0.1), "b", Levels.of(0.1))))
        .extracting(Equilibrium::verdict)
        .containsExactly(Verdict.MARGINAL);
  }

  @Test
  void totalMayDependOnTheParameterAndAnotherHoldAtOneValueOnly() {
    List<Equilibrium> cells =
        cells(
            of("param c = 1, d = 1\nx' = y/c - x; y' = c*x - y; z' = -d*z\ninit x = 1, z = 1")
                .map("c", Levels.of(2, 3), "d", Levels.of(0, 1)));
    assertThat(cells)
        .extracting(Equilibrium::verdict)
        .containsExactly(Verdict.MARGINAL, Verdict.STABLE, Verdict.MARGINAL, Verdict.STABLE);
    assertThat(cells.get(3).value("y")).isCloseTo(1.5, within(1e-12));
  }

  @Test
  void branchCrossesAValueAtWhichATotalIsConserved() {
    Crossings found = of(HAYES).critical("b", 0, 2);
    assertThat(found.warnings()).isEmpty();
    assertThat(found.list()).hasSize(1);
    assertThat(found.list().get(0).value()).isCloseTo(1, within(1e-12));
    assertThat(found.notes()).startsWith("stable from b = 0 to 1", "unstable from b = 1 to 2");
  }

  @Test
  void totalCountsWhereNothingVaries() {
    Spectrum spectrum = Stability.of(Model.parse(HAYES).with("b", 1)).roots(1);
    assertThat(spectrum.equilibrium().verdict()).isEqualTo(Verdict.STABLE);
    assertThat(spectrum.warnings()).anyMatch(warning -> warning.contains("conserves 1 total"));
  }

  @Test
  void ratesThatOnlyCancelAtRestOrAtOrdinarySizesConserveNothing() {
    assertThat(totals("x' = x*x(t - 1) - x*x; init x = 1")).isZero();
    assertThat(totals("x' = y - x - 1e-24*x^2; y' = x - y")).isZero();
    assertThat(totals("x' = y - x + 1; y' = x - y; init x = 1e15")).isZero();
    assertThat(totals("x' = x*x(t - 1) - x(t - 2)*x(t - 3); init x = 1")).isZero();
  }

  /** Flows round a ring and across it keep one total, unless there is a leak. */
  @Property(tries = 100, seed = "7")
  void closedFlowsKeepOneTotalInAnyUnits(@ForAll long seed, @ForAll boolean leaks) {
    Random random = new Random(seed);
    int n = 2 + random.nextInt(7);
    double[] units = random.doubles(n, -12, 12).map(e -> Math.pow(10, e)).toArray();
    String[] rates = new String[n];
    Arrays.setAll(rates, i -> leaks && i == 0 ? "-0.001*u0" : "0");
    List<String> laws = List.of("A", "A*B", "A/(1 + A)", "A*B/(A + B)", "A*exp(B)", "A^3");
    for (int flow = 0; flow < 2 * n; flow++) {
      int from = flow % n;
      int to = flow < n ? (from + 1) % n : random.nextInt(n);
      String law = laws.get(flow < n ? 0 : random.nextInt(laws.size()));
      String term = random.nextDouble(0.01, 10) + "*" + law;
      String delay = random.nextInt(3) == 0 ? "(t - 2)" : "";
      rates[from] += " - " + term.replace("A", "u" + from).replace("B", "u" + to);
      rates[to] += " + " + term.replace("A", "u" + from + delay).replace("B", "u" + to + delay);
    }
    StringBuilder text = new StringBuilder("init x0 = " + units[0] + "\n");
    for (int i = 0; i < n; i++) {
      text.append("u%d = x%1$d/%s; x%1$d' = %2$s*(%s)\n".formatted(i, units[i], rates[i]));
    }
    assertThat(totals(text.toString())).as(text.toString()).isEqualTo(leaks ? 0 : 1);
  }
}
