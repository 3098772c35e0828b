package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.analysis.stability.Orbits;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The biases are closed forms. For X' = -a X + W, Heun's method multiplies by r = 1 - ah + (ah)^2/2
 * and adds a variance of h (1 - ah/2)^2 in each step.
 */
class NoisyEnsembleTest {
  private static final Model DECAY = Model.parse("param a = 1; noise W; X' = -a*X + W; init X = 1");
  private static final Model LANGEVIN = Model.parse("noise W; X' = -X(t - 1) + W; init X = 1");

  private static Ensemble paths(Model model, double step) {
    return Ensemble.of(model)
        .times(Times.at(0, 2, 2))
        .settings(SolverSettings.defaults().withStep(step).withVectors(Vectors.OFF));
  }

  private static List<Double> ends(Ensemble ensemble) {
    List<Double> ends = new ArrayList<>();
    var unused = ensemble.forEach(member -> ends.add(member.value(0, 0)));
    return ends;
  }

  private static SpotCheck spotCheck(Ensemble ensemble) {
    List<SpotCheck> found = new ArrayList<>();
    var unused = ensemble.onSpotCheck(SpotCheck.Extent.AFFORDABLE, found::add).collect();
    return found.get(0);
  }

  private static double factor(double a, double h) {
    return 1 - a * h + a * h * a * h / 2;
  }

  private static double mean(double a, double h) {
    return Math.pow(factor(a, h), 2 / h);
  }

  private static double sd(double a, double h) {
    double r = factor(a, h);
    return (1 - a * h / 2) * Math.sqrt(h * (1 - Math.pow(r, 4 / h)) / (1 - r * r));
  }

  @Test
  void aPathDependsOnTheSeedAndTheNumberInTheGroup() {
    Ensemble plain = paths(DECAY, 0.1).members(300).seed(5);
    List<Double> alone = ends(plain);
    Ensemble grouped = plain.vary("a", Variation.parse("2,1")).groupBy("a");

    assertThat(alone).hasSize(300).doesNotHaveDuplicates();
    assertThat(ends(grouped).subList(300, 600)).isEqualTo(alone);
    assertThat(ends(grouped.only(590, 592))).isEqualTo(alone.subList(290, 293));
    assertThat(ends(plain.vary("a", Variation.parse("1,1")))).doesNotHaveDuplicates();
    assertThat(ends(plain.seed(6))).doesNotContainAnyElementsOf(alone);
    assertThat(DECAY.solve(plain.times(), plain.settings()).value(0, 0)).isEqualTo(alone.get(0));
    assertThat(ends(paths(DECAY, 0.1).settings(plain.settings()).members(300))).isEqualTo(alone);
  }

  @Test
  void twinsShareTheirNoise() {
    Ensemble shifted =
        paths(DECAY, 0.1).vary("X", Variation.parse("1,2")).groupBy("X").against("X", 1);

    assertThat(ends(shifted)).hasSize(1000).allMatch(x -> Math.abs(x - mean(1, 0.1)) < 1e-14);
  }

  @Test
  void theEstimateIsTwiceWhatHalvingChanges() {
    ErrorEstimate estimate = paths(DECAY, 0.5).members(100_000).estimateError();

    assertThat(estimate.members()).isEqualTo(5000);
    assertThat(estimate.biases()).extracting(ErrorEstimate.Bias::statistic).contains("mean", "sd");
    for (ErrorEstimate.Bias bias : estimate.biases()) {
      double change =
          bias.statistic().equals("sd") ? sd(1, 0.5) - sd(1, 0.25) : mean(1, 0.5) - mean(1, 0.25);
      assertThat(bias.value()).isCloseTo(2 * change, within(4 * bias.uncertainty()));
      assertThat(bias.uncertainty()).isLessThan(Math.abs(change) / 4);
      assertThat(bias.se()).isCloseTo(sd(1, 0.25) / Math.sqrt(100_000), within(1e-4));
    }
    assertThat(estimate.warnings()).singleElement().asString().contains("withStep(0.05)");
    assertThat(estimate.diagnostics().get(0).code()).isEqualTo(Code.STEP_BIAS);
    assertThat(estimate.diagnostics().get(0).remedies()).containsExactly(Setting.STEP.to(0.05));
  }

  @Test
  void aDifferenceIsJudgedBesideItsOwnStandardError() {
    Ensemble groups =
        paths(DECAY, 0.25).vary("a", Variation.parse("1,1.05")).groupBy("a").members(300);
    Ensemble shifted =
        paths(DECAY, 0.25)
            .vary("X", Variation.parse("1,2"))
            .groupBy("X")
            .against("X", 1)
            .members(300);

    assertThat(spotCheck(groups).warning()).isEmpty();
    assertThat(spotCheck(shifted).warning().orElseThrow())
        .contains("mean of X at t = 2 for X_init = 2");
    assertThat(shifted.only(400, 499).estimateError().biases().get(0).value())
        .isCloseTo(2 * (mean(1, 0.25) - mean(1, 0.125)), within(1e-12));
  }

  @Test
  void theSpotCheckWarnsOnceTheBiasMattersBesideTheStandardError() {
    assertThat(spotCheck(paths(DECAY, 0.25).members(100)).warning()).isEmpty();
    assertThat(spotCheck(paths(DECAY, 0.25).members(100_000)).warning()).isPresent();
  }

  @Test
  void peaksAndFirstPassagesBetweenTheStepsAreMissed() {
    Model stops = Model.parse("noise W; X' = W; when X > 1: stop");

    assertThat(
            spotCheck(paths(DECAY, 0.1).measure("peak", "max(X)").members(10_000))
                .warning()
                .orElseThrow())
        .contains("mean of peak by about -");
    assertThat(paths(stops, 0.25).members(10_000).estimateError().warnings().get(0))
        .contains("number of members");
  }

  @Test
  @Tag("slow")
  void soundRunsStayQuietWithAnySeed() {
    Model mixed =
        Model.parse("noise W; X' = 0.5*X(t - 1) - X + 0.4*X*W; Y' = X; Z' = -Z; init X = 1, Z = 1");
    for (int seed = 0; seed < 4; seed++) {
      for (Model model : List.of(LANGEVIN, mixed)) {
        for (int members : new int[] {1, 10, 200}) {
          Ensemble run = paths(model, 0.01).times(Times.span(0, 5)).members(members).seed(seed);
          assertThat(spotCheck(run).warning()).isEmpty();
        }
      }
    }
  }

  @Test
  @Tag("slow")
  void aLongRunIsCheckedToItsEndForNoMoreThanItsOwnCost() {
    Ensemble run = paths(LANGEVIN, 0.01).times(Times.at(0, 500, 500));

    // Each member of the check is solved three times over.
    assertThat(spotCheck(run.members(20)))
        .isEqualTo(new SpotCheck(6, OptionalDouble.empty(), Optional.empty()));
    assertThat(spotCheck(run.members(2)).coveredUntil()).isPresent();
  }

  @Test
  void membersInLockstepHaveTheirOwnBitsWhereDelaysCutSteps() {
    Model model =
        Model.parse("noise W; X' = -X(t - 0.7) + X(t - 0.33)*X*W/3; init X = 1; history X = 2");
    Ensemble run = paths(model, 0.04).members(40);
    assertThat(ends(run.only(7, 7))).containsExactly(ends(run).get(7));
  }

  /** An Itô integral has mean 0, so X keeps its mean but for what the events do to it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          X' = X*W; Z' = 0; every 1/24: Z = Z + 1 | 1
          X' = if(mod(t, 1/12) < 1/24, 1, 0.5)*X*W | 1
          X' = X*W; at 1/24 every 1/24 until 0.99: X = 0.99*X + 0.02 | 2 - 0.99^23
          param k = 1; X' = k*X*W; every 1/24: k = 1.5 - k | 1
          index i = 1..6; X' = X*W; Z[i]' = Z[i](t - 0.1*sqrt(i + 0.5)) | 1
          """)
  @Tag("slow")
  void stepsCutByEventsKeepTheItoMean(String equations, String mean) {
    Model model = Model.parse("noise W; init X = 1; " + equations);
    Statistics end =
        paths(model, 0.05)
            .times(Times.at(0, 1, 1))
            .members(8000)
            .measure("end", "final(X)")
            .summarize()
            .measure("end");

    // Taking the factor anew after each cut would add 0.1 to 0.2.
    assertThat(end.mean())
        .isCloseTo(Model.constant(mean), within(3.5 * end.sd() / Math.sqrt(8000)));
  }

  @Test
  void onePathIsJudgedByItself() {
    Times times = Times.at(0, 30, 30);
    SolverSettings settings = SolverSettings.defaults().withStep(1);
    Model swinging = Model.parse("noise W; X' = -1.5*X(t - 1) + W; init X = 1");
    Outcome outcome = swinging.solve(times, settings).outcome();

    assertThat(
            SpotCheck.of(swinging, times, settings, outcome, SpotCheck.Extent.AFFORDABLE)
                .warning()
                .orElseThrow())
        .startsWith("X moves by");
  }

  @Test
  void failuresNameTheirMembersThoughNothingVaries() {
    Model root = Model.parse("noise W; X' = W; Y' = sqrt(X); init X = 1");

    assertThat(paths(root, 0.1).members(50).collect().warnings().get(0))
        .contains(" of 50 members", "\n  member ")
        .doesNotContain(", with");
  }

  @Test
  void studiesThatNeedOneSolutionRefuse() {
    Ensemble ensemble = paths(DECAY, 0.1);
    Levels levels = Levels.parse("1,2", 2);

    assertThatThrownBy(() -> Sensitivity.of(ensemble))
        .hasMessageContaining("copy without the noise");
    assertThatThrownBy(() -> Fit.of(DECAY)).hasMessageContaining("copy without the noise");
    assertThatThrownBy(
            () -> Orbits.of(DECAY, "a", levels, "X", ensemble.times(), 1, ensemble.settings()))
        .hasMessageContaining("without the noise");
  }
}
