package lagwise.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.validation.Check;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScoreTest {
  /** With the defaults, y is 1, 0 and -1/2 at t = 0, 1 and 2. Up to t = 1, it is y0 (1 - a t). */
  private static final Model DECAY = Model.parse("param a = 1; y' = -a*y(t - 1); init y = 1");

  @TempDir Path folder;

  /** As deSolve, pandas and MATLAB write them, with and without names. Lines end in a slash. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"\",\"time\",\"y\"/\"1\",0,1/\"2\",1,0.25/\"3\",2,-0.5",
        "\"time\" \"y\"/\"1\" 0 1/\"2\" 1 0.25/\"3\" 2 -0.5",
        "\"time\";\"y\"/0;1/1;0,25/2;-0,5",
        "\"time\",\"1\"/0,1/1,0.25/2,-0.5",
        "\"\",\"time\",\"X1\"/\"1\",0,1/\"2\",1,0.25/\"3\",2,-0.5",
        ",t,y/0,0.0,1.0/1,2.0,-0.5/2,1.0,0.25",
        "# t,y/0.0e+00,1.0e+00/1.0e+00,2.5e-01/2.0e+00,-5.0e-01",
        "Time,y/0,1/1,0.25/1,0.25/2,-0.5",
        "Var1,Var2/0,1/1,0.25/2,-0.5",
        "0,1/1,0.25/2,-0.5",
        "   0.0000000e+00   1.0000000e+00/   1.0000000e+00   2.5000000e-01/   2.0000000e+00  -5.0000000e-01"
      })
  void theErrorIsFoundInEachKindOfTable(String table) throws IOException {
    Score score = score(DECAY, table);

    Score.Variable y = score.variables().get(0);
    assertThat(y.name()).isEqualTo("y");
    assertThat(y.error()).isCloseTo(0.25, within(1e-12));
    assertThat(y.scaled()).isCloseTo(0.25, within(1e-12));
    assertThat(y.time()).isEqualTo(1);
    assertThat(score.checks(0.24).get(0).result()).isEqualTo(Check.Result.FAIL);
    assertThat(score.checks(0.26).get(0).result()).isEqualTo(Check.Result.PASS);
  }

  @Property(tries = 20, seed = "1")
  void eachMemberIsJudgedAtItsOwnTimes(
      @ForAll @DoubleRange(min = 0, max = 1) double a,
      @ForAll @DoubleRange(min = 0.01, max = 1) double t)
      throws IOException {
    Path file = Files.createTempFile("results", ".csv");
    try {
      Files.writeString(
          file,
          "a,y_init,t,y\n2,4,0,4\n%s,1,%s,%s\n2,4,0.25,2\n".formatted(a, t, 1 - a * t + 0.01));

      Score.Variable y = Score.of(DECAY, 0, file, TableOptions.DETECT).variables().get(0);

      assertThat(y.scaled()).isCloseTo(0.01 / 4, within(1e-12));
      assertThat(y.time()).isEqualTo(t);
    } finally {
      Files.delete(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"NA", "NaN", "-Inf", ""})
  void aMissingValueFails(String cell) throws IOException {
    Score score = score(DECAY, "t,y/0,1/1," + cell + "/2,-0.5");

    assertThat(score.variables().get(0).error()).isInfinite();
    assertThat(score.checks(1).get(0).result()).isEqualTo(Check.Result.FAIL);
  }

  @ParameterizedTest
  @CsvSource({"0, 2, 0", "1, 3, 0", "0, 2.5, 0.5", "0.25, 3, 0.25"})
  void aRowMayShowEitherSideOfAnEvent(double first, double second, double error)
      throws IOException {
    Model doses = Model.parse("y' = 1; at 0, 1: y = y + 1; output z = 2*y");

    Score score = score(doses, "t,z/0," + 2 * first + "/1," + 2 * second);

    assertThat(score.variables().get(0).error()).isCloseTo(2 * error, within(1e-12));
  }

  /** The row at t = 100 is from Gauss collocation, as in the problem mackey-glass-chaotic. */
  @Test
  @Tag("slow")
  void thereIsNoVerdictLateInChaos() throws IOException {
    Model chaos = Model.parse("y' = 0.2*y(t - 17)/(1 + y(t - 17)^10) - 0.1*y; init y = 1.2");

    Score right = score(chaos, "t,y/100,1.01372401652412/8000,1");
    Score wrong = score(chaos, "t,y/100,1.02/8000,1");

    assertThat(right.variables().get(0).error()).isLessThan(1e-11);
    assertThat(right.variables().get(0).untrustedFrom()).isEqualTo(8000);
    assertThat(right.diagnostics()).extracting(Diagnostic::code).contains(Code.UNTRUSTED_REFERENCE);
    assertThat(right.checks(1e-3).get(0).result()).isEqualTo(Check.Result.SKIP);
    assertThat(wrong.checks(1e-3).get(0).result()).isEqualTo(Check.Result.FAIL);
  }

  @Test
  @Tag("slow")
  void verySmallStatesStiffnessAndAnEndAreHandled() throws IOException {
    Score small =
        score(
            Model.parse("y' = cos(t)*y; init y = 1e-25"),
            "t,y/30," + 1e-25 * Math.exp(Math.sin(30)));
    Score stiff = score(Model.parse("y' = -1e9*(y - sin(t)) + cos(t)"), "t,y/3," + Math.sin(3));
    Score ending = score(Model.parse("y' = y^2; init y = 1"), "t,y/0.5,2/2,7");

    assertThat(small.checks(1e-9).get(0).result()).isEqualTo(Check.Result.PASS);
    assertThat(stiff.checks(1e-8).get(0).result()).isEqualTo(Check.Result.PASS);
    assertThat(stiff.diagnostics()).anyMatch(note -> note.text().contains("the stiff method"));
    assertThat(ending.variables().get(0).untrustedFrom()).isEqualTo(2);
  }

  @Test
  void aColumnThatSetsNothingIsNamed() throws IOException {
    assertThat(score(DECAY, "t,y,aa/1,0,5").diagnostics())
        .extracting(Diagnostic::code)
        .contains(Code.UNUSED_COLUMNS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x,y/1,2 | no column 't' or 'time'",
        "t,u/1,2 | no column names a state",
        "1,2,3/2,3,4 | no column names a state",
        "t,y/-1,1 | before the start",
        "t,y/1,0/2,one | 'one'",
        "t,y | no rows"
      })
  void aBadTableIsRefused(String table, String message) {
    assertThatThrownBy(() -> score(DECAY, table)).hasMessageContaining(message);
  }

  private Score score(Model model, String table) throws IOException {
    Path file = Files.writeString(folder.resolve("results.csv"), table.replace('/', '\n') + "\n");
    return Score.of(model, 0, file, TableOptions.DETECT);
  }
}
