package lagwise.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.bench.internal.Contest;
import lagwise.bench.internal.PeerSession;
import lagwise.bench.internal.Workload;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.validation.StandardProblem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DeSolveTest {
  @TempDir Path folder;

  /** Between them these use every operator and every kind of delay, switch and event. */
  static Stream<String> models() {
    return Stream.of(
        """
        param a = 1, b = 2*a, c = y_init + b
        f = sqrt(2 + y^2) + abs(y - 1) + sign(y - 5) + min(y, 1) + max(y, 1) + log10(2 + t) + log(1 + t)
        g = tan(y/9) + asin(0.1*sin(t)) + acos(0.1*cos(t)) + atan(y) + atan2(y, 2) + erf(y) + erfc(t)
        y' = -y(t - a) + 0.1*(f - g) + sinh(0.1*y) - cosh(0.1*y) + tanh(y)*exp(-t) - y
        z' = (t > 2)/(1 + (t <= 3)) + (not y > 9 and (a == 1 or b != 2)) - z(t - 1 - 0.5*sin(y)^2) + z(t/2)/c
        init y = a/2, z = y_init + 1
        history z = cos(t)*b
        output w = y(t - 0.3) + (1 + z^2)^1.5 + c
        """,
        """
        param a = 1, rate = 0.5, twice = 2*rate
        flow = twice*x
        x' = -flow
        y' = flow(t - a) - y
        every 2.5: x = x + 1
        at 0.1 every 0.1 until 0.3: y = y + t
        at 0.3: x = y, y = x
        at 4*a: rate = 0.1
        at 7, 10: twice = 3, y = 2*y(t - 1)
        at 8: rate = 5
        output now = twice
        """,
        """
        param a = 1
        x' = if(3*a < t < 3*a + 0.001, 1000, 0)
        y' = if(0.5 < mod(t, 3) < 0.501, 1000, 0) + floor(t/4) + if(sin(t) > 0.99, 1, 0)
        z' = x(t - 2) - z(t - 0)
        output late = t >= 5
        """,
        """
        param a = 1
        input rain = linear("t.csv", time, amt)
        index i = 1..2; index j = 1..2
        β[i, j]' = rain(t - a)*i - j*β[i, j]
        int' = -int + β[1, 2](t - a)
        at rows("t.csv", time): int = int + amt
        init β[i, j] = a
        """);
  }

  /** deSolve is the independent program here, and either of the two may be at fault. */
  @ParameterizedTest
  @MethodSource("models")
  @Tag("slow")
  void deSolveAndLagwiseAgree(String text) throws IOException {
    Files.writeString(folder.resolve("t.csv"), "time,amt\n0,1\n2,5\n2.7,0\n6,3\n");
    Files.writeString(folder.resolve("m.dde"), text);
    Model model = ModelFiles.load("m.dde", folder, TableOptions.DETECT, warning -> {});
    Workload.Inputs members = (member, target, offset) -> target[offset] = 1 + 0.37 * member;
    Workload workload =
        new Workload(
            model, List.of("a"), members, Times.every(0, 10, 0.5), SolverSettings.defaults());

    assertThat(error(new Contest("m", workload, 2, workload.referenceValues(2)))).isLessThan(1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"C3", "radar5-paul", "radar5-waltman-2"})
  @Tag("slow")
  void deSolveFindsTheKnownValuesOfAStandardProblem(String name) {
    StandardProblem problem =
        StandardProblem.all().stream()
            .filter(one -> one.name().equals(name))
            .findFirst()
            .orElseThrow();
    Workload workload =
        new Workload(
            problem.model(),
            List.of(),
            (member, target, offset) -> {},
            problem.times(),
            problem.methods().get(0));
    double[] known = problem.values().stream().mapToDouble(Double::doubleValue).toArray();

    assertThat(error(new Contest(name, workload, 1, known))).isLessThan(1e-6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          noise W; y' = W | noise
          y' = -y'(t - 1) | delayed derivative
          delay s ~ gamma(2, 1); y' = -y(t - s) | distributed delay
          y' = 1; output z = integral(y(t - u), u = 0..1) | integral over the past
          y' = 1; when y > 1: y = 0 | an event on a condition ('when y > 1')
          y' = 1; at 1: stop | stops the run
          param p = 1, q = 2*p; y' = 1; every q: p = 2 | whose time another event changes
          """)
  void whatCannotBeWrittenIsRefusedByName(String text, String feature) {
    assertThatThrownBy(() -> DeSolve.files(Model.parse(text)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(feature);
  }

  @Test
  void namesAndCommentsStayText() throws IOException {
    String name = "system(\"z\") @MODEL@ \\.dde";
    Files.writeString(
        folder.resolve(name),
        "# */ system(\"x\")\nparam double = 1 # */ system(\"y\")\nβ' = -double*β");

    Map<String, String> files =
        DeSolve.files(ModelFiles.load(name, folder, TableOptions.DETECT, warning -> {}));

    assertThat(files.values()).noneMatch(file -> file.contains("system(") || file.contains("@"));
    assertThat(files.get("model.c")).contains("/* p[0] is double */", "/* y[0] is β */");
    assertThat(files.get("run.R")).contains("\"\\U{3b2}\"").doesNotContain("β");
  }

  private static double error(Contest contest) {
    assumeTrue(isInstalled(), "R with deSolve is not installed");
    try (PeerSession peer = new PeerSession(Peer.deSolve(), contest, note -> {})) {
      PeerSession.Run run = peer.run(1e-11, Math.min(1e-14, contest.workload().settings().atol()));
      assertThat(run.status()).as(run.note()).isEqualTo(Peer.Status.OK);
      assertThat(run.timesItself()).isTrue();
      return contest.error(run.values());
    }
  }

  private static boolean isInstalled() {
    try {
      return new ProcessBuilder("Rscript", "-e", "library(deSolve)")
              .start()
              .onExit()
              .join()
              .exitValue()
          == 0;
    } catch (IOException missing) {
      return false;
    }
  }
}
