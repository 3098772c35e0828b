package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;

class EnsembleTest {
  // By steps: y = 1 - k t up to tau, and 1 - k t + k^2 (t - tau)^2 / 2 up to 2 tau.
  private static final Model LAG =
      Model.parse("param k = 1, tau = 1\ny' = -k*y(t - tau)\ninit y = 1\ntime 0..1");

  // y = y0 / (1 - y0 t), which ends at t = 1 / y0.
  private static final Model BLOW_UP = Model.parse("y' = y^2\ninit y = 1\ntime 0..1");

  @Test
  void theSummaryOfAUniformRateIsThatOfAUniformDistribution() {
    Summary summary =
        Ensemble.of(LAG)
            .vary("k", Distribution.uniform(0, 1))
            .members(40_000)
            .design(Design.LHS)
            .times(Times.at(0, 1, 1))
            .summarize();
    Statistics y = summary.series("y").get(0);
    assertThat(y.members()).isEqualTo(40_000);
    assertThat(y.mean()).isCloseTo(0.5, within(1e-6));
    assertThat(y.sd()).isCloseTo(Math.sqrt(1.0 / 12), within(1e-5));
    assertThat(y.standardError()).isCloseTo(Math.sqrt(1.0 / 12) / 200, within(1e-7));
    assertThat(y.q05()).isCloseTo(0.05, within(summary.rankError()));
    assertThat(y.q75()).isCloseTo(0.75, within(summary.rankError()));
    assertThat(summary.rankError()).isBetween(1e-3, 0.005);
  }

  @Test
  void summariesAreTheSameBitsOnAnyThreads() {
    Ensemble ensemble =
        Ensemble.of(LAG)
            .vary("tau", Distribution.gamma(9, 0.1))
            .members(20_000)
            .times(Times.every(0, 1, 0.1));
    SolverSettings settings = SolverSettings.defaults();
    assertThat(ensemble.settings(settings.withThreads(3)).summarize().series())
        .isEqualTo(ensemble.settings(settings.withThreads(1)).summarize().series());
  }

  @Test
  void aRangeOfMembersIsThatPartOfTheWhole() {
    for (Design design : Design.values()) {
      Ensemble whole =
          Ensemble.of(LAG)
              .rows(ParameterRows.of(List.of("y"), List.of(new double[] {1}, new double[] {2})))
              .vary("tau", Levels.of(1, 2))
              .vary("k", Distribution.normal(1, 0.1))
              .members(300)
              .design(design)
              .measure("end", "final(y)");
      List<List<Double>> all = rows(whole);
      assertThat(rows(whole.only(590, 910))).isEqualTo(all.subList(590, 911));
      assertThat(all.get(600).subList(0, 3)).containsExactly(600.0, 2.0, 1.0);
      for (List<Double> row : all) {
        assertThat(row.get(4)).isCloseTo(row.get(1) * (1 - row.get(3)), within(1e-12));
      }
    }
  }

  @Test
  void failedMembersAreCountedLocatedAndLeftOut() {
    Summary summary =
        Ensemble.of(BLOW_UP)
            .vary("y", Levels.of(0.25, 0.5, 1.5, 1.6, 3, 4))
            .times(Times.at(0, 1, 0.5, 1))
            .summarize();
    assertThat(summary.report().failed()).isEqualTo(4);
    assertThat(summary.series("y")).extracting(Statistics::members).containsExactly(4L, 2L);
    assertThat(summary.series("y")).extracting(Statistics::undefined).containsOnly(0L);
    assertThat(summary.series("y").get(1).mean()).isCloseTo(2.0 / 3, within(1e-5));
    assertThat(summary.warnings())
        .singleElement()
        .asString()
        .contains("4 of 6 members", "y_init in 1.5..4", "member 2 at t = 0.6666");
    Diagnostic failures = summary.diagnostics().get(0);
    assertThat(failures.code()).isEqualTo(Code.MEMBERS_FAILED);
    assertThat(failures.values())
        .containsEntry("count", 4L)
        .containsEntry("members", 6L)
        .containsEntry("member", 2L);
  }

  @Test
  void aMeasureWithoutAValueIsCountedApart() {
    Summary summary =
        Ensemble.of(LAG)
            .vary("k", Levels.of(0.75, 2, 3))
            .measure("root", "sqrt(final(y))")
            .summarize();
    assertThat(summary.measure("root").members()).isEqualTo(1);
    assertThat(summary.measure("root").mean()).isCloseTo(0.5, within(1e-12));
    assertThat(summary.warnings()).singleElement().asString().contains("no finite value for 2");
    assertThat(summary.diagnostics().get(0).code()).isEqualTo(Code.MISSING_VALUES);
    assertThat(summary.diagnostics().get(0).values())
        .isEqualTo(Map.of("variable", "root", "count", 2L));
  }

  @Test
  void fixedImpossibleValuesAreBadInputButDrawnOnesFailTheirMember() {
    Ensemble drawnRate = Ensemble.of(LAG).vary("k", Distribution.uniform(0, 1));
    assertThatThrownBy(() -> drawnRate.vary("tau", Levels.of(1, -2, 3)).summarize())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("tau = -2");
    EnsembleReport report =
        Ensemble.of(LAG)
            .vary("tau", Distribution.uniform(-1, 3))
            .design(Design.LHS)
            .members(100)
            .collect();
    assertThat(report.statuses()).isEqualTo(Map.of(Status.OK, 75L, Status.INVALID, 25L));
  }

  @Test
  void theEstimatedErrorIsTheTrueOne() {
    Ensemble coarse =
        Ensemble.of(Model.parse("y' = y\ninit y = 1"))
            .times(Times.at(0, 4, 4))
            .settings(SolverSettings.defaults().withMethod(Method.RK4).withStep(0.5));
    double rk4 = Math.pow(1 + 0.5 + 0.25 / 2 + 0.125 / 6 + 0.0625 / 24, 8);
    ErrorEstimate estimate = coarse.estimateError();
    assertThat(estimate.differences().get(0).error()).isCloseTo(Math.exp(4) - rk4, within(1e-7));
    assertThat(estimate.warnings()).singleElement().asString().contains("shorten the step");
    assertThat(coarse.settings(SolverSettings.defaults()).estimateError().warnings()).isEmpty();
  }

  @Test
  void aSettingLeavesTheOriginalUnchanged() {
    Ensemble original = Ensemble.of(LAG).vary("k", "1,2");
    Ensemble larger = original.vary("tau", "1,2,3").measure("end", "final(y)");

    assertThat(larger.size()).isEqualTo(6);
    assertThat(original.size()).isEqualTo(2);
    assertThat(original.measureNames()).isEmpty();
  }

  @Test
  void chaosDrawsAWarning() {
    Ensemble chaotic = Ensemble.of(Model.builtIn("mackey-glass")).times(Times.span(0, 3000));
    assertThat(chaotic.estimateError().warnings()).singleElement().asString().contains("chaotic");
  }

  private static List<List<Double>> rows(Ensemble ensemble) {
    List<List<Double>> rows = new ArrayList<>();
    ensemble.forEach(
        m ->
            rows.add(
                List.of((double) m.number(), m.input(0), m.input(1), m.input(2), m.measure(0))));
    return rows;
  }

  @Test
  void r0AsAMeasureSaysThatItFreezesASeason() {
    Model model =
        Model.parse(
            "param b = 2; new = if(mod(t, 1) < 0.5, b, 0)*I; I' = new - I; infected I; infections I = new; time 0..1");
    assertThat(Ensemble.of(model).measure("r", "R0").forEach(member -> {}).warnings())
        .singleElement()
        .asString()
        .contains("keeps changing");
  }
}
