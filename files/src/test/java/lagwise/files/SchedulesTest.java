package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchedulesTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12);
  private static final String DOSED = "G' = -G/10; at rows(\"doses.csv\", time): ";

  @TempDir Path folder;

  private Model load(String text, String doses) throws IOException {
    Files.writeString(folder.resolve("doses.csv"), doses);
    return ModelFiles.load(Files.writeString(folder.resolve("m.dde"), text));
  }

  @Test
  void aListOfTimesFiresAtEach() {
    Model model = Model.parse("param late = 30; G' = -G/10; at 24, 0, late, 24: G = G + 100");
    Solution solution = model.solve(Times.at(0, 40, 40), TIGHT);
    assertThat(solution.events())
        .extracting(Solution.Event::time)
        .containsExactly(0.0, 24.0, 24.0, 30.0);
    assertThat(solution.at(40, "G"))
        .isCloseTo(100 * (Math.exp(-4) + 2 * Math.exp(-1.6) + Math.exp(-1)), within(1e-7));
    assertThat(Model.parse("G' = 0; at 1,5: G = 1").warnings().get(0)).contains("two times");
  }

  @Test
  void thousandsOfRowsAreOneEvent() throws IOException {
    StringBuilder doses = new StringBuilder("time,amt\n");
    double expected = 0;
    for (int row = 2_999; row >= 0; row--) {
      doses.append(row * 0.01).append(',').append(row % 7).append('\n');
      expected += (row % 7) * Math.exp((row * 0.01 - 30) / 10);
    }
    Model model = load(DOSED + "G = G + amt", doses.toString());
    assertThat(Definition.of(model).system().events()).hasSize(1);
    Solution solution = model.solve(Times.at(0, 30, 30), TIGHT);
    assertThat(solution.events()).hasSize(3_000);
    assertThat(solution.at(30, "G")).isCloseTo(expected, within(1e-6));
  }

  @Test
  void rowsAtOneTimeFireInTheFilesOrder() throws IOException {
    String doses = "Time;AMT;note\n2;4;last\n0,3;1;\n0,30000000000000004;3;one ulp later\n0,3;2;\n";
    Model model = load("G' = 0; at rows(\"doses.csv\", time): G = 10*G + amt", doses);
    assertThat(model.solve(Times.at(0, 2, 2), TIGHT).at(2, "G")).isEqualTo(1234);
    Solution late = model.solve(Times.at(1, 2, 2), TIGHT);
    assertThat(late.at(2, "G")).isEqualTo(4);
    assertThat(late.warnings()).first().asString().contains("before the start");
  }

  @Test
  void aColumnMayChooseTheElementAndTheDelay() throws IOException {
    String text =
        """
        index i = 1..2; G[i]' = 0; u' = 1; history u = t
        at rows("doses.csv", date): G[i] = G[i] + if(i == who, u(t - lag), 0)
        """;
    Model model = load(text, "date,who,lag\n2024-01-01,1,3\n2024-01-11,2,4\n");
    Solution solution = model.solve(Times.at(0, 20, 20), TIGHT);
    assertThat(solution.at(20, "G[1]")).isCloseTo(-3, within(1e-9));
    assertThat(solution.at(20, "G[2]")).isCloseTo(6, within(1e-9));
  }

  @Test
  void saysWhatIsWrongWithTheTable() throws IOException {
    assertThatThrownBy(() -> load(DOSED + "G = amt*f", "time,amt,f\n1,2,1\n2,,1\n"))
        .hasMessageContainingAll("m.dde:1:", "line 3", "a number is needed");
    assertThatThrownBy(() -> load(DOSED + "G = amuont", "time,amount\n1,2\n"))
        .hasMessageContaining("did you mean 'amount'");
    assertThatThrownBy(() -> load(DOSED + "G = amt; y' = amt", "time,amt\n1,2\n"))
        .hasMessageContaining("unknown name 'amt'");
    assertThat(load(DOSED + "G = G + 1", "time,G\n1,2\n").warnings().get(0))
        .contains("'G' is the schedule's column");
    assertThat(load(DOSED + "G = amt", "time,amt\n").warnings().get(0)).contains("no rows");
  }
}
