package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import lagwise.io.OutputException.Kind;
import lagwise.io.chart.Figure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  private static final byte[] NEW = "new".getBytes(UTF_8);

  @TempDir Path folder;

  @Test
  void aFileChangesOnlyOnCommit() throws IOException {
    Path file = Files.writeString(folder.resolve("a"), "old");
    try (Output output = Output.file(file)) {
      output.write(NEW);
    }
    assertThat(file).hasContent("old");
    write(file);
    assertThat(file).hasContent("new");
    assertThat(folder.toFile().list()).containsExactly("a");
  }

  @Test
  void badTargetsAreRefusedAtOnce() {
    assertFails(() -> Output.file(folder).close(), Kind.BAD_TARGET);
    assertFails(() -> Output.file(folder.resolve("none/a")).close(), Kind.BAD_TARGET);
    assertFails(() -> Figure.checkTarget(folder.resolve("a.gif")), Kind.BAD_TARGET);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void keepsLinksAndPermissions() throws IOException {
    Path real = folder.resolve("real");
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("real"));
    write(link);
    assertThat(link).isSymbolicLink();
    assertThat(Files.getPosixFilePermissions(real))
        .isEqualTo(Files.getPosixFilePermissions(Files.createFile(folder.resolve("usual"))));
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-------"));
    write(real);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-------");
  }

  @Test
  void recognisesAFullDisk() {
    assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
    assertFails(() -> write(Path.of("/dev/full")), Kind.DISK_FULL);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void recognisesAClosedPipe() throws IOException {
    Pipe pipe = Pipe.open();
    pipe.source().close();
    try (var stream = Channels.newOutputStream(pipe.sink())) {
      assertFails(() -> Output.of(stream, "pipe").write(NEW), Kind.CLOSED_PIPE);
    }
  }

  @Test
  @Timeout(60)
  @DisabledOnOs(OS.WINDOWS)
  void aSignalLeavesTheOldFileAndNothingElse() throws Exception {
    Path file = Files.writeString(folder.resolve("a"), "old");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                Unfinished.class.getName(),
                file.toString())
            .start();
    try {
      assertThat(process.getInputStream().read()).isNotNegative();
      assertThat(folder.toFile().list()).hasSize(2);
    } finally {
      process.destroy();
    }
    process.waitFor();
    assertThat(folder.toFile().list()).containsExactly("a");
    assertThat(file).hasContent("old");
  }

  static final class Unfinished {
    public static void main(String[] args) throws InterruptedException {
      Output.file(Path.of(args[0])).write(new byte[1]);
      System.out.println();
      Thread.sleep(60_000);
    }
  }

  private static void write(Path file) {
    try (Output output = Output.file(file)) {
      output.write(NEW);
      output.commit();
    }
  }

  private static void assertFails(Runnable action, Kind kind) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(OutputException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }
}
