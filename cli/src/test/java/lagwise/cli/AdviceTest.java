package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.Syntax;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Follows the advice of messages. {@link Run} refuses a line that a shell would change. */
class AdviceTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"Cote d'Ivoire", "a\"b $HOME \\ (x)", "''"})
  void aFilterCanBePasted(String country) throws IOException {
    write("m.dde", "param a = 1; y' = a");
    write("d.csv", "t;v;country\n1;2;%1$s\n1;9;Peru\n2;4;%1$s\n3;6.1;%1$s\n".formatted(country));
    String fit = "fit m.dde --data d.csv --time t --observe y=v --free a=0..5 ";
    String advice = between(Run.in(folder, fit).err(), "pick rows with ", ", or give");
    assertThat(Run.in(folder, fit + advice).err()).contains("3 observations");
  }

  @Test
  void aGroupAndAToleranceOfAnElementCanBePasted() throws IOException {
    write("m.dde", "index i, j = 1..2; param C[i, j] = 1; y[i]' = sum(j, C[i, j])");
    String pooled = "ensemble m.dde --vary 'C[1,2]=1,2' --vary 'C[1,1]=0..1' --members 4 --at 1 ";
    String group = between(Run.in(folder, pooled).err(), "C[1,2]; ", " would separate");
    String atol = Setting.ATOL.to("y[1]", 1e-20).render(Syntax.COMMAND_LINE);
    assertThat(Run.in(folder, pooled + group + " " + atol).out()).startsWith("\"C[1,2]\",t,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve", "ensemble --vary a=1,2", "baseline --record b"})
  void saysWhenAtEndsTheMeasures(String command) throws IOException {
    write("m.dde", "param a = 1; y' = a; time 0..10");
    String plain = command + " m.dde ";
    String measured = plain + "--measure 'peak=max(y)' ";
    assertThat(Run.in(folder, measured + "--at 1,3").err())
        .containsOnlyOnce("its measures at t = 3, but the model's own span ends at 10");
    assertThat(Run.in(folder, measured + "--at 12").err()).contains("its measures at t = 12");
    for (String quiet :
        new String[] {plain + "--at 3", measured + "--at 3,10", measured + "--at 3 --until 3"}) {
      Run run = Run.in(folder, quiet);
      assertThat(run.status()).isZero();
      assertThat(run.err()).doesNotContain("own span");
    }
  }

  @Test
  void aBaselineNamesTheFlagThatCatchesAChangeFarBelowThePeak() throws IOException {
    String wave = "I' = I*if(t < 10, 2, if(t < 16, -2, %s)); init I = 1; time 0..20";
    write("m.dde", wave.formatted(-2));
    Run.in(folder, "baseline m.dde --every 5 --record b");
    write("m.dde", wave.formatted(-1));
    Run lenient = Run.in(folder, "baseline m.dde --check b");
    assertThat(lenient.status()).isZero();
    assertThat(lenient.err()).contains("warning: in member 0, I(20) went from 1 to 54.6");
    Run strict =
        Run.in(folder, "baseline m.dde --check b " + between(lenient.err(), "; ", " makes"));
    assertThat(strict.status()).isEqualTo(1);
    assertThat(strict.column("t")).containsExactly("20");
  }

  private static String between(String text, String before, String after) {
    assertThat(text).containsSubsequence(before, after);
    return text.substring(text.indexOf(before) + before.length(), text.indexOf(after));
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }
}
