package lagwise.solver.spi.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import lagwise.solver.Vectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllocationTest {
  /** With -Xbatch a method waits for its compiler, so a busy machine needs no more members. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(ints = {16, 32})
  void thePathChosenForAVectorSizeAllocatesNothingAndGivesTheSameBits(int bytes) throws Exception {
    Path root = Path.of(System.getProperty("lagwise.root"));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + root.resolve("distribution/src/main/archive/lib/jvm.options"),
                "-Xbatch",
                "-XX:MaxVectorSize=" + bytes,
                "-cp",
                System.getProperty("java.class.path"),
                AllocationProbe.class.getName(),
                "32768",
                "ADAPTIVE",
                "NOISE")
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();

    assertThat(output.lines().filter(line -> line.contains(" checksum ")))
        .hasSize(2)
        .allSatisfy(
            line -> {
              String[] words = line.split(" ", -1);
              AllocationProbe.Result plain =
                  AllocationProbe.run(AllocationProbe.Case.valueOf(words[0]), Vectors.OFF, 1024);
              assertThat(Long.parseLong(words[6])).isLessThanOrEqualTo(AllocationProbe.MAX_BYTES);
              assertThat(Integer.parseInt(words[8])).isEqualTo(plain.checksum());
            });
  }
}
