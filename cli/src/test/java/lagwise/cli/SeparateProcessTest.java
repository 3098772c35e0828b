package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only a JVM of its own can show. */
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
  void runningOutOfMemoryGetsOneLine() throws Exception {
    assertThat(start("solve hutchinson --every 1e-5").waitFor()).isEqualTo(1);
    assertThat(Files.readAllLines(folder.resolve("err")))
        .singleElement()
        .asString()
        .contains("out of memory");
  }

  private Process start(String line) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(List.of(java, "-Xmx32m", "-cp", System.getProperty("java.class.path")));
    command.add(Main.class.getName());
    command.addAll(List.of(line.split(" ", -1)));
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectError(folder.resolve("err").toFile())
        .start();
  }
}
