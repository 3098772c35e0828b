package lagwise.analysis.sensitivity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScreeningTest {
  @Test
  void morrisEffectsOfALinearFunctionAreItsCoefficientsTimesTheRanges() {
    var rows =
        Sensitivity.of(Cases.function("2*a - 3*b", "0..1", "1..5", "0..1").members(10))
            .morris()
            .rows();
    assertThat(rows.stream().mapToDouble(Index.Morris::mu).toArray())
        .containsExactly(new double[] {2, -12, 0}, within(1e-12));
    assertThat(rows.get(1).muStar().value()).isCloseTo(12, within(1e-12));
    assertThat(rows).allMatch(row -> row.sigma() < 1e-12);
  }

  @Test
  void morrisMatchesIshigamiWorkedOutOnItsGrid() {
    // The levels are ±pi and ±pi/3, and every move joins one of each, over 2/3 of the range.
    double far = 0.1 * Math.pow(Math.PI, 4);
    double near = far / 81;
    double sine = Math.sqrt(3) / 2;
    var indices = Sensitivity.of(Cases.ishigami().members(4096).design(Design.SOBOL)).morris();
    assertThat(indices.rows().stream().mapToDouble(row -> row.muStar().value()).toArray())
        .containsExactly(
            new double[] {
              1.5 * sine * (1 + (far + near) / 2), 7.875, 1.5 * sine / 2 * (far - near)
            },
            within(0.25));
    assertThat(indices.get("f", "b").muStar().value()).isCloseTo(7.875, within(1e-9));
    assertThat(indices.get("f", "b").mu()).isCloseTo(0, within(0.01));
    assertThat(indices.get("f", "a").sigma())
        .isCloseTo(1.5 * sine * (far - near) / 2, within(0.01));
  }

  @Test
  void morrisTakesMidpointQuantilesOfAnUnboundedDistribution() {
    // Two levels are the quartiles of the normal distribution, half the probability apart.
    assertThat(Sensitivity.of(Cases.function("a", "normal(0,1)")).morris(2).get("f", "a").mu())
        .isCloseTo(4 * 0.6744897501960817, within(1e-8));
  }

  // From R: rank(), the correlation of two lm() residuals, Fisher's z, and lm()'s own p-value. The
  // second case leaves out the members with a*b >= 6, which correlates the inputs.
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          36, a, 0.169247461125, -0.17917296576, 0.479944184166, 0.338623965088
          36, b, 0.649882174406, 0.399517605498, 0.81002943704, 3.18968938377e-05
          36, c, -0.865062854497, -0.930906273087, -0.744767369124, 4.14881708681e-11
          27, a, -0.235613521467, -0.577024489046, 0.175892664697, 0.256875079235
          27, b, 0.356387360727, -0.0450936039293, 0.658752901147, 0.0803517114063
          27, c, -0.911136360899, -0.960477828668, -0.806281373989, 2.50302551489e-10
          """)
  void prccMatchesR(int members, String input, double prcc, double low, double high, double p) {
    String f = "a*b - c^2 + 4*sin(a*c)" + (members < 36 ? " + if(a*b < 6, 0, sqrt(-a))" : "");
    var indices = Sensitivity.of(Cases.function(f, "1,2,3,5", "0.5,1,3", "1,2,4")).prcc();
    Index.Prcc row = indices.get("f", input);
    assertThat(row.samples()).isEqualTo(members);
    assertThat(row.coefficient().value()).isCloseTo(prcc, within(1e-10));
    assertThat(row.coefficient().low()).isCloseTo(low, within(1e-10));
    assertThat(row.coefficient().high()).isCloseTo(high, within(1e-10));
    assertThat(row.pValue()).isCloseTo(p, withinPercentage(1e-6));
    assertThat(indices.warnings()).hasSize(members < 36 ? 1 : 0);
  }

  @Test
  void prccOfAFunctionOfOneInputIsOneAndZero() {
    var indices = Sensitivity.of(Cases.function("exp(-a)", "0..1", "0..1")).prcc();
    assertThat(indices.get("f", "a").coefficient().high()).isCloseTo(-1, within(1e-12));
    assertThat(indices.get("f", "b").coefficient().value()).isZero();
  }

  @Test
  void prccSaysWhenItIsTheWrongTool() {
    assertThat(Sensitivity.of(Cases.ishigami()).prcc().warnings())
        .singleElement()
        .asString()
        .contains("far from monotone");
  }

  @Test
  void aSweepHasItsCurvesMeanAndDeviationWithoutTheMembersThatFail() {
    // y = a / (1 - a t), which for a = 2 diverges at t = 0.5.
    Ensemble ensemble =
        Ensemble.of(Model.parse("param a = 0\ny' = y^2\ninit y = a"))
            .times(Times.every(0, 1, 0.25));
    Sweep sweep = Sensitivity.of(Cases.varied(ensemble, "-1,0.5,2")).interval();
    assertThat(sweep.rows("y").get(0).mean()).isEqualTo(-0.25);
    assertThat(sweep.rows("y").get(4).meanSquareDeviation()).isCloseTo(0.5625, within(1e-5));
    assertThat(sweep.curves("y")[1][4]).isCloseTo(1, within(1e-5));
    assertThat(sweep.curves("y")[2][0]).isNaN();
    assertThat(sweep.warnings()).anyMatch(text -> text.contains("leave out the 1 of 3"));
    assertThat(sweep.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.MEMBERS_FAILED, Code.INCOMPLETE_SAMPLE);
  }

  // The spreads are those of an independent solver, to the digits that it reported.
  @ParameterizedTest
  @CsvSource({"mu, 0:0.5:0.01, 0.125, 0", "beta, 2:3:0.01, 0.053, 0", "gamma, 0:1:0.01, 0.0176, 7"})
  @Tag("slow")
  void theSeiqrdSweepsHaveTheirSpreads(String input, String grid, double spread, long failed) {
    Ensemble ensemble =
        Ensemble.of(Model.builtIn("seiqrd"))
            .vary(input, Variation.parse(grid))
            .times(Times.every(0, 100, 0.5));
    Sweep sweep = Sensitivity.of(ensemble).overTime("I").interval();
    assertThat(sweep.spread("I")).isCloseTo(spread, withinPercentage(1));
    assertThat(sweep.report().failed()).isEqualTo(failed);
  }
}
