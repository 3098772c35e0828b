package lagwise.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GroupsTest {
  /** Its solution is y = (a b + c + d) t, which every method gets right. */
  private static final Model LINE =
      Model.parse("param a = 1, b = 1, c = 0, d = 0; y' = a*b + c + d; time 0..1");

  /** Its solution, 1/(1 - a b t), has no value from t = 1/(a b) on. */
  private static final Model POLE = Model.parse("param a = 1, b = 1; y' = a*b*y^2; init y = 1");

  private record Seen(long number, int group, long inGroup, List<Double> inputs, double value) {}

  @ParameterizedTest
  @EnumSource(Design.class)
  void aGroupIsTheEnsembleThatItWouldBeAlone(Design design) {
    Function<Ensemble, Ensemble> rest =
        start ->
            start
                .vary("a", Distribution.normal(1, 0.2))
                .vary("c", Levels.of(0, 5))
                .design(design)
                .seed(4)
                .members(300)
                .times(Times.at(0, 1, 0.5, 1));
    GroupedSummary all =
        rest.apply(Ensemble.of(LINE)).vary("b", Levels.of(3, 2)).groupBy("b").summarizeGroups();
    assertThat(all.groups())
        .extracting(GroupedSummary.Group::values)
        .containsExactly(List.of(3.0), List.of(2.0));
    for (int b = 2; b <= 3; b++) {
      Summary alone = rest.apply(Ensemble.of(LINE).vary("b", Levels.of(b))).summarize();
      assertThat(all.group(b).series()).isEqualTo(alone.series());
    }
  }

  @Test
  void warnsIfTwoGroupsListTheSameValuesInOtherOrders() {
    Function<Integer, List<String>> warnings =
        shift -> {
          List<double[]> rows =
              IntStream.range(0, 2000)
                  .mapToObj(n -> new double[] {n % 2, (n / 2 + n % 2 * shift) % 1000})
                  .toList();
          return Ensemble.of(LINE)
              .rows(ParameterRows.of(List.of("d", "a"), rows))
              .times(Times.at(0, 1, 1))
              .groupBy("d")
              .against("d", 0)
              .summarizeGroups()
              .warnings();
        };
    assertThat(warnings.apply(0)).isEmpty();
    assertThat(warnings.apply(7))
        .singleElement()
        .asString()
        .contains("twins differ in 'a': row 1 of the group d = 1 has 7", "d = 0 has 0");
  }

  @Property(tries = 25, seed = "1")
  void differencesAreThoseOfTheUnpairedMembers(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int rowsEach,
      @ForAll @IntRange(min = 1, max = 40) int draws,
      @ForAll @IntRange(min = 1, max = 3) int compared) {
    Random random = new Random(seed);
    List<double[]> rows = new ArrayList<>();
    for (int row = 0; row < 3 * rowsEach; row++) {
      rows.add(new double[] {row % 3});
    }
    Collections.shuffle(rows, random);
    Ensemble grouped =
        Ensemble.of(LINE)
            .rows(ParameterRows.of(List.of("d"), rows))
            .vary("b", Levels.of(1, 2, 4))
            .vary("a", Distribution.uniform(0, 1))
            .vary("c", Levels.of(0, 7))
            .members(draws)
            .measure("end", "final(y)")
            .groupBy("b", "d");
    boolean byB = (compared & 1) != 0;
    boolean byD = (compared & 2) != 0;
    List<Seen> plain = seen(grouped);
    Map<List<Object>, Seen> byKey = new HashMap<>();
    plain.forEach(
        one -> byKey.put(List.of(one.inputs.get(0), one.inputs.get(1), one.inGroup), one));
    assertThat(byKey).hasSameSizeAs(plain);
    List<Seen> expected = new ArrayList<>();
    for (Seen one : plain) {
      Seen twin =
          Objects.requireNonNull(
              byKey.get(
                  List.of(
                      byD ? 1.0 : one.inputs.get(0), byB ? 2.0 : one.inputs.get(1), one.inGroup)));
      assertThat(twin.inputs.subList(2, 4)).isEqualTo(one.inputs.subList(2, 4));
      if (twin.number != one.number) {
        expected.add(
            new Seen(one.number, one.group, one.inGroup, one.inputs, one.value - twin.value));
      }
    }
    Ensemble partly = byB ? grouped.against("b", 2) : grouped;
    Ensemble paired = byD ? partly.against("d", 1) : partly;
    assertThat(byNumber(paired)).isEqualTo(expected);
    int first = random.nextInt(expected.size());
    int last = first + random.nextInt(expected.size() - first);
    assertThat(byNumber(paired.only(expected.get(first).number, expected.get(last).number)))
        .isEqualTo(expected.subList(first, last + 1));
  }

  @Test
  void pairedDifferencesHaveTheirKnownDistributionOnAnyThreads() {
    // There are more groups than a batch holds, so most members lie in another than their twin.
    Ensemble ensemble =
        Ensemble.of(LINE)
            .vary("a", Distribution.uniform(0, 1))
            .vary("b", Levels.grid(0, 299, 1))
            .design(Design.LHS)
            .members(100)
            .times(Times.at(0, 1, 0.5))
            .groupBy("b")
            .against("b", 1);
    GroupedSummary one =
        ensemble.settings(SolverSettings.defaults().withThreads(1)).summarizeGroups();
    GroupedSummary many =
        ensemble.settings(SolverSettings.defaults().withThreads(3)).summarizeGroups();
    assertThat(one.groups()).hasSize(299);
    for (int b : new int[] {0, 2, 299}) {
      Statistics found = one.group(b).series("y").get(0);
      double width = 0.5 * (b - 1);
      assertThat(found.mean() / width).isCloseTo(0.5, within(0.005));
      assertThat(found.standardError() / Math.abs(width))
          .isCloseTo(Math.sqrt(1.0 / 1200), within(5e-4));
      assertThat(many.group(b).series()).isEqualTo(one.group(b).series());
    }
  }

  @Test
  void aFailedTwinTakesItsPairOutFromThenOn() {
    GroupedSummary all =
        Ensemble.of(POLE)
            .vary("a", Levels.of(0.5, 2))
            .vary("b", Levels.of(1, 0))
            .times(Times.at(0, 1, 0.25, 1))
            .measure("end", "final(y)")
            .keepSeries()
            .groupBy("b")
            .against("b", 1)
            .summarizeGroups();
    Summary summary = all.group(0);
    assertThat(summary.series("y")).extracting(Statistics::members).containsExactly(2L, 1L);
    assertThat(summary.measure("end").mean()).isCloseTo(1 - 2.0, within(1e-4));
    assertThat(summary.warnings()).isEmpty();
    assertThat(all.report().failed()).isEqualTo(1);
    assertThat(all.warnings().get(0)).contains("member 2 at");
    assertThat(all.warnings().get(1))
        .startsWith("with b = 0, 1 of 2 members have a twin that failed");
    assertThat(all.diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.MEMBERS_FAILED, Code.TWINS_FAILED);
    assertThat(all.diagnostics().get(1).values()).containsEntry("group", "b = 0");
  }

  @Test
  void theErrorEstimateOfOneMemberTakesItsTwinToo() {
    Ensemble one =
        Ensemble.of(LINE).vary("b", Levels.of(1, 2, 3)).groupBy("b").against("b", 1).only(2, 2);
    assertThat(one.estimateError().members()).isEqualTo(2);
  }

  @Test
  void warnsOfDifferencesThatTheSolversErrorCouldMake() {
    Ensemble ensemble =
        Ensemble.of(LINE)
            .vary("b", Levels.of(1, 1 + 1e-9, 2))
            .vary("c", Levels.of(3))
            .measure("end", "final(y)");
    assertThat(ensemble.groupBy("b").against("b", 1).summarizeGroups().warnings())
        .singleElement()
        .asString()
        .contains("differences in end are so small");
  }

  @Test
  void refusesWhatCannotBeGroupedOrPaired() {
    Ensemble listed =
        Ensemble.of(LINE).vary("b", Levels.of(1, 2)).vary("a", Distribution.uniform(0, 1));
    assertThatThrownBy(listed.groupBy("a")::size).hasMessageContaining("drawn at random");
    assertThatThrownBy(listed.groupBy("c")::size).hasMessageContaining("choose from b");
    assertThatThrownBy(listed.against("b", 1)::size).hasMessageContaining("needs 'b' in");
    assertThatThrownBy(listed.groupBy("b").against("b", 3)::size)
        .hasMessageContaining("the values are 1, 2");
    assertThatThrownBy(listed.groupBy("b").against("b", 1).only(0, 9)::size)
        .hasMessageContaining("gets no results");
    assertThatThrownBy(listed.groupBy("b")::summarize).hasMessageContaining("summarizeGroups");
    assertThatThrownBy(listed.vary("c", Levels.of(1, 1)).groupBy("c")::size)
        .hasMessageContaining("twice");
    assertThatThrownBy(listed.vary("c", Levels.grid(0, 1, 1e-5)).groupBy("c")::size)
        .hasMessageContaining("100,000 groups");
    List<double[]> rows = List.of(new double[] {0}, new double[] {1}, new double[] {1});
    Ensemble unequal = Ensemble.of(LINE).rows(ParameterRows.of(List.of("c"), rows)).groupBy("c");
    assertThat(unequal.summarizeGroups().group(1).report().members()).isEqualTo(2);
    assertThatThrownBy(unequal.against("c", 0)::size)
        .hasMessageContaining("c = 1 has 2 and the group c = 0 has 1");
  }

  @Test
  void givesTheQuantilesThatWereAskedFor() {
    Ensemble grid = Ensemble.of(LINE).vary("a", Levels.grid(0, 100, 1)).measure("end", "final(y)");
    Statistics found = grid.quantiles(0.025, 0.999).summarize().measure("end");
    assertThat(found.quantile(0.025)).isCloseTo(2.5, within(1e-9));
    assertThat(found.quantile(0.999)).isCloseTo(99.9, within(1e-9));
    assertThatThrownBy(() -> found.quantile(0.3)).hasMessageContaining("not asked for");
    assertThatThrownBy(() -> grid.quantiles(97.5)).hasMessageContaining("from 0 to 1");
    Ensemble large =
        Ensemble.of(LINE)
            .vary("a", Distribution.uniform(0, 1))
            .members(17_000)
            .measure("end", "final(y)");
    assertThat(large.quantiles(0.025, 0.999).summarize().warnings())
        .singleElement()
        .asString()
        .contains("0.999 is rough");
  }

  private static List<Seen> byNumber(Ensemble ensemble) {
    return seen(ensemble).stream().sorted(Comparator.comparingLong(Seen::number)).toList();
  }

  private static List<Seen> seen(Ensemble ensemble) {
    List<Seen> seen = new ArrayList<>();
    ensemble.forEach(
        member ->
            seen.add(
                new Seen(
                    member.number(),
                    member.group(),
                    member.numberInGroup(),
                    IntStream.range(0, 4).mapToObj(member::input).toList(),
                    member.measure(0))));
    return seen;
  }
}
