package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpotCheckCommandTest {
  @TempDir Path folder;

  @BeforeEach
  void writeModels() throws IOException {
    Files.writeString(
        folder.resolve("hidden.dde"), "y' = 1 + 0.01*y; x' = exp(-((y - 50)/0.05)^2); time 0..100");
    Files.writeString(folder.resolve("blow.dde"), "param a = 1; y' = a*y^2; init y = 1; time 0..2");
  }

  private static List<String> warnings(Run run) {
    return run.err().lines().filter(line -> line.startsWith("warning:")).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve hidden.dde",
        "ensemble hidden.dde --vary y=0..1 --members 40 --at 100",
        "sensitivity hidden.dde --by morris --vary y=0..1 --members 10 --measure 'm=final(x+y/1000)'"
      })
  void aWrongResultDrawsOneLineAndFailsOnlyIfStrict(String command) {
    Run plain = Run.in(folder, command);
    assertThat(plain.status()).isZero();
    assertThat(warnings(plain))
        .singleElement()
        .asString()
        .contains("off by 0.059", "--max-step 0.05");
    assertThat(warnings(Run.in(folder, command + " --no-check"))).isEmpty();
    Run strict = Run.in(folder, command + " --strict");
    assertThat(strict.status()).isEqualTo(1);
    assertThat(strict.out()).isEqualTo(plain.out());
    assertThat(Run.in(folder, command + " --strict --max-step 0.05").status()).isZero();
  }

  @Test
  void strictFailsOnAFailedMemberAndStillWritesTheResult() {
    assertThat(Run.in(folder, "ensemble blow.dde --vary a=-1,1 --strict -o out.csv").status())
        .isEqualTo(1);
    assertThat(folder.resolve("out.csv")).isNotEmptyFile();
    assertThat(Run.in(folder, "solve blow.dde --strict --no-check").status()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"seiqrd", "seiqr", "seiarm", "sir-delay", "hutchinson"})
  void theBuiltInModelsPassInSilence(String model) {
    assertThat(Run.in(folder, "solve " + model).err()).isEmpty();
  }

  @Test
  void theSummarySaysWhenTheCheckFellShort() throws IOException {
    Files.writeString(folder.resolve("noisy.dde"), "noise W; x' = -x(t - 1) + W");
    Run run = Run.in(folder, "ensemble noisy.dde --step 0.01 --members 2 --at 1000");
    assertThat(run.err().lines().findFirst().orElseThrow())
        .contains("2 members", "only up to t = ");
    assertThat(Run.in(folder, "ensemble hutchinson --vary r=1.6..2 --members 20 --at 1000").err())
        .doesNotContain("only up to");
  }

  @Test
  void negativeMembersTakeTwoLines() {
    Run run =
        Run.in(
            folder,
            "ensemble seiqrd --vary beta=0.5..0.7 --vary p=0.3..0.4 --vary tau=1..6 --members 300 --at 90");
    assertThat(run.err().lines().dropWhile(line -> !line.startsWith("warning:")))
        .hasSize(2)
        .first()
        .asString()
        .contains("I or Q", "below 0");
  }
}
