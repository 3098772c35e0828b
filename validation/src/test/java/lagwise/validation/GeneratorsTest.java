package lagwise.validation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The quicker of the independent programs must still give the committed reference values. */
@Tag("slow")
class GeneratorsTest {
  private static final Path DATA = Path.of(System.getProperty("lagwise.root"), "reference-data");

  private record Result(int status, String output) {}

  @Test
  void theTaylorSeriesGivesACommittedTrajectory() throws Exception {
    assumePythonCanImport("decimal");
    List<String> table = Files.readAllLines(DATA.resolve("problems/tables/seiqrd-beta0.5.csv"));
    String times = table.stream().skip(1).map(row -> row.split(",", 2)[0]).collect(joining(","));

    Result result =
        python("oracle.py", "seiqrd", "beta=0.5;p=0.4;tau=4;kappa=14", "--times", times);

    assertThat(result.output.lines()).containsExactlyElementsOf(table);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classics.py", "doubling.py", "standard.py C4 E2"})
  void aGeneratorAgreesWithItsCommittedValues(String program) throws Exception {
    assumePythonCanImport("numpy, scipy, mpmath");
    assumeTrue(
        python("-c", "import numpy; assert numpy.finfo(numpy.longdouble).eps < 1e-18").status == 0,
        "NumPy has no extended precision here");

    Result result = python(program.split(" "));

    assertThat(result.status).as(result.output).isZero();
    assertThat(result.output).containsPattern("(?m)^([1-9]\\d*) of \\1 values agree$");
  }

  private static void assumePythonCanImport(String modules) throws InterruptedException {
    try {
      String probe = "import sys, " + modules + "; assert sys.version_info >= (3, 10)";
      assumeTrue(python("-c", probe).status == 0, "it needs Python 3.10 with " + modules);
    } catch (IOException e) {
      abort("python3 is not installed");
    }
  }

  private static Result python(String... arguments) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(Stream.concat(Stream.of("python3", "-B"), Stream.of(arguments)).toList())
            .directory(DATA.resolve("generators").toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Result(process.waitFor(), output);
  }
}
