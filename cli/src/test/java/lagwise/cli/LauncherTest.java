package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Tries the launcher in a mock checkout, with scripts that stand in for Java and Maven. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the launcher is a POSIX shell script")
@Tag("slow")
class LauncherTest {
  @TempDir Path folder;

  @BeforeEach
  void mockCheckout() throws IOException {
    String lib = "distribution/src/main/archive/lib/";
    for (String file : List.of("lagwise", lib + "launch.sh", lib + "jvm.options")) {
      script(
          "my checkout/" + file,
          Files.readString(Path.of(System.getProperty("lagwise.root"), file)));
    }
    script("my checkout/solver/src/main/A.java", "");
    script("my checkout/reference-data/problems/a.problem", "");
    script("jdk/bin/java", "#!/bin/sh\nprintf '%s\\n' \"$@\"");
    script("jdk/release", "JAVA_VERSION=\"17.0.2\"");
    script(
        "bin/mvn",
        """
        #!/bin/sh
        [ "$2" = -v ] && echo "Apache Maven 3.9.9" && exit
        echo built | tee -a ../builds
        sleep 0.2
        mkdir -p reference-data/target
        : >cli/target/quick/lagwise.jar
        """);
    Files.createSymbolicLink(folder.resolve("bin/link"), Path.of("../my checkout/lagwise"));
  }

  @Test
  void buildsOnceForTwoAtATimeAndAgainAfterAnEdit() throws Exception {
    Process other = start();
    Run run = finish(start());
    assertThat(finish(other).status()).isZero();
    assertThat(run.lines())
        .anyMatch(word -> word.matches("@.*/my checkout/.*/jvm.options"))
        .containsSubsequence("-Xmx96m", "-Da=*", "-jar", "a b")
        .doesNotContain("built");
    assertThat(finish(start()).err()).isEmpty();
    assertThat(folder.resolve("builds")).hasContent("built");

    Path stamp = folder.resolve("my checkout/cli/target/quick/launcher.stamp");
    Files.setLastModifiedTime(stamp, FileTime.fromMillis(0));
    assertThat(finish(start()).err()).contains("building");
    assertThat(folder.resolve("builds")).hasContent("built\nbuilt");

    Path problem = folder.resolve("my checkout/reference-data/problems/a.problem");
    Files.setLastModifiedTime(problem, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(finish(start()).err()).contains("building");
  }

  @Test
  void saysWhatIsMissingOrTooOld() throws Exception {
    script("bin/mvn", "#!/bin/sh\necho 'Apache Maven 3.5.4'");
    assertThat(finish(start()).err()).contains("Maven 3.5.4 is too old");
    script("jdk/release", "JAVA_VERSION=\"1.8.0_402\"");
    assertThat(finish(start()).err()).contains("Java 1.8.0_402 is too old");
    Files.delete(folder.resolve("jdk/bin/java"));
    assertThat(finish(start()).err()).contains("has no bin/java");
  }

  @Test
  void needsNoGnuToolsAndKeysItsCacheByJvmAndFlags() throws Exception {
    // As on macOS before 12.3, where cksum takes - for a file's name and readlink has no -f.
    refuseArgument("cksum", "-");
    refuseArgument("readlink", "-f");
    script("bin/sync", "#!/bin/sh\n[ $# = 0 ]");
    script(
        "jdk/bin/java",
        """
        #!/bin/sh
        for word; do case $word in -XX:ArchiveClassesAtExit=*) echo x >"${word#*=}" ;; esac; done
        printf '%s\\n' "$@"
        """);
    String first = archive(finish(start()));
    Run again = finish(start());
    assertThat(again.err()).isEmpty();
    assertThat(archive(again)).isEqualTo(first);
    script("jdk/release", "JAVA_VERSION=\"21.0.1\"");
    String second = archive(finish(start()));
    script("my checkout/distribution/src/main/archive/lib/jvm.options", "-Xss2m");
    assertThat(List.of(first, second, archive(finish(start())))).doesNotHaveDuplicates();
  }

  @Test
  void givesHotSpotFlagsToHotSpotAlone() throws Exception {
    assertThat(finish(start()).lines())
        .containsSubsequence("-Xlog:disable", "-Xlog:all=warning,cds*=off:stderr", "-Xmx96m");
    assertThat(folder.resolve("my checkout/distribution/src/main/archive/lib/jvm.options"))
        .content()
        .doesNotContain("\n-Xlog");

    script("jdk/release", "JAVA_VERSION=\"17.0.2\"\nJVM_VARIANT=\"Openj9\"");
    assertThat(finish(start()).out()).contains("-jar").doesNotContain("-Xlog");

    Files.delete(folder.resolve("jdk/release"));
    script(
        "jdk/bin/java",
        """
        #!/bin/sh
        [ "$1" = -version ] && printf 'openjdk version "17.0.2"\\nEclipse OpenJ9 VM\\n' >&2 && exit
        echo "$@"
        """);
    assertThat(finish(start()).out()).contains("-jar").doesNotContain("-Xlog");
  }

  /** Puts a stand-in before a tool on the path, which fails on one argument. */
  private void refuseArgument(String tool, String argument) throws IOException {
    script(
        "bin/" + tool,
        """
        #!/bin/sh
        for word; do [ "$word" != %s ] || { echo "$0: bad argument" >&2; exit 1; }; done
        PATH=${PATH#*:} exec %s "$@"
        """
            .formatted(argument, tool));
  }

  private static String archive(Run run) {
    assertThat(run.out()).as(run.err()).contains("-XX:SharedArchiveFile=");
    return run.lines().stream().filter(word -> word.endsWith(".jsa")).findFirst().orElseThrow();
  }

  private Process start() throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", "bin/link", "a b").directory(folder.toFile());
    builder.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
    builder.environment().remove("LAGWISE_CACHE");
    builder.environment().put("JAVA_OPTS", "-Xmx96m -Da=*");
    builder.environment().put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
    return builder.start();
  }

  private static Run finish(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.waitFor(), out, err);
  }

  private void script(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }
}
