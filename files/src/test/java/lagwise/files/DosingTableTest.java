package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Levels;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.Series;
import lagwise.analysis.stability.Stability;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DosingTableTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12);
  private static final String TABLE =
      "ID,TIME,AMT,RATE,CMT\n2,3,5,.,2\n1,0,1,.,1\n1,1,.,.,.\n1,2,8,2,1\n2,3,7,0,1\n";

  @TempDir Path folder;

  private Model load(String text, String doses) throws IOException {
    Files.writeString(folder.resolve("d.csv"), doses);
    String whole =
        "param subject = 1, lag = 0, r = 0\n" + text.replace("rows(", "rows(\"d.csv\", ");
    return ModelFiles.load(Files.writeString(folder.resolve("m.dde"), whole));
  }

  private static double at(Model model, double time, String name) {
    return model.solve(Times.at(0, time, time), TIGHT).at(time, name);
  }

  @Test
  void eachMemberGetsItsOwnRowsInAShuffledTable() throws IOException {
    Random random = new Random(1);
    double[] expected = new double[300];
    List<String> rows = new ArrayList<>();
    for (int row = 0; row < 2000; row++) {
      int id = random.nextInt(expected.length - 2);
      int time = random.nextInt(30);
      rows.add(id + "," + time + "," + (row % 5 == 0 ? "." : row));
      expected[id] += row % 5 == 0 || time > 24 ? 0 : row * Math.exp((time + 0.5 - 25) / 10);
    }
    Collections.shuffle(rows, random);
    Model model =
        load(
            "G' = -G/10; at rows(TIME + lag, ID = subject): G = G + AMT",
            "ID,TIME,AMT\n" + String.join("\n", rows));
    List<Double> found = new ArrayList<>();
    EnsembleReport report =
        Ensemble.of(model.with("lag", 0.5))
            .vary("subject", Levels.grid(0, 299, 1))
            .times(Times.span(0, 25))
            .settings(TIGHT)
            .measure("G", "final(G)")
            .forEach(member -> found.add(member.measure(0)));
    assertThat(found.stream().mapToDouble(x -> x).toArray())
        .containsExactly(expected, within(1e-5));
    assertThat(report.warnings()).anyMatch(text -> text.contains("no row of a schedule has ID = "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "at rows(TIME, ID = subject): G = 10*G + AMT | 18",
        "at rows(TIME, ID = subject + 1): G = 10*G + AMT | 57",
        "at rows(TIME, CMT = subject, ID = subject + 1): G = G + AMT | 7",
        "at rows(TIME, ID = subject, RATE = 0): G = G + AMT | 1",
        "param next = subject + 1; at rows(TIME + next, ID = next): G = G + AMT*t | 60",
        "at rows(TIME, ID = 2): G = G + AMT | 12",
        "at rows(TIME, ID = subject): G = G + 1 | 3",
        "at rows(4 - (lag + 1)*TIME, ID = subject): G = 10*G + AMT | 81",
        "at rows(time + lag - 1, id = subject): G = G + amt*t | 8",
        "at rows(TIME): r = r + RATE; at rows(TIME + AMT/RATE): r = r - RATE | 8",
        "at rows(TIME + lag): r = r + RATE; at rows(TIME + lag + AMT/RATE): r = r - RATE | 8",
        "at rows(TIME + lag, ID = subject): G = G + AMT; when G > 5 after 1: G = -G | -9"
      })
  void rowsAreChosenAndTimed(String events, double expected) throws IOException {
    assertThat(at(load("G' = r; " + events, TABLE), 10, "G")).isCloseTo(expected, within(1e-9));
  }

  @Test
  void aColumnChoosesTheElementAndADelayCarriesTheDose() throws IOException {
    String text =
        "index i = 1..2; G[i]' = 0; z' = G[2](t - 1); at rows(TIME + lag, ID = subject, CMT = i): G[i] = G[i] + AMT";
    Model model = load(text, TABLE).with("subject", 2).with("lag", 0.25);
    assertThat(at(model, 10, "G[1]")).isEqualTo(7);
    assertThat(at(model, 10, "z")).isCloseTo(5 * 5.75, within(1e-9));
  }

  @Test
  void additionalDosesAreGivenOrWarnedOf() throws IOException {
    String doses = "time,amt,ii,addl\n1,10,12,2\n5,1,.,.\n";
    for (String time : List.of("time", "time + lag")) {
      Model model = load("G' = 0; at rows(" + time + ") repeat addl every ii: G = G + amt", doses);
      assertThat(model.solve(Times.span(0, 99), TIGHT).events())
          .extracting(Solution.Event::time)
          .containsExactly(1.0, 5.0, 13.0, 25.0);
      assertThat(model.warnings()).noneMatch(text -> text.contains("more doses"));
    }
    assertThat(load("G' = 0; at rows(time): G = G + amt", doses).warnings())
        .anyMatch(text -> text.contains("'addl' asks for more doses"));
  }

  @Test
  void manyRowsAtOneTimeAreNoChatter() throws IOException {
    Model model = load("G' = 0; at rows(t + lag): G = G + amt", "t,amt\n" + "1,1\n".repeat(6000));
    assertThat(at(model, 2, "G")).isEqualTo(6000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "at rows(TIME): G = AMT + RATE | d.csv, line 2: a number is needed in the column 'RATE'",
        "at rows(lag + 1): G = AMT | must use a column",
        "at rows(TIME + G): G = AMT | cannot depend on a state",
        "at rows(TIME, WHO = subject): G = AMT | WHO",
        "at rows(TIME, ID): G = AMT | ID = subject",
        "at rows(TIME + log(-AMT)): G = AMT | not a number",
        "at rows(TIME, ID = subject/2): G = AMT | whole number",
        "at rows(TIME + lag): G = G(t - AMT) | a delayed value cannot use a column",
        "at rows(TIME + lag): lag = AMT | fixed at the start",
        "at rows(TIME) repeat CMT every RATE: G = AMT | line 2: repeating needs"
      })
  void refusesByName(String events, String reason) {
    assertThatThrownBy(() -> at(load("G' = 0; " + events, TABLE), 5, "G"))
        .hasMessageContaining(reason);
  }

  @Test
  void stabilityRefusesRowsThatParametersChoose() throws IOException {
    Model model = load("G' = r - G; at rows(TIME + lag): r = AMT", TABLE);
    assertThatThrownBy(() -> Stability.of(model).equilibria())
        .hasMessageContaining("depend on parameters");
  }

  @Test
  @Tag("slow")
  void aLagCanBeFitted() throws IOException {
    Model model =
        load("D' = -D; C' = D - C/5; at rows(TIME + lag, ID = subject): D = D + AMT", TABLE);
    double[] times = IntStream.rangeClosed(1, 20).mapToDouble(i -> i / 2.0).toArray();
    double[] values =
        Arrays.stream(times).map(t -> bateman(t - 0.7) + 8 * bateman(t - 2.7)).toArray();
    Fit fit = Fit.of(model).observe(Series.of("C", times, values)).free("lag", 0, 3);
    assertThat(fit.run().estimate("lag").value()).isCloseTo(0.7, within(1e-5));
  }

  private static double bateman(double age) {
    return age < 0 ? 0 : (Math.exp(-age / 5) - Math.exp(-age)) / 0.8;
  }
}
