package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the files here, a slash ends a line. */
class MatricesTest {
  private static final String NUMBERED = "index a, b = 1..2; param C[a, b]";
  private static final String LABELLED = "index a, b = kid, old; param C[a, b]";

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private TableOptions options = TableOptions.DETECT;

  private double[] read(String declaration, String file) throws IOException {
    Files.createDirectories(folder.resolve("sub"));
    Files.writeString(folder.resolve("sub/m.csv"), file.replace('/', '\n'));
    Files.writeString(folder.resolve("sub/m.dde"), declaration + " = matrix(\"m.csv\"); x' = 0");
    Model model =
        ModelFiles.load("sub/m.dde", folder, options, warning -> warnings.add(warning.text()));
    warnings.removeAll(model.warnings());
    return model.parameters().stream().mapToDouble(model::value).toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2.5/0,4",
        "\uFEFF1,2.5\r/\r/0,4,\r/",
        "1;2,5/0;4",
        ",,/,1,2.5/,0,4",
        ",,kid,old/,kid,1,2.5/,old,0,4",
        "1\t2.5/0\t4",
        "  1.0e+00  2.5/  0  4",
        "# contacts/1 2.5/0 4",
        "Contacts a day//1,2.5/0,4",
        "sep=;/1;2,5/0;4",
        "kid,old/1,2.5/0,4",
        "kid,1,2.5/old,0,4",
        "age,kid,old/kid,1,2.5/old,0,4",
        ",old,kid/old,4,0/kid,2.5,1",
        "\"\",\"V1\",\"V2\"/\"1\",1,2.5/\"2\",0,4",
        "\"kid\" \"old\"/\"kid\" 1 2.5/\"old\" 0 4",
        ",0,1/0,1,2.5/1,0,4",
        "age,1,2/1,1,2.5/2,0,4"
      })
  void readsAMatrixAsPeopleSaveIt(String file) throws IOException {
    assertThat(read(LABELLED, file)).containsExactly(1, 2.5, 0, 4);
    if (!file.startsWith(",old")) {
      assertThat(read(NUMBERED, file)).containsExactly(1, 2.5, 0, 4);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",Old,KID/kid,2.5,1/old,4,0",
        "old,kid/4,0/2.5,1",
        "# old,kid/4,0/2.5,1",
        "old,4,0/kid,2.5,1"
      })
  void matchesLabelsByName(String file) throws IOException {
    assertThat(read(LABELLED, file)).containsExactly(1, 2.5, 0, 4);
  }

  @Test
  void linesUpTheSidesOfAMatrixWhoseIndexHasNoLabels() throws IOException {
    assertThat(read(NUMBERED, ",old,kid/kid,2.5,1/old,4,0")).containsExactly(1, 2.5, 0, 4);
    assertThat(warnings).anyMatch(warning -> warning.contains("columns were put in the order"));
    assertThat(read(NUMBERED, ",2,1/2,4,0/1,2.5,1")).containsExactly(1, 2.5, 0, 4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5/0/7.5",
        "5,0,7.5",
        "N/5/0/7,5",
        "r,q,p/7.5,0,5",
        "r,7.5/p,5/q,0",
        "group,N/q,0/p,5/r,7.5",
        ",p,q,r/N,5,0,7.5",
        ",0/0,5/1,0/2,7.5",
        "group,N/1,5/2,0/3,7.5"
      })
  void aVectorIsOneRowOrOneColumn(String file) throws IOException {
    assertThat(read("index a = p, q, r; param N[a]", file)).containsExactly(5, 0, 7.5);
  }

  @Test
  void theFirstIndexRunsDownTheFile() throws IOException {
    assertThat(read("index a = 1..2, b = 1..3; param C[a, b]", "1,2,3/4,5,6"))
        .containsExactly(1, 2, 3, 4, 5, 6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1,2/3,4/5,6               | has 3 x 2 numbers (rows x columns), but its indices need 2 x 2
          1,2,3/2,5,6               | has 2 x 3 numbers
          ,kid,old/kid,1,2          | has 1 x 2 numbers
          ,kid,odl/kid,1,2/old,3,4  | the column 'odl' is not a label of the index; did you mean 'old'?
          ,kid,old/kid,1,2/kid,3,4  | two rows have the label 'kid'
          1,2/3,NA                  | line 2, column 2: a number is needed
          1,2/3,x4                  | line 2, column 2
          kid,old/1,2/3             | line 3
          x1,2/3,4                  | the row 'x1', '2' was read as labels
          kid,old                   | no rows of numbers
          """)
  void refuses(String file, String message) {
    assertThatThrownBy(() -> read(LABELLED, file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("m.dde:1:", "m.csv", message);
  }

  @Test
  void aSquareIsNotAVectorWithDecimalCommas() {
    assertThatThrownBy(() -> read("index a = 1..2; param N[a]", "1,2/3,4"))
        .hasMessageContaining("has 2 x 2 numbers (rows x columns), but its index needs one row");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",Old,Adult,Child/child,3,2,1/adult,6,5,4/old,9,8,7",
        ",over 65,Adult,CHILD/child,3,2,1/adult,6,5,4/Over65,9,8,7",
        ",X65.,X5.64,X0.4/0-4,3,2,1/5-64,6,5,4/65+,9,8,7",
        ",old.age,young.adult,X.5/<5,3,2,1/young adult,6,5,4/Old age,9,8,7",
        ",X10,X5,X0/0,3,2,1/5,6,5,4/10,9,8,7",
        ",X3,X2,X1/1,3,2,1/2,6,5,4/3,9,8,7",
        "# ,Old,Adult,Child/child,3,2,1/adult,6,5,4/old,9,8,7",
        "# Old Adult Child/child 3 2 1/adult 6 5 4/old 9 8 7"
      })
  void linesUpSidesThatAreSpeltDifferently(String file) throws IOException {
    assertThat(read("index a, b = 1..3; param C[a, b]", file))
        .containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9);
  }

  @Test
  void linesUpFilesThatAreSpeltDifferently() throws IOException {
    Files.createDirectories(folder.resolve("sub"));
    Files.writeString(folder.resolve("sub/n.csv"), "0-4,10\n5+,20\n");
    assertThat(read("index a = 1..2; param N[a] = matrix(\"n.csv\"), M[a]", "X5.,X0.4/2,1"))
        .containsExactly(10, 20, 1, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ,old,kids/kid,1,2/old,3,4            | some of these labels came in other places
          ,to old,to kid/kid,1,2/old,3,4       | are not labelled as the columns are
          """)
  void warnsOfSidesThatCannotBeLinedUp(String file, String warning) throws IOException {
    read(NUMBERED, file);
    assertThat(warnings).singleElement().asString().contains(warning);
  }

  /** R and pandas number the rows of a matrix that has names only for its columns. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        ",old,kid/1,4,0/2,2.5,1",
        ",old,kid/0,4,0/1,2.5,1",
        ",V1,V2/old,4,0/kid,2.5,1",
        "# Old,Kid/4,0/2.5,1"
      })
  void aSideThatOnlyCountsFollowsTheOther(String file) throws IOException {
    assertThat(read(LABELLED, file)).containsExactly(1, 2.5, 0, 4);
    assertThat(warnings).singleElement().asString().contains("labels on one side only");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Rate, per day", "Rates in 2020, per day", "Survey//Rate, per day"})
  void aCommaInAVectorsNameIsAmbiguous(String header) throws IOException {
    String vector = "index a = 1..3; param N[a]";
    String file = header + "/1,5/2,5/3,5";
    assertThatThrownBy(() -> read(vector, file))
        .hasMessageContainingAll("m.csv is ambiguous", "'1,5'", "withDelimiter");
    options = TableOptions.DETECT.withDelimiter(';');
    assertThat(read(vector, file)).containsExactly(1.5, 2.5, 3.5);
    options = TableOptions.DETECT.withDecimal(TableOptions.Decimal.COMMA);
    assertThat(read(vector, file)).containsExactly(1.5, 2.5, 3.5);
    options = TableOptions.DETECT.withDelimiter(',');
    assertThat(read(vector, file)).containsExactly(5, 5, 5);
  }

  @Test
  void aNumberedVectorIsDoubtedOnlyIfItCouldBeOneColumn() throws IOException {
    String vector = "index a = 1..2; param N[a]";
    assertThat(read(vector, "group,N/1,5/2,7")).containsExactly(5, 7);
    assertThat(read(vector, "group, N/1, 5/2, 7")).containsExactly(5, 7);
    assertThat(read(vector, "group, N/1,5/2,0.7")).containsExactly(5, 0.7);
    assertThat(warnings).isEmpty();
    assertThat(read(vector, "Rate,per day/1,5/2,7")).containsExactly(5, 7);
    assertThat(warnings).singleElement().asString().contains("could be one number or two");
  }

  @Test
  void aCountIsNotTakenForLabelsThatEndInNumbers() throws IOException {
    assertThat(read("index a = x2, x1; param N[a]", "group,N/1,5/2,7.5")).containsExactly(5, 7.5);
    assertThatThrownBy(() -> read(NUMBERED, "kid,kid/1,2/3,4"))
        .hasMessageContaining("two columns have the label 'kid'");
  }
}
