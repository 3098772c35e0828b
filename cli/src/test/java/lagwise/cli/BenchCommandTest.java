package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchCommandTest {
  private static final String QUICK = "bench --workload mackey-glass --seconds 0.2";

  @TempDir Path folder;

  /** The earlier rates are absurd, so that the verdicts do not depend on this machine's speed. */
  @Test
  void aSavedRunIsComparedWith() throws IOException {
    Files.writeString(
        folder.resolve("before.csv"),
        """
        workload,contender,members_per_second,low,high,error,vs_yardstick,vs_scalar,vs_vector,\
        ns_per_step,bytes_per_member,warm_up_seconds,machine,jdk
        mackey-glass,vector,1e15,1e15,1e15,,,,,,,,an abacus,17
        mackey-glass,scalar,1e-9,1e-9,1e-9,,,,,,,,an abacus,17
        """);

    Run run = Run.in(folder, QUICK + " --compare before.csv");

    assertThat(run.status()).as(run.err()).isEqualTo(1);
    assertThat(run.lines().get(1)).startsWith("mackey-glass,vector").endsWith("slower");
    assertThat(run.lines().get(2)).startsWith("mackey-glass,scalar").endsWith("faster");
    assertThat(run.err()).contains("the earlier run was on an abacus");
  }

  @ParameterizedTest
  @CsvSource({
    "--workload headlin, headline",
    "--workload lorenz --seconds 0, must be positive",
    "--compare missing.csv, missing.csv"
  })
  void aSenselessRequestIsRefused(String flags, String message) {
    Run run = Run.in(folder, "bench " + flags);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
