package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a JVM of its own can show. */
@Tag("slow")
class SeparateProcessTest {
  @TempDir Path folder;

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "a process cannot be asked to stop there")
  void aSignalStopsTheRunAndLeavesTheOldFile() throws Exception {
    Path kept =
        Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("kept.csv"), "old");
    Process process =
        start("ensemble hutchinson --vary r=1..2 --members 1e9 --at 50 --each -o out/kept.csv");
    try {
      while (process.isAlive() && kept.getParent().toFile().list().length == 1) {
        Thread.sleep(20);
      }
      Thread.sleep(200);
      process.destroy();
      assertThat(process.waitFor(20, TimeUnit.SECONDS)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(folder.resolve("err")).hasContent("lagwise: interrupted");
    assertThat(kept).hasContent("old");
    assertThat(kept.getParent().toFile().list()).containsExactly("kept.csv");
  }

  @Test
  void gsonIsLoadedOnlyForJson() throws Exception {
    for (String flag : List.of("", " --json run.json")) {
      List<String> log = List.of("-Xlog:class+load:file=classes");
      assertThat(
              start(System.getProperty("java.home"), log, "solve hutchinson -o out.csv" + flag)
                  .waitFor())
          .isZero();
      assertThat(Files.readString(folder.resolve("classes")).contains("com.google.gson"))
          .isEqualTo(!flag.isEmpty());
    }
  }

  @Test
  void runningOutOfMemoryGetsOneLine() throws Exception {
    assertThat(start("solve hutchinson --every 1e-5").waitFor()).isEqualTo(1);
    assertThat(Files.readAllLines(folder.resolve("err")))
        .singleElement()
        .asString()
        .contains("out of memory");
  }

  /** Each fits on one thread. The first fills the heap with batches, the second with histories. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "seiqrd --vary beta=0.7..1.2 --members 2500 --until 100 --every 1",
        "hutchinson --vary r=0.1..0.2 --members 4096 --vary tau=1..1.1 --step 5e-4 --at 1.2"
      })
  void manyProcessorsDoNotOverfillASmallHeap(String job) throws Exception {
    List<String> flags = List.of("-Xmx40m", "-XX:ActiveProcessorCount=64");
    Process process =
        start(System.getProperty("java.home"), flags, "ensemble " + job + " -o out.csv");

    assertThat(process.waitFor()).as(Files.readString(folder.resolve("err"))).isZero();
    assertThat(folder.resolve("out.csv")).hasContent(Run.in(folder, "ensemble " + job).out());
  }

  @Test
  void aDenseStiffModelIsRefusedBeforeItFillsTheHeap() throws Exception {
    Files.writeString(
        folder.resolve("m.dde"),
        "index i, j = 1..300; x[i]' = -1e4*x[i] + sum(j, x[j](t)*sin(i + 2*j))/300 + x[i](t - 1); init x[i] = 1");
    Process process =
        start(
            System.getProperty("java.home"),
            List.of("-Xmx96m"),
            "solve m.dde --method stiff --at 1");

    assertThat(process.waitFor()).isEqualTo(2);
    assertThat(folder.resolve("err")).content().contains("densely", "choose an explicit method");
  }

  /** A flag that no JVM has stands for those of C2, which a JVM without it does not know. */
  @Test
  void theLaunchersFlagsStartAJvmThatLacksSome() throws Exception {
    Path options =
        Path.of(
            System.getProperty("lagwise.root"), "distribution/src/main/archive/lib/jvm.options");
    Files.writeString(folder.resolve("options"), Files.readString(options) + "-XX:+NoSuchFlag\n");

    assertThat(start(System.getProperty("java.home"), List.of("@options"), "--version").waitFor())
        .isZero();
  }

  /** The other JDK is the one that runs Maven, when {@code -Dtest.jdk} names a second. */
  @Test
  void everyJvmPathAndVectorWidthGivesTheSameBits() throws Exception {
    Files.writeString(
        folder.resolve("m.dde"),
        "param tau = 2, n = 9.65; y' = 2*y(t - tau)/(1 + y(t - tau)^n) - exp(sin(t)/9)*y*erfc(y/99); init y = 0.5");
    String job = "ensemble m.dde --vary tau=0..3 --vary n=7..11 --members 300 --at 9 --each ";
    String expected = Run.in(folder, job + "--scalar --threads 1").out();
    assertThat(expected).hasLineCount(301).doesNotContain(",,");
    String vectors = "--add-modules=jdk.incubator.vector";
    String thisJdk = System.getProperty("java.home");
    List<List<String>> jvms =
        List.of(
            List.of(thisJdk, vectors, "-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2"),
            List.of(thisJdk, vectors, "-XX:MaxVectorSize=16"),
            List.of(
                System.getProperty("lagwise.buildJdk", thisJdk),
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED"),
            List.of(thisJdk));
    for (List<String> jvm : jvms) {
      Process process = start(jvm.get(0), jvm.subList(1, jvm.size()), job + "--vector -o each.csv");
      assertThat(process.waitFor()).isZero();
      assertThat(folder.resolve("each.csv")).hasContent(expected);
    }
    assertThat(folder.resolve("err")).content().contains("plain loops", "--add-modules");
    String[] member = expected.lines().toList().get(8).split(",", -1);
    assertThat(
            Run.in(folder, "solve m.dde --at 9 --set tau=" + member[1] + " --set n=" + member[2])
                .column("y"))
        .containsExactly(member[4]);
  }

  private Process start(String line) throws IOException {
    return start(System.getProperty("java.home"), List.of(), line);
  }

  private Process start(String jdk, List<String> flags, String line) throws IOException {
    String java = Path.of(jdk, "bin", "java").toString();
    List<String> command =
        new ArrayList<>(List.of(java, "-Xmx32m", "-cp", System.getProperty("java.class.path")));
    command.addAll(flags);
    command.add(Main.class.getName());
    command.addAll(List.of(line.split(" ", -1)));
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectError(folder.resolve("err").toFile())
        .start();
  }
}
