package lagwise.jmh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collection;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.CommandLineOptions;

/** Runs each harness once, to see that it works. Nothing here is timed. */
@Tag("slow")
class HarnessesTest {
  private static final String ONCE = "-f 0 -wi 0 -i 1 -r 1ms -foe true -v SILENT -p members=32";

  static {
    // The tests of two JDKs may run side by side.
    System.setProperty("jmh.ignoreLock", "true");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-p model=headline",
        "-p model=logistic,age-groups -p vector=false",
        "-p model=mackey-glass -p vector=false -p method=rk4 -p threads=2"
      })
  void everyHarnessChecksItsAnswerAndRuns(String choice) throws Exception {
    Collection<RunResult> results =
        new Runner(new CommandLineOptions((ONCE + " " + choice).split(" "))).run();

    assertThat(results.stream().map(result -> result.getPrimaryResult().getLabel()).distinct())
        .containsExactlyInAnyOrder("solve", "ensemble");
  }

  @Test
  void aWrongAnswerStopsAHarness() {
    Harness harness = new SolveHarness();
    double[] values = harness.workload().values(1);
    values[7] += 0.01;

    assertThatThrownBy(() -> harness.check(harness.workload(), values))
        .hasMessageContaining("wrong by");
  }

  @Test
  void theComparisonPrintsTheRatioAndBothErrors() throws Exception {
    assertThat(Harnesses.compareWithC(1, ONCE.split(" ", -1)))
        .contains("ratio")
        .containsPattern("error: lagwise \\S+e-07, yardstick (3.19e-07|NaN)");
  }
}
