package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import lagwise.bench.BenchmarkRun;
import lagwise.cli.commands.BenchModelCommand;
import lagwise.cli.commands.BenchSuiteCommand;
import lagwise.cli.console.Console;
import lagwise.cli.options.OutputFlags;
import lagwise.io.Output;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it makes links and writes to devices")
class NoLostFilesTest {
  private static final String FIT = "fit m.dde --time t --observe y=v --free a=0..2 --data ";
  private static final String CURVE = "t,series,fitted,observed,residual\n0,y,1,1,0\n1,y,2,2,0\n";

  @TempDir Path folder;

  @BeforeEach
  void writeInputs() throws IOException {
    write("m.dde", "param a = 1, b = 1; y' = a*b; init y = 1; time 0..2");
    write("x.ode", "x'=-x\ndone\n");
    write("sub/fed.dde", "input u = linear(\"u.csv\", t, event); y' = u; time 0..1");
    write("sub/u.csv", "t,event\n0,1\n1,1\n");
    write("d.csv", "t,v\n0,1\n1,2\n2,3.1\n");
    write("doses.csv", "t,event,amount\n0,dose,5\n");
    write("p.csv", "a\n1\n2\n");
    write("curve.csv", CURVE);
    write("sub/y.csv", "t,y\n1,1\n");
    write("sub/a.problem", "source: none\nmodel: fed.dde\nspan: 0..1\ntable: y.csv\n");
    write("report/claims.csv", "Date,State,Confirmed,Recovered,Deceased\n2020-04-01,A,1,0,0\n");
    link("soft", "m.dde");
    link("soft.svg", "soft");
    link("there", "sub");
    link("sub/up", "../report");
    link("dangling", "there/new.csv");
    link("linked/sir-delay-telangana-best.csv", "../report/claims.csv");
    link("twice/values.csv", "claims.csv");
    Files.createLink(folder.resolve("hard"), folder.resolve("m.dde"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve m.dde -o m.dde",
        "solve m.dde -o soft",
        "solve m.dde --json soft",
        "solve sub/fed.dde --json there/u.csv",
        "bench m.dde --compare d.csv --json ./d.csv",
        "solve soft --output=m.dde",
        "solve m.dde -o hard",
        "solve m.dde -o sub/up/../m.dde",
        "solve m.dde -o new.csv --plot soft.svg",
        "solve sub/fed.dde -o there/u.csv",
        "solve sub/fed.dde --events sub/u.csv",
        "ensemble m.dde --params p.csv --each -o p.csv",
        "ensemble m.dde --vary a=1,2 --plot new.svg --plot-fit curve.csv -o curve.csv",
        "sensitivity m.dde --by local -o m.dde",
        FIT + "d.csv -o d.csv",
        FIT + "d.csv --start p.csv -o p.csv",
        "score m.dde --results sub/y.csv -o sub/y.csv",
        "fit m.dde --time t --observe y=observed --free a=0..2 --data curve.csv --curve curve.csv",
        "equilibria m.dde -o m.dde",
        "r0 m.dde -o m.dde",
        "roots m.dde --plot soft.svg",
        "critical m.dde --vary a=0..1 -o m.dde",
        "map m.dde --vary a=0..1 --vary b=0..1 -o m.dde",
        "orbits m.dde --vary a=0..1 -o m.dde",
        "convert x.ode -o x.ode",
        "models sub/fed.dde -o sub/u.csv",
        "baseline m.dde --record hard",
        "baseline m.dde --params p.csv --record p.csv",
        "validate sub --junit sub/a.problem",
        "validate sub --junit sub/fed.dde",
        "validate sub -o sub/y.csv",
        "validate sub/a.problem -o sub/u.csv",
        "reproduce sir-delay --data report/claims.csv -o report",
        "reproduce sir-delay --data report/claims.csv -o linked",
        "bench m.dde --vary a=1..2 -o m.dde",
        "bench m.dde --compare d.csv -o m.dde"
      })
  void noOutputReplacesAnInput(String line) throws IOException {
    assertRefused(line, "would overwrite the input");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve m.dde -o new.csv --events ./new.csv",
        "solve m.dde -o there/new.csv --events sub/../sub/new.csv",
        "solve m.dde -o dangling --events sub/new.csv",
        "solve m.dde -o new.svg --plot new.svg",
        "solve m.dde -o new --json new",
        "solve m.dde --output=./new --json sub/../new",
        "reproduce seiqr -o report --json report/claims.csv",
        "solve hutchinson -o hard --plot soft.svg",
        FIT + "d.csv -o curve.csv --curve curve.csv",
        "validate sub -o new --junit new",
        "reproduce seiqr -o twice"
      })
  void noTwoOutputsShareAFile(String line) throws IOException {
    assertRefused(line, "are the same file");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve m.dde --events doses.csv",
        "ensemble m.dde --vary a=1,2 --events curve.csv",
        "solve hutchinson --events soft",
        FIT + "d.csv --curve d.csv",
        FIT + "d.csv --curve sub/u.csv"
      })
  void eventsAndCurvesReplaceOnlyTheirOwnKind(String line) throws IOException {
    assertRefused(line, "is not a table of t,");
  }

  @Test
  void aCheckSparesItsBaseline() throws IOException {
    assertThat(Run.in(folder, "baseline m.dde --record b").status()).isZero();
    assertRefused("baseline m.dde --check b -o b", "-o b would overwrite the input");
    assertRefused("baseline m.dde --check b --junit b", "--junit b would overwrite the input");
    assertRefused("baseline m.dde --check b --junit soft", "would overwrite the input");
    assertRefused("baseline m.dde --check b --junit new -o new", "are the same file");
  }

  /** Each command says these words after its table is complete. */
  @ParameterizedTest
  @CsvSource({
    "solve m.dde --check -o doses.csv --events new.csv --json new.json, second solve",
    "ensemble m.dde --vary a=1:2:1 --check -o doses.csv --plot new.svg, quantiles",
    FIT + "d.csv -o doses.csv --curve curve.csv, observations",
    "baseline m.dde --record doses.csv, recorded"
  })
  void aLateInterruptionReplacesNothing(String line, String words) throws IOException {
    Map<Path, String> before = contents();
    PrintStream interrupting =
        new PrintStream(OutputStream.nullOutputStream()) {
          @Override
          public void println(@Nullable String said) {
            if (String.valueOf(said).contains(words)) {
              throw new CancellationException();
            }
          }
        };
    Console console =
        new Console(Output.of(OutputStream.nullOutputStream(), "out"), interrupting, folder, "");
    assertThat(Main.run(console, line.split(" ", -1))).isEqualTo(130);
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void harmlessUsesWork() throws IOException {
    write("empty", "");
    for (String line :
        List.of(
            "solve m.dde --events empty -o doses.csv",
            "ensemble m.dde --vary a=1,2 --events empty",
            "solve m.dde --events empty -o -",
            "solve m.dde -o /dev/null --events /dev/null",
            "solve m.dde -o sub/new.csv --events report/new.csv",
            "solve hutchinson -o hutchinson",
            "solve hutchinson -o hutchinson",
            FIT + "d.csv --curve curve.csv --origin 2020-03-01",
            FIT + "d.csv --curve curve.csv")) {
      Run run = Run.in(folder, line);
      assertThat(run.status()).as("%s: %s", line, run.err()).isZero();
    }
    assertThat(folder.resolve("empty")).hasContent("t,event");
  }

  @Test
  void aBenchmarkMayReplaceTheRunThatItComparesWith() throws IOException {
    write("old.csv", String.join(",", BenchmarkRun.COLUMNS) + "\n");
    // The workload is looked up after the earlier run is read and the output is opened.
    assertThat(Run.in(folder, "bench --compare old.csv -o old.csv --workload nonesuch").err())
        .contains("nonesuch");
  }

  @ParameterizedTest
  @CsvSource({
    "solve m.dde >>m.dde, 2",
    "solve m.dde --events out >out, 2",
    "ensemble m.dde --params - -o p.csv <p.csv, 2",
    "solve m.dde --events /dev/stdout >>doses.csv, 0"
  })
  @Tag("slow")
  void redirectedStreamsCountAsTheirFiles(String line, int status) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String script = "\"$0\" -XX:TieredStopAtLevel=1 -cp \"$1\" lagwise.cli.Main " + line;
    Process process =
        new ProcessBuilder("sh", "-c", script, java, System.getProperty("java.class.path"))
            .directory(folder.toFile())
            .start();
    assertThat(process.waitFor()).isEqualTo(status);
    assertThat(folder.resolve("m.dde")).content().endsWith("time 0..2");
    assertThat(folder.resolve("p.csv")).hasContent("a\n1\n2");
  }

  @Test
  void everyFlagThatNamesAFileIsKnownAsAnInputOrAnOutput() {
    List<String> known = new ArrayList<>(OutputFlags.ALL);
    known.addAll(
        List.of(
            "--data", "--params", "--plot-fit", "--check", "--compare", "--start", "--results"));
    assertThat(
            Stream.concat(
                    Main.commandNames().stream().map(Main::create),
                    Stream.of(new BenchModelCommand(), new BenchSuiteCommand()))
                .flatMap(command -> new CommandLine(command).getCommandSpec().options().stream())
                .filter(option -> option.paramLabel().matches("FILE|FOLDER"))
                .map(option -> option.longestName()))
        .hasSameElementsAs(known);
  }

  private void assertRefused(String line, String reason) throws IOException {
    Map<Path, String> before = contents();
    Run run = Run.in(folder, line);
    assertThat(run.err()).contains(reason).hasLineCount(1);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(contents()).isEqualTo(before);
  }

  private Map<Path, String> contents() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.toList()) {
        contents.put(file, Files.isRegularFile(file) ? Files.readString(file) : "");
      }
    }
    return contents;
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(inNewFolder(name), text);
  }

  private void link(String name, String target) throws IOException {
    Files.createSymbolicLink(inNewFolder(name), Path.of(target));
  }

  private Path inNewFolder(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return folder.resolve(name);
  }
}
