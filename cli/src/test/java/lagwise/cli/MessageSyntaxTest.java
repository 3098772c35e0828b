package lagwise.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lagwise.files.DataFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageSyntaxTest {
  private static final String FIT = "fit m.dde --data d.csv --time t --observe y=v --free a=0..2 ";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          t,v,é~1,2,3              # TableOptions.withEncoding       # give --encoding
          t,v~1,2~3                # TableOptions.withDelimiter      # give --delimiter
          t,v~3/4/2020,1           # TableOptions.withDates          # give --dates dmy or --dates mdy
          t;v~1;1,234              # TableOptions.withDecimal(Decimal.POINT) # --decimal point for the first or --decimal comma for
          t;v~1;0.5~2;0,5          # TableOptions.withDecimal        # --decimal point or --decimal comma
          t,v,town~1,2,A$~1,3,B    # DataFile.where("town=A$")       # --where 'town=A$', or give --replicates if
          t,v~43904,1              # the origin argument             # set --origin to
          """)
  void theLibraryNamesAMethodAndTheCommandLineItsFlag(String table, String method, String flag)
      throws IOException {
    Files.writeString(folder.resolve("m.dde"), "param a = 1; y' = a");
    Path data = Files.writeString(folder.resolve("d.csv"), table.replace('~', '\n'), ISO_8859_1);
    assertThat(said(DataFile.of(data, "t").observe("y", "v")).get(0))
        .contains(method)
        .doesNotContain(" --");
    // The unknown loss ends the command once it has read its data.
    assertThat(Run.in(folder, FIT + "--loss none").err()).contains(flag).doesNotContain(method);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          solve hutchinson --max-steps 3                 # raise --max-steps or loosen
          ensemble hutchinson --vary r=1,2 --max-steps 3 # raise --max-steps or loosen
          solve hutchinson --step 1e-12                  # lengthen --step or raise --max-steps
          sensitivity hutchinson --by sobol --measure 'final(y)' # as in --vary NAME=SPEC
          roots sis.dde                                  # --equilibrium dfe|endemic or --near I=0 or
          """)
  void adviceNamesFlagsInErrorsAndWarnings(String command, String advice) throws IOException {
    Files.writeString(folder.resolve("sis.dde"), "I' = 2*I*(1 - I) - I; init I = 0.1; infected I");
    assertThat(Run.in(folder, command).err()).contains(advice);
  }

  @Test
  void usersTextThatLooksLikeAMethodIsUnchanged() throws IOException {
    assertThat(Run.in(folder, "solve withSeed.dde").err()).contains("withSeed.dde");
    Files.writeString(folder.resolve("withSeed.dde"), "param withRtol = 1; y' = 1; time 0..1");
    assertThat(Run.in(folder, "solve withSeed.dde --set 'withStep(1)=2'").err())
        .contains("withSeed.dde", "the parameter 'withRtol' is never used", "--set withStep(1)=2")
        .doesNotContain("--seed", "--rtol", "--step");
  }

  @Test
  void aBadFormatNamesItsFlag() {
    for (String flag : List.of("--encoding", "--delimiter", "--decimal", "--dates")) {
      for (String value : List.of(" x", " xx")) {
        Run run = Run.in(folder, "solve hutchinson " + flag + value);
        assertThat(run.err()).startsWith("lagwise: " + flag);
        assertThat(run.status()).isEqualTo(2);
      }
    }
  }

  private static List<String> said(DataFile request) {
    try {
      return request.read().warnings();
    } catch (IllegalArgumentException e) {
      return List.of(String.valueOf(e.getMessage()));
    }
  }
}
