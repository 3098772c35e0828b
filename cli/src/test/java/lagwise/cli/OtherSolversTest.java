package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OtherSolversTest {
  private static final String HASTY = " --seconds 1e-9 --max-warm-up 0";

  @TempDir Path folder;

  /** The solution is 0 at t = 1, and ends at t = 2. */
  @ParameterizedTest
  @CsvSource({
    "'1,0.5', --tolerance 0.6, 0, 'failures=\"0\" errors=\"0\" skipped=\"0\"'",
    "'1,0.5', --tolerance 0.4, 1, 'failures=\"1\"'",
    "'3,0.5', --tolerance 0.6, 1, 'skipped=\"1\"'",
    "'3,0.5', '', 0, 'skipped=\"1\"'"
  })
  void scoreGivesAVerdictOrRefusesOne(String row, String flags, int status, String junit)
      throws IOException {
    Files.writeString(folder.resolve("m.dde"), "y' = -y(t - 1); init y = 1; at 2: stop");
    Files.writeString(folder.resolve("r.csv"), "time,y\n0,1\n" + row + "\n");

    Run run = Run.in(folder, "score m.dde --results r.csv --junit j.xml " + flags);

    assertThat(run.status()).as(run.err()).isEqualTo(status);
    assertThat(run.lines().get(0)).isEqualTo("variable,error,scaled,t");
    assertThat(folder.resolve("j.xml")).content().contains(junit);
  }

  @Test
  void convertReplacesOnlyItsOwnFiles() throws IOException {
    assertThat(Run.in(folder, "convert seiqrd --to desolve -o a/b").status()).isZero();
    assertThat(Run.in(folder, "convert hutchinson --to desolve -o a/b").status()).isZero();
    assertThat(folder.resolve("a/b/model.c")).content().contains("hutchinson");

    Files.writeString(folder.resolve("a/b/run.R"), "mine");

    assertThat(Run.in(folder, "convert seiqrd --to desolve -o a/b").status()).isEqualTo(2);
    assertThat(folder.resolve("a/b/run.R")).hasContent("mine");
    assertThat(folder.resolve("a/b/model.c")).content().contains("hutchinson");
  }

  @ParameterizedTest
  @CsvSource({
    "convert seiqrd --to desolve, -o FOLDER",
    "convert seiqrd --to julia, dde or desolve",
    "bench hutchinson --peer julia, NAME=COMMAND",
    "bench hutchinson --peer dp5=true, another name",
    "bench hutchinson --until 1 --peer a=true --peer a=false, same name",
    "bench --suite --compare old.csv, does not work",
    "score hutchinson --results r.csv -o r.csv, overwrite the input"
  })
  void aSenselessRequestIsRefused(String line, String message) throws IOException {
    Files.writeString(folder.resolve("r.csv"), "t,y\n0,0.1\n");

    Run run = Run.in(folder, line);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }

  @Test
  @Tag("slow")
  void theSuiteRacesDeSolveAndWritesAReport() throws IOException {
    assumeTrue(succeeds("Rscript", "-e", "library(deSolve)"), "R with deSolve is not installed");

    Run run =
        Run.in(
            folder,
            "bench --suite --problem A2,G1 --peer desolve --peer '<b>=exit 3 #' --report r.html -o t.csv"
                + HASTY);

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(Files.readAllLines(folder.resolve("t.csv")))
        .anyMatch(row -> row.matches("desolve,1e-11,1e-14,,[\\d.]+e-(9|1\\d),.*,A2,ok,reported,"))
        .anyMatch(row -> row.matches("desolve,.*,G1,unsupported,,.*neutral.*"))
        .anyMatch(row -> row.matches("dp5,.*,G1,ok,solve,"));
    assertThat(folder.resolve("r.html"))
        .content()
        .contains("<h2>A2</h2>", "<img", "&lt;b&gt;")
        .doesNotContain("<b>");
  }

  @Test
  @Tag("slow")
  void theExampleInPythonAndDeSolveAgreeWithLagwise() throws IOException {
    Optional<String> python =
        Stream.of("python3", "/usr/bin/python3")
            .filter(one -> succeeds(one, "-c", "import scipy"))
            .findFirst();
    assumeTrue(python.isPresent(), "Python with SciPy is not installed");
    assumeTrue(succeeds("Rscript", "-e", "library(deSolve)"), "R with deSolve is not installed");
    DocsTest.copyExamples(folder);
    Run.in(folder, "convert hutchinson --to desolve -o 'in r'");

    Run run =
        Run.in(
            folder,
            "bench hutchinson --vary r=1,1.7 --vary y=0.2,0.3 --set tau=1.1 --from 1 --until 9 --rtol 1e-10 --atol 1e-13 --scalar"
                + (" --peer 'scipy=" + python.get() + " examples/peers/scipy_peer.py'")
                + " --peer 'r=Rscript \"in r/run.R\"'"
                + HASTY);

    assertThat(run.column("method")).containsExactly("dp5", "scipy", "r");
    assertThat(run.column("error")).as(run.err()).doesNotContain("");
    assertThat(Arrays.stream(run.numbers("error"))).allMatch(error -> error < 1e-7);
  }

  private static boolean succeeds(String... command) {
    try {
      return new ProcessBuilder(command).start().onExit().join().exitValue() == 0;
    } catch (IOException missing) {
      return false;
    }
  }
}
