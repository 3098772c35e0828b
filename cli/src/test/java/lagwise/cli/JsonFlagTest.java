package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.Strictness;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import lagwise.cli.console.CommandRunner;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.JsonReport;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.io.Output;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFlagTest {
  private static final String MODEL = "param a = 1; y' = a; time 0..2";

  @TempDir Path folder;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(folder.resolve("m.dde"), MODEL);
    Files.writeString(folder.resolve("blow.dde"), "y' = y^2; init y = 1; time 0..2");
  }

  /** The line through the origin has a = 1, which leaves residuals of 1, 1 and -1. */
  @Test
  void aFitGivesItsFiguresUnrounded() throws IOException {
    Files.writeString(folder.resolve("d.csv"), "t,v\n1,2\n2,3\n3,2\n");
    JsonObject json = run("fit m.dde --data d.csv --time t --observe y=v --free a=0..2", 0);
    assertThat(json.get("sum_of_squares").getAsDouble()).isCloseTo(3, within(1e-9));
    assertThat(json.get("log_likelihood").getAsDouble())
        .isCloseTo(-1.5 * (Math.log(2 * Math.PI) + 1), within(1e-9));
    JsonObject series = json.getAsJsonArray("series").get(0).getAsJsonObject();
    assertThat(series.get("observations").getAsInt()).isEqualTo(3);
  }

  @Test
  void theDiagnosticsAreTheLinesOfStandardError() throws IOException {
    Run run = Run.in(folder, "ensemble blow.dde --vary y=0,1 --at 2 --json=r.json");
    JsonObject json = read(folder.resolve("r.json"));
    assertThat(fields(json, "code")).containsExactly("note", "note", "members-failed");
    assertThat(fields(json, "severity")).containsExactly("note", "note", "warning");
    assertThat(run.err().replace("warning: ", ""))
        .isEqualToNormalizingNewlines(String.join("\n", fields(json, "text")) + "\n");
    assertThat(json.get("members").getAsInt()).isEqualTo(2);
    assertThat(json.get("failed").getAsInt()).isEqualTo(1);
    assertThat(run.out()).isEqualTo(Run.in(folder, "ensemble blow.dde --vary y=0,1 --at 2").out());
  }

  @ParameterizedTest
  @CsvSource({
    "solve blow.dde, 1, failed",
    "solve none.dde, 2, bad-input",
    "solve m.dde --untill 3, 2, bad-input",
    "solve, 2, bad-input",
    "slove m.dde, 2, bad-input",
    "solve m.dde -o m.dde, 2, bad-input"
  })
  void aFailureReplacesAnEarlierReport(String line, int status, String code) throws IOException {
    Files.writeString(folder.resolve("r.json"), "{}");
    JsonObject json = run(line, status);
    assertThat(fields(json, "code")).endsWith(code);
    assertThat(fields(json, "severity")).endsWith("error");
  }

  /** None of these commands comes as far as opening the file. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve m.dde --untill 3",
        "solve none.dde",
        "solve m.dde --help",
        "fit m.dde --data none.csv --time t --observe y=v --free a=0..2"
      })
  void anInputThatWasNotYetReadIsSpared(String line) {
    Run.in(folder, line + " --json ./m.dde");
    assertThat(folder.resolve("m.dde")).hasContent(MODEL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--json no/r.json", "--json .", "--json ''", "--json --check", "--json"})
  void aBadFileIsRefusedBeforeTheWork(String flag) {
    Run run = Run.in(folder, "solve m.dde " + flag);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("m.dde", "blow.dde");
  }

  @Test
  void anyValueGivesValidJson() {
    String name = "\"é\\\n\u0001<{x}>\" withRtol";
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    PrintStream errors = new PrintStream(new ByteArrayOutputStream(), true, UTF_8);
    Console console = new Console(Output.of(out, "out"), errors, folder, "");
    console.report(
        Code.SOLVER_ERROR.of("{state} {error}: {}", name, Double.NaN, Setting.ATOL.to("I", 1e-20)));
    console.figure("ends", List.of(Double.NEGATIVE_INFINITY, 0.1 + 0.2));
    try (JsonReport report = Objects.requireNonNull(JsonReport.open(console, "--json", "-"))) {
      report.write(Exit.DONE);
    }
    JsonObject json = parse(out.toString(UTF_8));
    JsonObject diagnostic = json.getAsJsonArray("diagnostics").get(0).getAsJsonObject();
    assertThat(fields(json, "text")).containsExactly(name + " NaN: --atol I=1e-20");
    assertThat(diagnostic.getAsJsonObject("values").get("state").getAsString()).isEqualTo(name);
    assertThat(diagnostic.getAsJsonObject("values").get("error").isJsonNull()).isTrue();
    assertThat(diagnostic.getAsJsonArray("remedies").get(0))
        .hasToString(
            "{\"setting\":\"atol\",\"arguments\":[\"I\",1.0E-20],\"text\":\"--atol I=1e-20\"}");
    assertThat(json.get("ends")).hasToString("[null,0.30000000000000004]");
  }

  @Test
  void aCallerInTheSameJvmGetsTheDiagnosticsAsData() {
    CommandRunner runner = Main::run;
    Output out = Output.of(new ByteArrayOutputStream(), "out");
    CommandRunner.Result result = runner.capture(List.of("solve", "blow.dde"), folder, out);
    assertThat(result.status()).isEqualTo(Exit.FAILED);
    assertThat(result.diagnostics()).map(Diagnostic::code).endsWith(Code.FAILED);
  }

  static JsonObject read(Path file) throws IOException {
    return parse(Files.readString(file));
  }

  private static JsonObject parse(String text) {
    return new GsonBuilder()
        .setStrictness(Strictness.STRICT)
        .create()
        .fromJson(text, JsonObject.class);
  }

  private JsonObject run(String line, int status) throws IOException {
    Run run = Run.in(folder, line + " --json r.json");
    assertThat(run.status()).as(run.err()).isEqualTo(status);
    return read(folder.resolve("r.json"));
  }

  private static List<String> fields(JsonObject report, String key) {
    return report.getAsJsonArray("diagnostics").asList().stream()
        .map(JsonElement::getAsJsonObject)
        .map(diagnostic -> diagnostic.get(key).getAsString())
        .toList();
  }
}
