package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Timing;
import lagwise.cli.commands.BenchCommand;
import lagwise.cli.console.Console;
import lagwise.diagnostics.Code;
import lagwise.io.Output;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class BenchCommandTest {

  @TempDir Path folder;

  /** The timings are fixed, since whether real code warms up depends on the machine's load. */
  @Test
  void aSavedRunIsComparedWith() throws IOException {
    Files.writeString(
        folder.resolve("before.csv"),
        """
        workload,contender,members_per_second,low,high,error,vs_yardstick,vs_scalar,vs_vector,\
        ns_per_step,bytes_per_member,warm_up_seconds,machine,jdk
        mackey-glass,vector,400,400,400,,,,,,,,an abacus,17
        mackey-glass,scalar,50,50,50,,,,,,,,an abacus,17
        """);

    List<Timing> timings = List.of(timing("vector", 200), timing("scalar", 100));
    BenchCommand command =
        new BenchCommand((names, seconds, maxWarmUp, notes) -> BenchmarkRun.onThisMachine(timings));
    new CommandLine(command).parseArgs("--compare", "before.csv");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    PrintStream errors = new PrintStream(OutputStream.nullOutputStream());
    Console console = new Console(Output.of(out, "standard output"), errors, folder, "");

    assertThat(command.run(console)).isEqualTo(1);

    List<String> lines = out.toString(UTF_8).lines().toList();
    assertThat(lines.get(1)).startsWith("mackey-glass,vector").endsWith(",0.5,slower,yes");
    assertThat(lines.get(2)).startsWith("mackey-glass,scalar").endsWith(",2,faster,yes");
    assertThat(console.diagnostics())
        .filteredOn(diagnostic -> diagnostic.code() == Code.OTHER_MACHINE)
        .singleElement()
        .satisfies(warning -> assertThat(warning.values()).containsEntry("machine", "an abacus"))
        .satisfies(
            warning -> assertThat(warning.text()).contains("the earlier run was on an abacus"));
  }

  private static Timing timing(String candidate, double rate) {
    return new Timing("mackey-glass", candidate, rate, rate, rate, 0, Double.NaN, 1, 1, 1, 0, 0);
  }

  /** One iteration outlasts so short a time, and one iteration never shows that code is warm. */
  @Test
  void rowsThatCannotWarmUpAreSavedAsNotValidAndNotCompared() throws IOException {
    String hasty = "bench --workload mackey-glass --seconds 1e-9 --max-warm-up 0";
    assertThat(Run.in(folder, hasty + " -o cold.csv").status()).isZero();

    Run run = Run.in(folder, hasty + " --compare cold.csv");

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.lines().get(0)).endsWith("machine,jdk,speed_up,verdict,valid");
    assertThat(run.lines().subList(1, 3)).allMatch(row -> row.endsWith(",,,no"));
    assertThat(run.column("members_per_second")).containsExactly("", "");
    assertThat(run.column("vs_scalar")).containsExactly("", "");
    assertThat(run.err())
        .contains("warning: not valid", "warning: not compared", "mackey-glass vector");
  }

  @Test
  void aModelThatCannotWarmUpGetsNoAdvice() {
    Run run =
        Run.in(
            folder,
            "bench hutchinson --until 2 --error 1 --seconds 1e-9 --max-warm-up 0 --plot work.svg");

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.column("valid")).containsOnly("no");
    assertThat(run.column("members_per_second")).containsOnly("");
    assertThat(run.err()).contains("warning: not valid", "no valid row").doesNotContain("fastest");
  }

  @ParameterizedTest
  @CsvSource({
    "--workload headlin, headline",
    "--workload lorenz --seconds 0, must be positive",
    "--workload lorenz --max-warm-up -1, must be 0 or more",
    "--compare missing.csv, missing.csv"
  })
  void aSenselessRequestIsRefused(String flags, String message) {
    Run run = Run.in(folder, "bench " + flags);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
