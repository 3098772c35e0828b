package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import lagwise.analysis.ParameterRows;
import lagwise.io.InputFileException;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParameterFileTest {
  private static final Model MODEL = Model.parse("param a = 1; y' = a; init y = 0");

  @TempDir Path folder;

  @Test
  void givesEachRowOnEveryPass() throws IOException {
    try (ParameterFile rows = open("member,y,a,status\n0,2,3,ok\n")) {
      assertThat(rows.names()).containsExactly("y_init", "a");
      for (int pass = 0; pass < 2; pass++) {
        ParameterRows.Cursor cursor = rows.open();
        double[] values = new double[2];
        assertThat(cursor.next(values)).isTrue();
        assertThat(values).containsExactly(2, 3);
        assertThat(cursor.place()).endsWith("rows.csv, line 2");
        assertThat(cursor.next(values)).isFalse();
      }
    }
  }

  @Test
  void refusesAHeaderThatSetsNothingOrIsATimeSeries() {
    assertThatThrownBy(() -> open("member\n1\n")).hasMessageContaining("no column names");
    assertThatThrownBy(() -> open("t,y\n1,2\n")).hasMessageContaining("time series");
    assertThatThrownBy(() -> open("a,id,id\n1,2,3\n")).hasMessageContaining("'id'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ID", "lp", "remarks", "peak", "max(I)", "I(60)", "R0", "I_max", "day"})
  void carriesAFurtherColumn(String name) throws IOException {
    try (ParameterFile rows = open(name + ",beta\n007,1\n", Model.builtIn("seiqrd"))) {
      assertThat(rows.names()).containsExactly("beta");
      assertThat(rows.carried()).containsExactly(name);
      ParameterRows.Cursor cursor = rows.open();
      assertThat(cursor.next(new double[1])).isTrue();
      assertThat(cursor.text(0)).isEqualTo("007");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "betta,beta",
    "bta,beta",
    "tua,tau",
    "tau_days,tau",
    "I0,I_init",
    "I(0),I_init",
    "I_int,I_init",
    "pp,p"
  })
  void refusesALikelyTypo(String name, String meant) {
    assertThatThrownBy(() -> open("mu," + name + "\n1,2\n", Model.builtIn("seiqrd")))
        .isInstanceOf(InputFileException.class)
        .hasMessageContaining("did you mean '" + meant + "'");
  }

  @Test
  void anArrayIsSetElementByElement() {
    Model model = Model.parse("index i = 1..2; param a = 1, w[i] = 1; y[i]' = a*w[i]");
    assertThatThrownBy(() -> open("member,a,w,status\n0,1,2,ok\n", model))
        .hasMessageContaining("such as 'w[1]'");
    assertThatThrownBy(() -> open("a,w[100]\n1,2\n", model))
        .hasMessageContaining("did you mean 'w[1]'");
  }

  @Test
  void aNamedExpressionIsCarriedOnlyAsAResult() throws IOException {
    Model model = Model.parse("param a = 1; speed = 2*a; y' = speed");
    assertThatThrownBy(() -> open("a,speed\n1,2\n", model)).hasMessageContaining("cannot be set");
    try (ParameterFile rows = open("member,a,speed,status\n0,1,2,ok\n", model)) {
      assertThat(rows.carried()).containsExactly("speed");
    }
  }

  @Test
  void takesTheNamesThatRGivesToElements() throws IOException {
    Model model =
        Model.parse(
            "index a, b = child, old; param C[a, b] = 1; I[a]' = sum(b, C[a, b]); i[a]' = 0");
    try (ParameterFile rows =
        open("I.child.,i.child.,C.old.child.,I_init.old.,max.I.\n1,2,3,4,5\n", model)) {
      assertThat(rows.names())
          .containsExactly("I_init[child]", "i_init[child]", "C[old,child]", "I_init[old]");
      assertThat(rows.carried()).containsExactly("max.I.");
    }
    assertThatThrownBy(() -> open("I.child.,C.baby.baby.\n1,2\n", model))
        .hasMessageContaining("did you mean 'C[");
  }

  @Test
  void aColumnOfWordsIsNotTakenForATypo() throws IOException {
    Model model = Model.parse("param a = 1, tplan = 2; y' = a*tplan");
    try (ParameterFile rows = open("plan,a\nnone,1\nmasks,2\n", model)) {
      assertThat(rows.carried()).containsExactly("plan");
    }
    for (String cells : new String[] {"1,1\nlate,2", "5 days,1", "NA,1"}) {
      assertThatThrownBy(() -> open("plan,a\n" + cells, model))
          .hasMessageContaining("did you mean 'tplan'");
    }
  }

  @Test
  void warnsIfAFurtherColumnMayBeTheDecimals() throws IOException {
    try (ParameterFile rows = open("a, per day\n1,5\n2,25\n")) {
      assertThat(rows.warnings()).singleElement().asString().contains("one number or two");
    }
    try (ParameterFile rows = open("a, y\n1,5\n2,25\n")) {
      assertThat(rows.warnings()).isEmpty();
    }
  }

  private ParameterFile open(String table) throws IOException {
    return open(table, MODEL);
  }

  private ParameterFile open(String table, Model model) throws IOException {
    return ParameterFile.open(
        Files.writeString(folder.resolve("rows.csv"), table), TableOptions.DETECT, model);
  }
}
