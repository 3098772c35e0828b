package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SensitivityCommandTest {
  private static final String BLOW_UP =
      "sensitivity m.dde --vary a=0..1.25 --vary b=0..0.01 --measure 'f=final(y)' --members 128 --by ";

  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    // It diverges within the span once a is above 1.
    Files.writeString(
        folder.resolve("m.dde"), "param a = 0.5, b = 0\ny' = y^2 + b\ninit y = a\ntime 0..1");
  }

  private Run run(String line) {
    Run run = Run.in(folder, line);
    assertThat(run.status()).as(run.err()).isZero();
    return run;
  }

  @Test
  void derivativesHaveTheAgreedColumns() {
    Run run = run("sensitivity m.dde --by local --wrt a,y --measure 'f=y(1)'");
    assertThat(run.out()).startsWith("measure,parameter,derivative,elasticity,");
    assertThat(run.column("parameter")).containsExactly("a", "y_init");
    assertThat(run.numbers("derivative")).containsExactly(new double[] {4, 4}, within(1e-6));
    assertThat(run.numbers("elasticity")).containsExactly(new double[] {2, 2}, within(1e-6));
  }

  @Test
  void sobolHasTheAgreedColumnsAndItsOwnDefaultDesign() {
    String out = run(BLOW_UP + "sobol").out();
    assertThat(out)
        .startsWith("measure,parameter,first,first_low,first_high,total,total_low,total_high,");
    assertThat(run(BLOW_UP + "sobol --design sobol").out()).isEqualTo(out);
    assertThat(run(BLOW_UP + "sobol --design random").out()).isNotEqualTo(out);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sobol", "morris", "prcc"})
  void failuresAreCountedLocatedAndWarnedOf(String method) {
    Run run = run(BLOW_UP + method);
    assertThat(run.out()).hasLineCount(3).doesNotContain("NaN", ",,");
    assertThat(run.numbers("samples")[0]).isBetween(32.0, 127.0);
    assertThat(run.err())
        .contains("diverged", "may be biased")
        .containsPattern("a in (0\\.99|1\\.)\\d*\\.\\.1\\.2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sobol", "morris", "prcc", "interval"})
  void theThreadCountChangesNoBit(String method) {
    String line =
        "sensitivity hutchinson --vary r=0.5..1.5 --vary tau=0.5..1 --members 300 --at 1,2 --scalar --measure 'top=max(y)' --by "
            + method;
    assertThat(run(line + " --threads 3").out()).isEqualTo(run(line + " --threads 1").out());
  }

  // The peaks are those of an independent solver, to the six decimals that it reported.
  @ParameterizedTest
  @ValueSource(strings = {"--every 0.1", "--every 73", "--at 365"})
  void thePeaksOfSeiqrDoNotDependOnTheOutputTimes(String times) {
    String line =
        "ensemble seiqr --vary teq=0.1,0.2 --each --measure 'a=max(i)' --measure 'b=max(e)' --measure 'c=argmax(i)' ";
    Run run = run(line + times);
    assertThat(run.numbers("a")).containsExactly(new double[] {0.031990, 0.017815}, within(1e-6));
    assertThat(run.numbers("b")[0]).isCloseTo(0.307523, within(1e-6));
    assertThat(run.numbers("c")).containsExactly(new double[] {27.08, 32.95}, within(0.01));
    assertThat(run.out()).isEqualTo(run(line).out());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          m.dde --by sobol --vary 'a=normal(1,-1)'                           | sd
          m.dde --by sobol --vary a=0..1 --measure 'max(z)'                  | 'z'
          m.dde --by interval --vary a=0:1:1e-15                             | limit is 10,000,000,000
          m.dde --by sobol --vary a=0..1 --members 9e9                       | limit is 10,000,000,000
          m.dde --by prcc --vary a=0..1 --members 1e9                        | keeps every member
          m.dde --by sobol --vary a=0..0.5 --measure 'y(1) > 9' --members 1e9 | never varies
          m.dde --by prcc --vary a=0..0.5 --measure b                        | never varies
          seiqrd --by morris --vary kappa=7..21 --measure 'max(I)'           | solver's error
          seiqrd --by prcc --vary kappa=7..21 --series I --members 20        | solver's error
          m.dde --by sobol --vary a=0,1                                      | grid or list
          m.dde --by sobol --vary a=0..1 --only 3                            | its own members
          m.dde --by sobol --vary a=0..1 --members 1                         | at least 8
          m.dde --by sobol --vary a=0..1 --every 1e-6                        | 500,000
          m.dde --by sobol --vary a=0..1 --series z                          | no state or output 'z'
          m.dde --by morris --vary a=0..1 --levels 3                         | even
          m.dde --by prcc --vary a=0..0.5 --vary b=0                         | never changes
          m.dde --by morris                                                  | nothing varies
          m.dde --by sobol --wrt a                                           | --wrt goes with
          m.dde --by local --vary a=0..1                                     | nothing may vary
          m.dde --by local --wrt c                                           | no parameter or state 'c'
          hutchinson --by local --set tau=-1                                 | delay
          m.dde --by fast                                                    | use sobol, morris
          """)
  void aSenselessRequestExitsWithTwoAndSaysWhy(String line, String complaint) {
    Run run = Run.in(folder, "sensitivity " + line);
    assertThat(run.status()).as(run.err()).isEqualTo(2);
    assertThat(run.err()).contains(complaint);
    assertThat(run.out()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"sobol --vary a=2..3 --members 8", "interval --vary a=2,3", "local --set a=2"})
  void whenEverySolveFailsThereIsNoResult(String request) {
    Run run = Run.in(folder, "sensitivity m.dde --measure 'final(y)' -o out.csv --by " + request);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("diverged");
    assertThat(folder.resolve("out.csv")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "sobol --vary a=0..0.5, first-order index of y, total index of y",
    "morris --vary a=0..0.5, μ* of y, σ of y",
    "prcc --vary a=0..0.5, final(y), PRCC of y",
    "local, elasticity of y, derivative of y",
    "interval --vary a=0:0.5:0.1, y against t, mean square deviation of y"
  })
  void eachMethodIsPlottedForMeasuresAndOverTime(String request, String one, String other) {
    run("sensitivity m.dde --measure 'final(y)' --every 0.25 --plot p.svg --by " + request);
    assertThat(folder.resolve("p.svg")).content(UTF_8).contains(one, other);
  }
}
