package lagwise.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lagwise.io.OutputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InvalidRowsTest {
  @Test
  void theAdviceLeavesThemOut() {
    var cold = new WorkPrecision.Point(SolverSettings.defaults(), 1e-9, Double.NaN, Double.NaN);
    var warm = new WorkPrecision.Point(SolverSettings.defaults(), 1e-5, 100, 2);
    WorkPrecision study = new WorkPrecision(List.of(cold, warm), List.of(), List.of());

    assertThat(study.fastest(1e-3)).contains(warm);
    assertThat(study.fastest(1e-8)).isEmpty();
  }

  @Test
  void aComparisonLeavesThemOut() {
    Timing warm = new Timing("w", "c", 100, 100, 100, 0, 1, 1, 1, 1, 0, 0);
    Timing cold = Timing.notValid("w", "c", 0);

    assertThat(BenchmarkRun.onThisMachine(List.of(warm)).compare(warm, BenchmarkRun.DEFAULT_MARGIN))
        .isPresent();
    assertThat(BenchmarkRun.onThisMachine(List.of(warm)).compare(cold, BenchmarkRun.DEFAULT_MARGIN))
        .isEmpty();
    assertThat(BenchmarkRun.onThisMachine(List.of(cold)).compare(warm, BenchmarkRun.DEFAULT_MARGIN))
        .isEmpty();
  }

  /** A member takes 100 steps. Without the column, allocation is all there is to judge by. */
  @ParameterizedTest
  @CsvSource({
    "1000, 200, '', true",
    "1000, 200000, '', false",
    "1000, 200000, yes, true",
    "'', '', no, false"
  })
  void aSavedRunKnowsThem(
      String rate, String bytes, String validCell, boolean valid, @TempDir Path folder)
      throws IOException {
    String header = String.join(",", BenchmarkRun.COLUMNS);
    String row = "w,c," + rate + ",,,,,,,10000," + bytes + ",,m,17";
    Path file =
        Files.write(
            folder.resolve("run.csv"),
            validCell.isEmpty()
                ? List.of(header, row)
                : List.of(header + ",valid", row + "," + validCell));

    assertThat(BenchmarkRun.read(file).timings()).extracting(Timing::valid).containsExactly(valid);
  }

  @Test
  void theLegendNamesOnlyTheMethodsThatAreDrawn() {
    SolverSettings drawn = SolverSettings.defaults();
    var cold =
        new WorkPrecision.Point(drawn.withMethod(Method.DOP853), 1e-9, Double.NaN, Double.NaN);
    var warm = new WorkPrecision.Point(drawn, 1e-5, 100, 2);
    var other = new WorkPrecision.Point(drawn.withMethod(Method.BS3), 1e-4, 50, 2);
    String svg;
    try {
      svg = new WorkPrecision(List.of(cold, warm, other), List.of(), List.of()).figure("m").svg();
    } catch (OutputException e) {
      assumeTrue(e.kind() != OutputException.Kind.NO_FONTS, e.getMessage());
      throw e;
    }

    assertThat(svg).contains(">dp5<", ">bs3<").doesNotContain("dop853", "rk4", "heun", "stiff");
  }
}
