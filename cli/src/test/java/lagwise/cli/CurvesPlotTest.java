package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CurvesPlotTest {
  private static final String CURVES =
      "ensemble hutchinson --until 2 --plot-as curves --plot c.svg";

  @TempDir Path folder;

  @Test
  void fewMembersAreLabelledAndOfManyOnlyTheFirstAreDrawn() {
    assertThat(Run.in(folder, CURVES + " --vary r=0.5,4/3").status()).isZero();
    assertThat(folder.resolve("c.svg")).content().contains(">r = 0.5<", ">r = 1.333<");
    assertThat(Run.in(folder, CURVES + " --vary r=1..2 --members 300 --every 1").status()).isZero();
    assertThat(folder.resolve("c.svg"))
        .content()
        .contains("the first 200 of 300 members")
        .doesNotContain(">r = ");
  }

  @Test
  void aFitIsDrawnBesideTheSeriesThatItNames() throws IOException {
    String line = CURVES + " --vary r=1,2 --plot-fit fit.csv";
    Files.writeString(folder.resolve("fit.csv"), "t,series,fitted,observed\n0,y,1,\n1,y,2,3\n");
    assertThat(Run.in(folder, line).status()).isZero();
    assertThat(folder.resolve("c.svg")).content().contains(">data<", ">fit<");
    Files.writeString(folder.resolve("fit.csv"), "t,series,fitted,observed\n0,z,1,1\n");
    Run other = Run.in(folder, line);
    assertThat(other.status()).isEqualTo(2);
    assertThat(other.err()).contains("it holds [z], but the plot shows [y]");
  }
}
