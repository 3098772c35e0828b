package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import lagwise.analysis.EnsembleReport;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.io.Output;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrecisionCommandTest {
  private static final String DECAY = "ensemble m.dde --vary a=0..1 --at 1 ";

  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    Files.writeString(folder.resolve("m.dde"), "param a = 1; y' = -a*y; init y = 1");
  }

  @Test
  void namedQuantilesGainAColumnAndTheMembersAreCounted() {
    Run run = Run.in(folder, DECAY + "--precision 0.05 --quantiles 0.05,0.975");
    assertThat(run.lines().get(0)).endsWith(",q05,q97.5,max,se,q05_se,q97.5_se");
    assertThat(run.numbers("q05_se")[0]).isBetween(1e-5, 0.01);
    assertThat(run.err()).contains("1024 members gave a precision of").doesNotContain("in rank");
    assertThat(Run.in(folder, DECAY + "--precision 0.05").lines().get(0)).endsWith(",max,se");
  }

  @Test
  void strictFailsIfThePrecisionIsNotReached() {
    String limited = DECAY + "--precision 1e-9 --members 100";
    Run lenient = Run.in(folder, limited);
    assertThat(lenient.status()).isZero();
    assertThat(lenient.err()).contains("1e-9 was not reached in 64 members: it is ");
    assertThat(Run.in(folder, limited + " --strict").status()).isEqualTo(1);
    String sobol = "sensitivity m.dde --by sobol --vary a=0..1 --at 1 --members 64 --strict ";
    assertThat(Run.in(folder, sobol + "--precision 1e-4").status()).isEqualTo(1);
  }

  @Test
  void aTableAloneHasNothingToRefine() throws IOException {
    Files.writeString(folder.resolve("rows.csv"), "a\n1\n2\n");
    Run run = Run.in(folder, "ensemble m.dde --params rows.csv --at 1 --precision 0.01");
    assertThat(run.err()).contains("nothing to refine");
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void otherDesignsNameTheFlag() {
    for (String design : new String[] {"lhs", "sobol"}) {
      assertThat(Run.in(folder, DECAY + "--members 8 --design " + design).err())
          .contains("overstates", "--precision");
    }
    assertThat(Run.in(folder, DECAY + "--members 8").err()).doesNotContain("--precision");
  }

  @Test
  void progressShowsThePrecisionSoFar() {
    ByteArrayOutputStream screen = new ByteArrayOutputStream();
    Output none = Output.of(OutputStream.nullOutputStream(), "standard output");
    Console console = new Console(none, new PrintStream(screen, true, UTF_8), folder, "err");
    AtomicLong clock = new AtomicLong();
    ProgressLine line = new ProgressLine(console, () -> clock.addAndGet(1_000_000_000));
    line.roundEnded(new EnsembleReport.Round(512, 0.01234));
    line.update(768, 1024);
    assertThat(screen.toString(UTF_8)).contains("precision 0.012 so far", "768 of 1,024");
  }

  @Test
  @Tag("slow")
  void theReadmesJobNeedsFewMembersAndPlotsBothDesigns() {
    Run run =
        Run.in(
            folder,
            "ensemble seiqrd --vary beta=0.7..1.2 --vary p=0.1..0.35 --vary tau=1..6 --vary kappa=7..21"
                + " --at 30,60,90 --columns I --precision 1e-4 --plot e.svg --plot-as error");
    assertThat(run.numbers("members")[0]).isLessThanOrEqualTo(65_536);
    assertThat(run.err()).doesNotContain("warning");
    assertThat(folder.resolve("e.svg")).content().contains("random", "Sobol");
  }
}
