package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WeeklyForecastTest {
  private static final String FIT =
      "fit line.dde --data data.csv --time t --observe y=y --free r=-9..9 --free y=-9..9 ";

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    write("line.dde", "param r = 1, cut = 0\ny' = r*(1 - cut)\ninit y = 0\ntime 0..40");
    write("data.csv", "t,y\n1,3\n2,6\n3,6\n4,9\n5,11\n");
    write("draws.csv", "r\n1\n2\n");
    write("policies.csv", "policy,cut\nnone,0\nhalf,0.5\nall,1\n");
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  private Run run(String line) {
    return Run.in(folder, line);
  }

  private static long candidates(Run fit) {
    return Long.parseLong(fit.err().replaceFirst("(?s).*from (\\d+) candidates.*", "$1"));
  }

  @Test
  void aFitStartsFromAnEarlierOneAndItsTableIsAMember() {
    run(FIT + "--until 4 -o old.csv");
    for (String start : new String[] {"old.csv", "draws.csv"}) {
      Run warm = run(FIT + "--start " + start);
      assertThat(warm.numbers("estimate")).containsExactly(new double[] {1.9, 1.3}, within(1e-5));
      assertThat(candidates(warm)).isLessThan(candidates(run(FIT)));
    }
    assertThat(run("ensemble line.dde --params old.csv --measure 'x=y(10)' --each").numbers("x"))
        .containsExactly(new double[] {1.5 + 18}, within(1e-4));
    assertThat(run(FIT + "--start policies.csv").err()).contains("none of the free values");
  }

  @Test
  void aStartInTheWrongValleyIsLeft() throws IOException {
    write("far.csv", "r\n-6\n");
    Run fit =
        run(
            "fit line.dde --data data.csv --time t --observe 't*(r - 0.5*abs(r) + 3*exp(-(r + 6)^2))=y' --free r=-9..9 --start far.csv");
    assertThat(fit.numbers("estimate"))
        .containsExactly(new double[] {2 * 124 / 55.0}, within(1e-4));
  }

  @Test
  void tablesCrossWithTheFirstSlowest() {
    String both = "ensemble line.dde --params draws.csv --params policies.csv --measure 'x=y(10)' ";
    Run each = run(both + "--each");
    assertThat(each.numbers("x")).containsExactly(new double[] {10, 5, 0, 20, 10, 0}, within(1e-9));
    assertThat(each.column("policy")).containsExactly("none", "half", "all", "none", "half", "all");
    assertThat(run(both + "--group policy --against policy=none").numbers("mean"))
        .containsExactly(new double[] {-7.5, -15}, within(1e-9));
    assertThat(run(both + "--params draws.csv").err()).contains("both have the column 'r'");
  }

  @Test
  void lossesMatchTheSeriesInNumber() {
    assertThat(run(FIT + "--loss poisson,log").err()).contains("2 losses for 1 --observe");
    assertThat(run(FIT + "--observe '2*y=y' --loss poisson,combined").err())
        .contains("2*y: 5 observations, additive sd");
  }

  @Test
  void measuresTakeDates() {
    String solve =
        "solve line.dde --measure 'x=max(y, 2024-02-28..2024-03-02T12:00) + 100*y(2024-02-29)'";
    assertThat(run(solve + " --origin 2024-02-27").numbers("x"))
        .containsExactly(new double[] {204.5}, within(1e-9));
    assertThat(run(solve.replace("T12:00", "")).err()).contains("a date is not a number");
    assertThat(run(solve + " --origin 2024-02-27 --measure 'y(2024-02-30)'").err())
        .contains("not in the calendar");
  }
}
