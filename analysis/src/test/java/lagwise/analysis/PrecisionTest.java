package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import lagwise.analysis.sensitivity.Sensitivity;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PrecisionTest {
  private static final SolverSettings PLAIN = SolverSettings.defaults().withVectors(Vectors.OFF);

  /** With p = 0, y(1) is exp(-a). */
  private static final Ensemble DECAY =
      Ensemble.of(Model.parse("param a = 1, p = 0; y' = -a*y + p*a; z' = 0; init y = 1"))
          .settings(PLAIN)
          .times(Times.at(0, 1, 0, 1))
          .vary("a", "0..1");

  private static final double MEAN = 1 - Math.exp(-1);
  private static final Ensemble FINAL = DECAY.measure("f", "final(y)");

  @Test
  void stopsAtTheFirstRoundThatIsPreciseEnough() {
    Summary summary = DECAY.columns("y").precision(2e-5).summarize();
    Statistics end = summary.series("y").get(1);
    assertThat(end.mean()).isCloseTo(MEAN, within(4 * end.standardError()));
    List<EnsembleReport.Round> rounds = summary.report().rounds();
    // The size is that of the first row, where y is 1.
    assertThat(rounds.get(rounds.size() - 1).precision())
        .isCloseTo(2.04 * end.standardError(), within(1e-8))
        .isLessThanOrEqualTo(2e-5);
    assertThat(rounds.get(rounds.size() - 2).precision()).isGreaterThan(2e-5);
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  void pairedGroupsHaveTheSameBitsOnAnyThreadsAndUnderAnyLimit() {
    Ensemble paired =
        FINAL.vary("p", "0,1,2").groupBy("p").against("p", 0).quantiles(0.25).precision(2e-3);
    GroupedSummary one = paired.settings(PLAIN.withThreads(1)).summarizeGroups();
    GroupedSummary three = paired.settings(PLAIN.withThreads(3)).members(99_999).summarizeGroups();
    for (int p = 1; p <= 2; p++) {
      // The difference is p (1 - exp(-a)).
      Statistics f = one.group(p).measure("f");
      assertThat(f).isEqualTo(three.group(p).measure("f"));
      assertThat(f.mean()).isCloseTo(p * (1 - MEAN), within(4 * f.standardError()));
      assertThat(f.q25())
          .isCloseTo(p * (1 - Math.exp(-0.25)), within(4 * f.quantileErrors().get(0.25)));
    }
  }

  @Test
  void aPooledListAddsNoSamplingError() {
    Statistics f =
        FINAL.vary("p", "0,2").design(Design.RANDOM).precision(0.05).summarize().measure("f");
    assertThat(f.mean()).isCloseTo(1, within(4 * f.standardError()));
    // Within each value of p the standard deviation is 0.18, and over both it is 0.41.
    assertThat(f.standardError() * Math.sqrt((double) f.members())).isBetween(0.12, 0.27);
  }

  @Test
  void membersAreNumberedInOrderAndCanBeRerun() {
    Ensemble noisy =
        Ensemble.of(Model.parse("param a = 1, p = 0; noise w; y' = a + p + w; time 0..1"))
            .settings(PLAIN.withStep(1))
            .measure("f", "final(y)")
            .vary("a", "9..10")
            .vary("p", "0,1")
            .precision(0.1);
    List<Long> numbers = new ArrayList<>();
    List<Double> values = new ArrayList<>();
    noisy.forEach(
        member -> {
          numbers.add(member.number());
          values.add(member.measure(0));
        });
    assertThat(numbers).isEqualTo(LongStream.range(0, 1024).boxed().toList());
    List<Double> again = new ArrayList<>();
    noisy.only(760, 770).forEach(member -> again.add(member.measure(0)));
    assertThat(again).isEqualTo(values.subList(760, 771));
  }

  @Test
  void randomDrawsAreThoseOfARunWithoutAPrecision() {
    Statistics refined =
        FINAL.design(Design.RANDOM).members(1500).precision(1e-4).summarize().measure("f");
    assertThat(refined.members()).isEqualTo(1472);
    assertThat(refined.mean())
        .isCloseTo(FINAL.members(1472).summarize().measure("f").mean(), within(1e-14));
  }

  @Test
  void neitherAnUnseenEventNorAgreementEndsARun() {
    Summary unseen = DECAY.measure("f", "a > 1 - 1e-9").precision(0.5).members(4096).summarize();
    assertThat(codes(unseen.diagnostics())).containsExactly(Code.PRECISION_NOT_REACHED);
    assertThat(unseen.measure("f").standardError()).isGreaterThan(1.0 / 4096);
    for (String step : List.of("a > 0.5001", "(a > 0.5001) + a/1000 - 0.0005")) {
      Statistics f = DECAY.measure("f", step).precision(1e-3).summarize().measure("f");
      assertThat(f.mean()).isCloseTo(0.4999, within(2 * f.standardError()));
    }
  }

  @Test
  void aQuantileOnAnAtomIsExactAndOneInTheTailIsAwaited() {
    Ensemble counts = DECAY.measure("f", "(a > 0.3) + (a > 0.6)").precision(0.1);
    Summary summary = counts.quantiles(0.5, 0.998).summarize();
    assertThat(summary.measure("f").q50()).isEqualTo(1);
    assertThat(summary.measure("f").quantileErrors()).containsEntry(0.5, 0.0);
    assertThat(summary.report().members()).isEqualTo(8192);
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  @Tag("slow")
  void aConstantStateDelaysTheEndAndARareJumpInOneIsFound() {
    Summary constant = DECAY.precision(0.1).summarize();
    assertThat(constant.report().members()).isEqualTo(65_536);
    assertThat(codes(constant.diagnostics())).containsExactly(Code.NO_VARIATION);
    Model rare = Model.parse("param a = 0; y' = -a*y; z' = 1 + 1e4*(a > 0.9998); init y = 1");
    Ensemble both = Ensemble.of(rare).settings(PLAIN).times(Times.at(0, 1, 1)).vary("a", "0..1");
    assertThat(both.precision(0.1).summarize().series("z").get(0).mean()).isCloseTo(3, within(0.5));
  }

  @Test
  void warnsOfErrorsThatMoreMembersCannotMend() {
    Ensemble precise = FINAL.precision(1e-4);
    SolverSettings longStep = PLAIN.withMethod(Method.HEUN).withStep(0.25);
    double error = precise.settings(longStep).summarize().measure("f").mean() - MEAN;
    Diagnostic bias = precise.settings(longStep).summarize().diagnostics().get(0);
    assertThat(bias.code()).isEqualTo(Code.BIAS_EXCEEDS_SE);
    assertThat((double) bias.values().get("bias")).isCloseTo(error, within(0.2 * error));
    double step = (double) bias.remedies().get(0).arguments().get(0);
    assertThat(precise.settings(longStep.withStep(step)).summarize().warnings()).isEmpty();

    SolverSettings loose = PLAIN.withMethod(Method.BS3).withRtol(1e-2);
    assertThat(codes(precise.settings(loose).summarize().diagnostics()))
        .containsExactly(Code.BIAS_EXCEEDS_SE);
    assertThat(
            codes(DECAY.measure("f", "1/a").precision(0.1).members(4096).summarize().diagnostics()))
        .containsExactly(Code.PRECISION_NOT_REACHED, Code.HEAVY_TAILS);
  }

  @Test
  void warnsOfFailuresAndEndsIfAllFail() {
    Ensemble delayed =
        Ensemble.of(Model.parse("param a = 1; y' = -y(t - a); init y = 1; time 0..1"))
            .settings(PLAIN)
            .measure("f", "a")
            .precision(0.01);
    assertThat(codes(delayed.vary("a", "-0.2..2").summarize().diagnostics()))
        .containsExactly(Code.MEMBERS_FAILED, Code.FAILURES_EXCEED_SE);
    Ensemble failing = delayed.vary("a", "0.1..0.2").settings(PLAIN.withMaxSteps(1));
    assertThat(failing.summarize().report().failed()).isEqualTo(1024);
  }

  @Test
  void sobolIndicesReachTheirPrecisionOrWarn() {
    Ensemble sum = DECAY.vary("p", "0..2").measure("f", "a + p").precision(0.003);
    var indices = Sensitivity.of(sum).sobol();
    var first = indices.get("f", "a").first();
    assertThat(first.high() - first.low()).isLessThanOrEqualTo(0.006);
    assertThat(first.value()).isCloseTo(0.2, within(first.high() - first.low()));
    assertThat(indices.warnings()).isEmpty();
    SolverSettings longStep = PLAIN.withMethod(Method.HEUN).withStep(1);
    Ensemble biased = FINAL.vary("p", "0..1").settings(longStep).precision(1e-4).members(4096);
    assertThat(codes(Sensitivity.of(biased).sobol().diagnostics()))
        .containsExactly(Code.PRECISION_NOT_REACHED, Code.BIAS_EXCEEDS_SE);
  }

  @Test
  void refusesWhatCannotBeRefined() {
    Ensemble precise = FINAL.precision(0.1);
    assertRefused(() -> FINAL.precision(Double.NaN), "between 0 and 1");
    assertRefused(precise.design(Design.LHS)::summarize, "Latin hypercube");
    assertRefused(precise.quantiles(1)::summarize, "maximum");
    assertRefused(precise.vary("p", "0,1").members(63)::summarize, "members(64)");
    assertRefused(precise.only(500, 600)::summarize, "0..511");
    assertRefused(Sensitivity.of(precise)::prcc, "only Sobol's");
  }

  private static void assertRefused(Runnable request, String reason) {
    assertThatThrownBy(request::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }

  private static List<Code> codes(List<Diagnostic> diagnostics) {
    return diagnostics.stream().map(Diagnostic::code).toList();
  }
}
