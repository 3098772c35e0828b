package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.bench.BenchmarkRun;
import lagwise.cli.options.PlotOptions;
import lagwise.solver.Method;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
  private static final Pattern LISTED = Pattern.compile("(?m)^ {2}(?:-\\w, | {4})(--[\\w-]+)");

  /** Between them, a command's lines use every flag that its help lists. */
  private static final String USES =
      """
      models m.dde FORMAT
      convert m.dde FORMAT
      solve MODEL ADAPTIVE --every 1 --after 1 --columns y --date-column --seed 1 --events e.csv \
      --check --strict --plot p.svg --plot-x y --plot-y y
      solve MODEL FIXED --at 2 --measure 'final(y)' --no-check
      ensemble MODEL ADAPTIVE DRAWS --threads 1 --vary c=1,2 --group c --against c=1 --every 1 \
      --quantiles 0.5 --columns y --date-column --check --strict
      ensemble MODEL FIXED --params rows.csv --only 0..1 --at 2 --measure 'end=final(y)' --each \
      --no-check --events e.csv --plot p.svg --plot-as scatter --plot-x a --plot-y end
      ensemble MODEL --vary a=1,2 --plot p.svg --plot-fit curve.csv
      ensemble MODEL --vary a=1..2 --at 2 --precision 0.1
      sensitivity MODEL --by sobol --vary a=1..2 --vary c=1..2 --measure 'final(y)' --precision 0.1
      sensitivity MODEL ADAPTIVE DRAWS --threads 1 --by prcc --every 1 --series y --date-column \
      --no-check
      sensitivity MODEL FIXED --by interval --params rows.csv --only 0..1 --at 2
      sensitivity MODEL --by morris --levels 4 --vary a=1..2 --members 4 --measure 'final(y)'
      sensitivity MODEL --by local --wrt a --at 2 --strict
      fit MODEL ADAPTIVE FIT --threads 1 --observe y=v --where kind=x --between 0..2 --replicates \
      --loss squares --separate-noise --level 0.9 --seed 1 --every 1 --curve c.csv
      fit MODEL FIXED FIT --observe 'change(y)=v' --interval 0.5 --at 1 --curve c.csv \
      --samples s.csv --draws 10 --start rows.csv
      equilibria MODEL --near y=1 --at 0
      r0 sis.dde --set b=1 --origin 2024-01-01 FORMAT --at 0 --vary a=1,2
      r0 sis.dde --indices
      r0 sis.dde --period 1
      roots MODEL --near y=1 --at 0 --count 2
      roots sis.dde --equilibrium dfe --period 1
      critical MODEL --near y=1 --at 0 --vary a=1..2
      critical sis.dde --equilibrium dfe --vary a=2..3 --period 1 --threads 1
      map MODEL --near y=1 --at 0 --vary a=1,2 --vary c=1,2 --threads 1
      map sis.dde --equilibrium dfe --vary a=1,2 --vary b=1,3 --period 1
      cycles MODEL --set a=1.7 --at 0 --settle 200 --plot p.svg --plot-y y
      cycles MODEL --near y=1 --vary a=1.57..1.572
      cycles sis.dde --equilibrium endemic --vary a=2.57..2.572
      orbits MODEL ADAPTIVE --threads 1 --vary a=1,2 --of y --after 2024-01-02
      orbits MODEL FIXED --vary a=1,2
      lyapunov MODEL ADAPTIVE --threads 1 --vary a=1,2 --count 1 --after 1.5
      lyapunov MODEL FIXED --count 1 --after 1.5
      convert m.dde --to desolve -o for-r
      score MODEL --results curve.txt --from 0 --tolerance 1 --junit j.xml
      validate a.problem --junit j.xml -o out
      baseline m.dde --set b=1 --origin 2024-01-01 ADAPTIVE DRAWS --threads 1 --every 1 --record b
      baseline m.dde FIXED --params rows.csv --only 0..1 --at 2 --measure 'final(y)' --record b
      baseline m.dde FORMAT --check b --tolerance 0 --pointwise --junit j.xml
      bench --workload mackey-glass HASTY --compare timings.csv --margin 0.5 -o out
      bench MODEL ADAPTIVE DRAWS HASTY --every 1
      bench MODEL FIXED HASTY --params rows.csv --at 2
      bench MODEL HASTY --error 1 --peer none=false --peer-timeout 10
      bench --suite --problem G1 HASTY --peer none=false --peer-timeout 10 --report r.html -o out
      completion
      """
          .replace("MODEL", "m.dde --set b=1 --origin 2024-01-01 FORMAT")
          .replace("FORMAT", "--encoding UTF-8 --delimiter , --decimal point --dates dmy -o out")
          .replace("ADAPTIVE", "--from 0 --until 2 --rtol 1e-5 --atol 1e-8 --max-step 1 --scalar")
          .replace("FIXED", "--method rk4 --step 0.25 --max-steps 1000 --vector")
          .replace(
              "DRAWS",
              "--vary a=1..2 --vary y=0..1 --correlate a,y=0.5 --members 8 --seed 1 --design lhs")
          .replace("FIT", "--data d.csv --time t --free a=0..2 --members 16 --generations 2")
          .replace("HASTY", "--seconds 1e-9 --max-warm-up 0");

  /** These take seconds, so the tests of their own commands use them. */
  private static final List<String> USED_ELSEWHERE =
      List.of(
          "reproduce --output",
          "reproduce --data",
          "bench m.dde --compare",
          "bench m.dde --margin");

  @TempDir static Path folder;

  @BeforeAll
  static void writeInputs() throws IOException {
    write("m.dde", "param a = 1, b = 1, c = 1; y' = a*b*y*(c - y(t - 1)); init y = 0.5; time 0..2");
    write(
        "sis.dde",
        "param a = 2, b = 1; I' = a*I*(1 - I(t - 1)) - b*I; init I = 0.1; infected I; infections I = a*I*(1 - I(t - 1))");
    write("curve.txt", "t,y\n1,0.8\n");
    write("rows.csv", "a\n1\n1.5\n2\n");
    write("d.csv", "t,v,kind\n0.5,0.56,x\n1,0.62,x\n1.5,0.69,x\n2,0.74,x\n");
    write("curve.csv", "t,series,fitted,observed,residual\n0,y,1,1,0\n1,y,2,2,0\n");
    write("a.problem", "source: none\nmodel: m.dde\nspan: 0..1\nvalue: y(1) = exp(0.5)/2");
    write("timings.csv", String.join(",", BenchmarkRun.COLUMNS) + "\n");
  }

  static Stream<String> commands() {
    return Stream.concat(Main.commandNames().stream(), Stream.of("bench m.dde", "bench --suite"));
  }

  @ParameterizedTest
  @MethodSource("commands")
  @Tag("slow")
  void everyListedFlagWorks(String command) throws IOException {
    List<String> used = new ArrayList<>(List.of("--help", "--json"));
    // All commands draw through these, and the tests of plots try them.
    used.addAll(CommandSpec.forAnnotatedObject(new PlotOptions()).optionsMap().keySet());
    for (String line : USES.lines().filter(use -> isOf(command, use)).toList()) {
      Run run = Run.in(folder, line + " --json report.json");
      assertThat(JsonFlagTest.read(folder.resolve("report.json")).has("diagnostics")).isTrue();
      Files.delete(folder.resolve("report.json"));
      assertThat(run.status()).as("%s%n%s", line, run.err()).isZero();
      used.addAll(List.of(line.replace(" -o ", " --output ").split(" ", -1)));
    }
    List<String> listed = listed(command);
    assertThat(listed).contains("--help");
    assertThat(listed)
        .filteredOn(flag -> !USED_ELSEWHERE.contains(command + " " + flag))
        .isSubsetOf(used);
  }

  @Test
  void anUnlistedFlagIsStillUnderstoodButNeverSuggested() {
    assertThat(listed("solve")).doesNotContain("--threads");
    assertThat(Run.in(folder, "solve m.dde --threads 1").status()).isZero();
    assertThat(Run.in(folder, "orbits m.dde --every 1").err()).contains("its own output times");
    assertThat(Run.in(folder, "orbits m.dde --evry 1").err()).doesNotContain("--every");
    assertThat(Run.in(folder, "roots m.dde --every 1").err())
        .contains("of solve, ensemble")
        .doesNotContain("orbits", "lyapunov");
    assertThat(Run.in(folder, "completion").out().split("function _picocli_lagwise_orbits", 2)[1])
        .satisfies(rest -> assertThat(rest.split("\n}", 2)[0]).doesNotContain("--every"));
  }

  @Test
  void theHelpOfMethodNamesThemAll() {
    String text = Run.in(folder, "solve --help").out().split("--method=|--rtol=", -1)[1];
    assertThat(text).contains(Arrays.stream(Method.values()).map(Method::label).toList());
  }

  @Test
  void everyCommandStandsUnderAQuestion() {
    List<String> commands = new ArrayList<>();
    for (String group : Run.in(folder, "--help").out().split("\n\n", -1)) {
      if (group.lines().findFirst().orElseThrow().endsWith("?")) {
        group.lines().skip(1).forEach(line -> commands.add(line.strip().split(" ", -1)[0]));
      }
    }
    assertThat(commands).isEqualTo(Main.commandNames());
  }

  @Test
  void onATerminalTheHelpFitsButItsExamplesStayWhole() {
    String[] parts =
        TerminalTest.onTerminal(folder, 60, "ensemble --help").out().split("Examples:", -1);
    assertThat(parts[0].lines()).allMatch(line -> line.length() <= 60);
    assertThat(parts[1].lines().skip(1)).isNotEmpty().allMatch(line -> line.contains("lagwise"));
  }

  private static boolean isOf(String command, String line) {
    return (line + " ").startsWith(command + " ")
        && !(command.equals("bench") && line.matches("bench (m.dde|--suite).*"));
  }

  private static List<String> listed(String command) {
    String help = Run.in(folder, command + " --help").out();
    return LISTED.matcher(help).results().map(found -> found.group(1)).toList();
  }

  private static void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }
}
