package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpotCheckTest {
  private static final SolverSettings DEFAULT = SolverSettings.defaults();

  private static final SpotCheck QUIET = new SpotCheck(1, OptionalDouble.empty(), Optional.empty());

  /** The stages pass over the bump, so x stays 0 where it should reach sqrt(pi)/30 = 0.059. */
  private static final String HIDDEN = "y' = 1 + 0.01*y; x' = exp(-((y - 50)/0.05)^2)";

  private static SpotCheck check(
      String text, Times times, SolverSettings settings, SpotCheck.Extent extent) {
    Model model = Model.parse(text);
    return SpotCheck.of(model, times, settings, model.solve(times, settings).outcome(), extent);
  }

  private static SpotCheck check(String text, double until) {
    return check(text, Times.at(0, until, until), DEFAULT, SpotCheck.Extent.AFFORDABLE);
  }

  @Test
  void saysHowMuchFromWhenAndWhatToTry() {
    assertThat(check(HIDDEN, 100).warning().orElseThrow())
        .contains("x is off by 0.059", "from t = 40.", "withMaxStep(0.05)")
        .doesNotContain("\n");
  }

  @Test
  void givesTheErrorAndTheRemediesAsData() {
    Diagnostic warning = check(HIDDEN, 100).diagnostics().get(0);

    assertThat(warning.code()).isEqualTo(Code.SOLVER_ERROR);
    assertThat(warning.values()).containsEntry("variable", "x").containsEntry("time", 100.0);
    assertThat((double) warning.values().get("error"))
        .isCloseTo(Math.sqrt(Math.PI) / 30, withinPercentage(0.1));
    assertThat(warning.remedies()).contains(Setting.RTOL.to(1e-9), Setting.MAX_STEP.to(0.05));
  }

  @Test
  void judgesEachQuantityByItsOwnSize() {
    assertThat(check("x' = 30*v; v' = -30*x; init x = 1e-11", 10).warning().orElseThrow())
        .contains("too small for its atol", "withAtol(\"x\", 1e-17)");
    assertThat(check("x' = -x; init x = 1; output L = log(x)", 60).warning().orElseThrow())
        .startsWith("L ")
        .contains("withAtol(\"x\", 0)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = -x; init x = 1",
        "x' = 1; when x > 1: x = 0",
        "x' = -40*x; at 30.3: x = x + 1",
        "x' = 1 - x; output late = x > 1 - exp(-5)",
        "x' = -x(t - 1); y' = x(t - 1); init x = 1; output drift = x + y - 1",
        "x' = 1 - x; y' = 1 - y; d' = x*3/3 - y"
      })
  void anAccurateRunSaysNothing(String text) {
    assertThat(check(text, Times.every(0, 50, 1), DEFAULT, SpotCheck.Extent.AFFORDABLE))
        .isEqualTo(QUIET);
  }

  @Test
  void solvesThatWereFarApartAreNoProofWhereTheyMeetAgain() {
    // The troughs of 1 + u are below rounding beside u, and x(100) is 0.38040.
    assertThat(check("u' = -4*u(t - 1)*(1 + u); init u = -0.99; output x = 1 + u", 100).warning())
        .isPresent();
  }

  @Test
  void aCoarseFixedStepIsNoticed() {
    SpotCheck check =
        check(
            "x' = v; v' = -x; init x = 1",
            Times.at(0, 100, 100),
            DEFAULT.withMethod(Method.RK4).withStep(0.5),
            SpotCheck.Extent.AFFORDABLE);
    assertThat(check.warning().orElseThrow()).contains("withStep(0.13)");
  }

  @Test
  void aLongRunIsCheckedToItsEnd() {
    Times times = Times.at(0, 30_000, 30_000);
    for (SolverSettings settings : List.of(DEFAULT, DEFAULT.withMethod(Method.RK4).withStep(0.1))) {
      assertThat(check("x' = cos(t) - x", times, settings, SpotCheck.Extent.AFFORDABLE))
          .isEqualTo(QUIET);
    }
  }

  /** Lorenz's system starts from its unstable equilibrium only near the end. */
  @Test
  @Tag("slow")
  void aGrossErrorLateInALongRunIsFound() {
    Model model =
        Model.parse(
            "w' = cos(t) - w; x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; at 19900: x = 1");
    Times times = Times.at(0, 20_000, 20_000);
    for (SolverSettings settings :
        List.of(DEFAULT, DEFAULT.withMethod(Method.RK4).withStep(0.05))) {
      Ensemble solve = Ensemble.of(model).times(times).settings(settings);
      SpotCheck check =
          SpotCheck.of(solve, model.solve(times, settings), SpotCheck.Extent.AFFORDABLE);
      assertThat(check.coveredUntil()).isEmpty();
      assertThat(check.warning().orElseThrow()).contains("is off by", "at t = 20000");
    }
  }

  @Test
  @Tag("slow")
  void anEnsembleOfLongMembersIsCheckedToItsEnd() {
    List<SpotCheck> checks = new ArrayList<>();
    Ensemble.of(Model.parse("param a = 1; x' = cos(t) - a*x"))
        .times(Times.at(0, 20_000, 20_000))
        .vary("a", Variation.parse("1,2,3"))
        .onSpotCheck(SpotCheck.Extent.AFFORDABLE, checks::add)
        .summarize();
    assertThat(checks).containsExactly(QUIET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gut' = -2*gut; blood' = 2*gut - 0.001*blood; at 8: gut = 500",
        "index i = 1..70; gut[i]' = -(1 + i/70)*gut[i]; at 8 every 1000: gut[i] = 500",
        "x' = 100*exp(-(t - 20)^2) - 3*x"
      })
  void aPeakBetweenTheSamplesCountsAsTheSize(String text) {
    assertThat(check(text, Times.at(0, 8760, 8760), DEFAULT, SpotCheck.Extent.WHOLE_SPAN))
        .isEqualTo(QUIET);
  }

  /** Waltman's antibody model, with the values that Guglielmi and Hairer solve with RADAR5. */
  @Test
  void aFailureThatASmallerAtolMendsSaysSo() {
    String text =
        """
        param a = 1.8, b = 20, g = 0.002, r = 5e4, s = 1e5
        y1' = -r*y1*y2 - s*y1*y4
        y2' = -r*y1*y2 + a*r*y1(y5)*y2(y5)*(t >= 35)
        y3' = r*y1*y2
        y4' = -s*y1*y4 - g*y4 + b*r*y1(y6)*y2(y6)*(t >= 197)
        y5' = (t >= 35)*(y1*y2 + y3)/(y1(y5)*y2(y5) + y3(y5))
        y6' = (t >= 197)*(1e-12 + y2 + y3)/(1e-12 + y2(y6) + y3(y6))
        init y1 = 5e-6, y2 = 1e-15
        """;
    assertThat(Model.parse(text).warnings()).isEmpty();
    assertThat(check(text, 300).warning().orElseThrow()).contains("withAtol(1e-21)");
    Solution advised = Model.parse(text).solve(Times.at(0, 300, 300), DEFAULT.withAtol(1e-21));
    assertThat(advised.at(300, "y4")).isCloseTo(2.14255e-6, withinPercentage(0.05));
    assertThat(check("y' = y^2; init y = 1", 2).warning()).isEmpty();
  }

  @Test
  void anEnsembleAndItsStudiesAreCheckedOnceEach() {
    List<SpotCheck> checks = new ArrayList<>();
    Ensemble ensemble =
        Ensemble.of(Model.parse(HIDDEN))
            .times(Times.at(0, 100))
            .vary("y", Variation.parse("0..1"))
            .members(64)
            .measure("m", "final(x + y/1000)")
            .onSpotCheck(SpotCheck.Extent.AFFORDABLE, checks::add);
    ensemble.summarize();
    Sensitivity.of(ensemble).sobol();
    Sensitivity.of(ensemble).prcc();
    assertThat(checks)
        .hasSize(3)
        .allSatisfy(
            check -> {
              assertThat(check.members()).isEqualTo(16);
              assertThat(check.warning().orElseThrow())
                  .startsWith("m of member ")
                  .contains("off by 0.059");
            });
  }

  @Test
  void theErrorEstimateResolvesAPulseThatTheRunMissed() {
    ErrorEstimate estimate =
        Ensemble.of(Model.parse(HIDDEN)).times(Times.at(0, 100, 100)).estimateError();
    assertThat(estimate.differences().get(0).error()).isBetween(0.0590, 0.0592);
    assertThat(estimate.warnings()).hasSize(1);
  }
}
