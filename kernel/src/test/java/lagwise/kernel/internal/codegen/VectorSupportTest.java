package lagwise.kernel.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import lagwise.kernel.spi.KernelCompiler;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorSupportTest {
  /** The rows follow what AllocationProbe showed: see Processors in docs/performance.md. */
  @ParameterizedTest
  @CsvSource({
    "amd64, 8, 3, 0, 17, true",
    "x86_64, 4, 2, 0, 25, true",
    "amd64, 4, 1, 0, 25, false",
    "amd64, 2, 2, 0, 17, false",
    "amd64, 2, 3, 0, 25, false",
    "aarch64, 2, 0, 0, 17, true",
    "aarch64, 2, 0, 0, 25, true",
    "aarch64, 1, 0, 0, 25, false",
    "aarch64, 4, 0, 1, 17, false",
    "aarch64, 2, 0, 2, 17, false",
    "aarch64, 4, 0, 1, 21, true",
    "ppc64le, 2, 0, 0, 25, false"
  })
  void vectorsAreUsedOnlyWhereTheyCompile(
      String arch, int length, int avx, int sve, int jdk, boolean used) {
    assertThat(VectorSupport.processorObstacle(arch, length, avx, sve, jdk).isEmpty())
        .isEqualTo(used);
  }

  /** On x86 these kernels are slow and never chosen, but they are those that AArch64 runs. */
  @Tag("slow")
  @Test
  void kernelsOfTwoLanesAreRight() throws Exception {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:MaxVectorSize=16",
                "--add-modules=" + VectorSupport.MODULE,
                "-cp",
                System.getProperty("java.class.path"),
                TwoLanes.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  static final class TwoLanes {
    private TwoLanes() {}

    public static void main(String[] arguments) {
      assertThat(KernelCompiler.vectorLength()).isEqualTo(2);
      KernelCompilerTest kernels = new KernelCompilerTest();
      kernels.everyFormReadsTheRecordsThatAnotherWrote();
      for (long seed = 0; seed < 5; seed++) {
        kernels.everyFormGivesTheInterpretersBits(seed);
      }
    }
  }
}
