package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import lagwise.cli.values.Flags;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScenariosCommandTest {
  private static final String PAIRED =
      "ensemble m.dde --vary a=0..1 --vary b=1,2,3 --members 20 --group b --against b=1 ";

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(
        folder.resolve("m.dde"),
        "param a = 1, b = 1, cost = 3; y' = a*b; z' = 1; output twice = 2*y; time 0..10");
    Files.writeString(
        folder.resolve("rows.csv"),
        "plan,a,note\nnone,1,=1+1\nnone,2,-0.50\nmask,4,-x\nmask,7,007\n");
  }

  @Test
  void comparesTheNthRowsOfLabelledGroups() {
    Run run =
        run(
            "ensemble m.dde --params rows.csv --group plan --against plan=none --measure 'end=final(y)' --strict");
    assertThat(run.status()).isZero();
    assertThat(run.lines().get(0)).startsWith("plan,t,variable,members,");
    assertThat(run.column("plan")).containsExactly("mask");
    assertThat(run.numbers("mean")[0]).isCloseTo(40, within(1e-9));
    assertThat(run.numbers("se")[0]).isCloseTo(10, within(1e-9));
    assertThat(run.err()).containsOnlyOnce("'note'");
  }

  @Test
  void carriesFurtherColumnsAsText() {
    Run run =
        run(
            "ensemble m.dde --params rows.csv --each --at 1 --columns z --origin 2020-02-28 --date-column");
    assertThat(run.lines().get(0)).isEqualTo("member,a,t,z,status,plan,note,date");
    assertThat(run.column("note")).containsExactly("'=1+1", "-0.50", "'-x", "007");
    assertThat(run.column("date")).containsOnly("2020-02-29");
  }

  @Test
  void saysWhenASummaryPoolsScenarios() {
    String pooled = "ensemble m.dde --vary a=0..1 --vary b=1,2 --members 5 --at 1";
    assertThat(run(pooled).err()).containsOnlyOnce("--group b would separate them");
    assertThat(run(pooled + " --group b").err()).doesNotContain("--group");
    assertThat(run(pooled + " --each").err()).doesNotContain("--group");
    assertThat(run("ensemble m.dde --vary b=1,2 --at 1").err()).doesNotContain("--group");
  }

  @Test
  void namesTheQuantiles() {
    Run run =
        run("ensemble m.dde --vary a=0:100:1 --at 1 --columns y --quantiles 0.025,0.05,0.5,0.975");
    assertThat(run.lines().get(0))
        .isEqualTo("t,variable,members,mean,sd,min,q2.5,q05,q50,q97.5,max,se");
    assertThat(run.numbers("q97.5")).containsExactly(new double[] {97.5}, within(1e-9));
  }

  @Test
  void marksAMemberWhoseTwinFailed() throws IOException {
    Files.writeString(folder.resolve("pole.dde"), "param a = 1, b = 1; y' = a*b*y^2; init y = 1");
    String command =
        "ensemble pole.dde --vary b=1,0 --group b --against b=1 --at 1 --each --vary a=";
    assertThat(run(command + "0.5,2").column("status")).containsExactly("ok", "twin-failed");
    assertThat(run(command + "0.5,2 --strict").status()).isEqualTo(1);
    assertThat(run(command + "2,3").err()).contains("every member failed, or its twin did");
  }

  @Test
  void correlatesDraws() {
    Run run =
        run(
            "ensemble m.dde --vary a=0..1 --vary b=0..2 --correlate a,b=-1 --members 9 --at 1 --each");
    double[] mirrored = Arrays.stream(run.numbers("a")).map(a -> 2 - 2 * a).toArray();
    assertThat(run.numbers("b")).hasSize(9).containsExactly(mirrored, within(1e-8));
  }

  @Test
  void solveGivesOneRowOfMeasures() {
    Run run = run("solve m.dde --measure 'bill=cost*integral(y)' --measure 'never=first(y < -1)'");
    assertThat(run.lines()).hasSize(2).startsWith("bill,never");
    assertThat(run.numbers("bill")[0]).isCloseTo(150, within(1e-9));
    assertThat(run.column("never")).containsExactly("");
    assertThat(run.err()).contains("never has no finite value").doesNotContain("never used");
    assertThat(run("solve m.dde --measure 'max(y)'").err()).contains("'cost' is never used");
    assertThat(run("ensemble m.dde --measure 'cost*max(y)'").err()).doesNotContain("never used");
    assertThat(run("solve m.dde --measure 'max(y)' --max-steps 1").status()).isEqualTo(1);
  }

  @Test
  void solveShowsWhatFollowsATime() {
    Run run =
        run(
            "solve m.dde --every 0.7 --after 2020-01-09 --columns twice,z --origin 2020-01-01 --date-column");
    assertThat(run.lines().get(0)).isEqualTo("t,twice,z,date");
    assertThat(run.column("t")).containsExactly("8.4", "9.1", "9.8", "10");
    assertThat(run.numbers("twice")[0]).isCloseTo(16.8, within(1e-9));
    assertThat(run.column("date")).startsWith("2020-01-09T09:36").endsWith("2020-01-11");
    assertThat(run("solve m.dde --after 9").column("t")).hasSize(201).startsWith("9");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--columns y",
        "--plot-as curves",
        "--measure 'max(y)'",
        "--measure 'max(y)' --plot-as histogram"
      })
  void aPlotNamesEachComparedGroup(String flags) throws IOException {
    assertThat(run(PAIRED + "--plot p.svg " + flags).status()).isZero();
    assertThat(Files.readString(folder.resolve("p.svg")))
        .contains("b = 2", "b = 3", "difference in")
        .doesNotContain("b = 1");
  }

  @Test
  void anOriginPutsDatesOnTheAxis() throws IOException {
    run("solve m.dde --until 100 --origin 2020-01-01 --plot p.svg");
    assertThat(Files.readString(folder.resolve("p.svg")))
        .contains("against date (day 0 is 2020-01-01)");
  }

  @Test
  void splitsNamesOnlyOutsideBrackets() {
    assertThat("a,C[1,2],S[child],b".split(Flags.BETWEEN_NAMES, -1))
        .containsExactly("a", "C[1,2]", "S[child]", "b");
    assertThat(run("solve m.dde --columns 'y,C[1,2]'").err())
        .contains("no state or output 'C[1,2]'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          ensemble m.dde --vary b=1,2 --against b=1                         # --against compares groups, so it needs 'b' in --group
          ensemble m.dde --params rows.csv --group plan --against plan=all  # the values are 'none', 'mask'
          ensemble m.dde --params rows.csv --each --measure note=a          # its column 'note' would be carried
          ensemble m.dde --vary a=0..1 --correlate a=0.5                    # expected two names
          ensemble m.dde --vary a=0..1 --correlate a,b=0.5                  # --correlate: 'b' is not drawn
          ensemble m.dde --vary a=0..1 --quantiles 0.5 --each               # --each replaces
          solve m.dde --date-column                                         # needs --origin
          solve m.dde --after 11                                            # later than the end
          solve m.dde --after 1 --measure a                                 # give that a window
          sensitivity m.dde --by sobol --vary a=0..1 --vary b=0..1 --correlate a,b=0.5  # are independent
          sensitivity m.dde --by morris --vary a=0..1 --vary b=0..1 --correlate a,b=0.5 # are independent
          """)
  void refusesBadInput(String command, String message) {
    Run run = run(command);
    assertThat(run.err()).contains(message);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }

  private Run run(String line) {
    return Run.in(folder, line);
  }

  @ParameterizedTest
  @CsvSource({"plan,none,mask", "PLAN,none,mask", "plan,0,1", "Plan,0,1"})
  void groupsByALabelWhoseNameIsNearAParameters(String header, String first, String second)
      throws IOException {
    Files.writeString(folder.resolve("m.dde"), "param a = 1, tplan = 1; y' = a*tplan; time 0..1");
    Files.writeString(
        folder.resolve("rows.csv"), "%s,a\n%s,1\n%s,4\n".formatted(header, first, second));
    Run run =
        run("ensemble m.dde --params rows.csv --group plan --against plan=" + first + " --at 1");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.column(header)).containsExactly(second);
    assertThat(run.numbers("mean")[0]).isCloseTo(3, within(1e-9));
  }

  /** Each row is a plan, a town and a value of a. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          none,A,1 none,B,2 mask,B,4 mask,A,3                   | 'town': row 1 of the group plan = mask has 'B'
          none,A,1 mask,b,4 none,B,2 mask,a,3                   | 'town': row 1 of the group plan = mask has 'b'
          none,A,1 none,B,2 mask,B,4 mask,C,3                   | 'town': row 1 of the group plan = mask has 'B'
          none,A,1 none,B,2 mask,A,3 mask,B,4 shut,B,6 shut,A,5 | 'town': row 1 of the group plan = shut has 'B'
          none,1,1 none,2,2 mask,3,2 mask,4,1                   | 'a': row 1 of the group plan = mask has 2
          none,A,1 none,B,2 mask,a,2 mask,b,3                   |
          none,1,1 none,2,2 mask,3,1 mask,4,2                   |
          none,x,1 none,x,2 mask,y,3 mask,y,4                   |
          """)
  void warnsIfTwinsAreListedInAnotherOrder(String rows, String warning) throws IOException {
    Files.writeString(folder.resolve("rows.csv"), "plan,town,a\n" + rows.replace(' ', '\n'));
    for (String form : new String[] {"", " --each --vary b=1,2"}) {
      Run run =
          run("ensemble m.dde --params rows.csv --group plan --against plan=none --at 1" + form);
      assertThat(run.status()).as(run.err()).isZero();
      if (warning == null) {
        assertThat(run.err()).doesNotContain("twins differ");
      } else {
        assertThat(run.err()).containsOnlyOnce("warning: twins differ in " + warning);
      }
    }
  }

  @Test
  void groupingByTheLabelTooPairsItsRows() throws IOException {
    Files.writeString(
        folder.resolve("rows.csv"), "plan,town,a\nnone,A,1\nnone,B,2\nmask,B,7\nmask,A,3");
    Run run =
        run(
            "ensemble m.dde --params rows.csv --group plan,town --against plan=none --at 1 --columns y");
    assertThat(run.column("town")).containsExactly("B", "A");
    assertThat(run.numbers("mean")).containsExactly(new double[] {5, 2}, within(1e-9));
    assertThat(run.err()).doesNotContain("twins differ");
  }
}
