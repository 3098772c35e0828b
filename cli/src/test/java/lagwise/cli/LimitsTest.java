package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Goes past the limits that the manual states, in one JVM with a small heap. */
@Tag("slow")
class LimitsTest {
  private record Refusal(String command, String limit) {}

  private static final List<Refusal> REFUSALS =
      List.of(
          new Refusal("solve long.dde", "1,000,000 characters"),
          new Refusal("solve states.dde", "5,000"),
          new Refusal("solve nested.dde", "100"),
          new Refusal("solve calls.dde", "300,000"),
          new Refusal("solve array.ode", "100,000"),
          new Refusal("solve nested.ode", "100"),
          new Refusal("solve input.dde", "1,000,000"),
          new Refusal("ensemble hutchinson --params line.csv", "1,000,000 characters"),
          new Refusal("ensemble hutchinson --params columns.csv", "20,000"),
          new Refusal("solve hutchinson --every 1e-9", "10,000,000"),
          new Refusal("solve wide.dde --every 1e-6", "200,000,000"),
          new Refusal("solve hutchinson --step 1e-12", "10,000,000"),
          new Refusal("ensemble hutchinson --vary r=1..2 --step 1e-12", "10,000,000"),
          new Refusal("ensemble hutchinson --vary r=0:1:1e-12", "10,000,000,000"),
          new Refusal("ensemble hutchinson --vary r=1..2 --members 1e11", "10,000,000,000"),
          new Refusal("solve hutchinson --threads 5000", "1,024"),
          new Refusal("roots wide.dde", "500"),
          new Refusal("roots hutchinson --near y=1 --count 1000", "200"),
          new Refusal("r0 seiqrd --vary beta=0:1:1e-8", "1,000,000"),
          new Refusal(
              "map hutchinson --near y=1 --vary r=1:2:1e-4 --vary tau=1:2:1e-4", "1,000,000"),
          new Refusal("orbits hutchinson --vary r=1:2:2e-6", "100,000"));

  @TempDir Path folder;

  @Test
  void eachStatedLimitIsRefusedByNameInASmallHeap() throws Exception {
    writeOversizedFiles();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(List.of(java, "-Xmx64m", "-cp", System.getProperty("java.class.path")));
    command.add(EachCommand.class.getName());
    REFUSALS.forEach(refusal -> command.add(refusal.command()));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    List<String> said =
        new String(process.getInputStream().readAllBytes(), UTF_8)
            .lines()
            .filter(line -> !line.startsWith("Picked up"))
            .toList();
    String manual = Files.readString(Path.of(System.getProperty("lagwise.root"), "docs/limits.md"));
    assertThat(said).hasSameSizeAs(REFUSALS);
    for (int i = 0; i < said.size(); i++) {
      Refusal refusal = REFUSALS.get(i);
      assertThat(said.get(i).replace(",", ""))
          .as(refusal.command())
          .startsWith("2 lagwise: ")
          .containsPattern(" " + refusal.limit().replace(",", "") + "\\b");
      assertThat(manual).contains("| " + refusal.limit() + " |");
    }
  }

  private void writeOversizedFiles() throws IOException {
    write("long.dde", "# a comment\n".repeat(300_000));
    write("states.dde", repeat(50_000, i -> "x" + i + "' = 0\n"));
    write("wide.dde", "time 0..1\n" + repeat(501, i -> "x" + i + "' = 0\n"));
    write("nested.dde", "x' = " + "(".repeat(400_000));
    write("nested.ode", "x'=" + "(".repeat(400_000));
    write(
        "calls.dde",
        "x' = f60(x); f0(y) = sin(y)\n"
            + repeat(60, i -> "f%d(y) = f%d(f%2$d(y))\n".formatted(i, i - 1)));
    write("array.ode", "x[1..99999999]'=-x[j]\n");
    write("input.dde", "input T = steps(\"rows.csv\", t, v); x' = T");
    write("rows.csv", "t,v\n" + repeat(1_000_001, i -> i + ",1\n"));
    write("line.csv", "r\n" + "1".repeat(40_000_000));
    write("columns.csv", repeat(30_000, i -> "c" + i + ",") + "r\n" + "1,".repeat(30_000) + "1\n");
  }

  private static String repeat(int count, IntFunction<String> part) {
    return IntStream.rangeClosed(1, count).mapToObj(part).collect(joining());
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  /** Runs each argument as a command, and prints its status and first line. */
  static final class EachCommand {
    private EachCommand() {}

    public static void main(String[] commands) {
      for (String command : commands) {
        Run run = Run.in(Path.of(""), command);
        System.out.println(run.status() + " " + run.err().lines().findFirst().orElse(""));
      }
    }
  }
}
