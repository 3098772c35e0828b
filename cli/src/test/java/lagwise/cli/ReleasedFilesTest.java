package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Timing;
import lagwise.io.Output;
import lagwise.io.TableReader;
import lagwise.validation.Baseline;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as each release wrote them. Never edit or record them again: users have such files too. */
class ReleasedFilesTest {
  private static final Path ROOT = Path.of(System.getProperty("lagwise.root"));
  private static final Path KEPT = ROOT.resolve("cli/src/test/resources/released");
  private static final Path FIRST = KEPT.resolve("c89c08f");
  private static final Path SECOND = KEPT.resolve("1c54bff");

  static List<Path> releases() throws IOException {
    return Files.readAllLines(ROOT.resolve(".ci/releases")).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> KEPT.resolve(line.substring(0, 7)))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theModelsStillMeetTheirBaselines(Path release) throws IOException {
    for (Path baseline : files(release, ".baseline")) {
      String name = baseline.getFileName().toString();
      String model = name.replace(".baseline", ".dde");

      Run run = Run.in(release, "baseline " + model + " --check " + name);

      assertThat(run.status()).as("%s%n%s%s", name, run.out(), run.err()).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theBaselinesAreReadWhole(Path release, @TempDir Path folder) throws IOException {
    for (Path baseline : files(release, ".baseline")) {
      Path copy = folder.resolve(baseline.getFileName());
      try (Output output = Output.file(copy)) {
        Baseline.read(baseline).write(output);
      }

      // The first line is the format's version, and a later format may add to the others.
      assertThat(Files.readString(copy))
          .containsSubsequence(Files.readAllLines(baseline).stream().skip(1).toList());
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theProblemsStillPass(Path release) throws IOException {
    for (Path problem : files(release, ".problem")) {
      Run run = Run.in(release, "validate " + problem.getFileName());

      assertThat(run.status()).as(run.out() + run.err()).isZero();
      assertThat(run.column("result")).contains("pass");
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theSavedBenchmarkIsReadWhole(Path release) {
    BenchmarkRun saved = BenchmarkRun.read(release.resolve("bench.csv"));
    List<List<Object>> rows = new ArrayList<>();
    try (TableReader table = TableReader.open(release.resolve("bench.csv"))) {
      while (table.next()) {
        List<Object> row = new ArrayList<>();
        for (int column = 0; column < 14; column++) {
          String cell = table.text(column);
          boolean isText = column < 2 || column >= 12;
          row.add(isText ? cell : cell.isEmpty() ? null : Double.valueOf(cell));
        }
        rows.add(row);
      }
    }

    assertThat(saved.timings().stream().map(saved::cells).toList()).isNotEmpty().isEqualTo(rows);
  }

  @Test
  void aColdRowOfTheFirstReleaseIsNotValid() {
    assertThat(BenchmarkRun.read(FIRST.resolve("bench-cold.csv")).timings())
        .extracting(Timing::valid)
        .containsExactly(false, true);
  }

  @Test
  void theSecondReleaseSaysWhichRowsAreValid() {
    assertThat(BenchmarkRun.read(SECOND.resolve("bench.csv")).timings())
        .extracting(Timing::valid)
        .containsExactly(true, true, true);
    assertThat(BenchmarkRun.read(SECOND.resolve("bench-cold.csv")).timings())
        .extracting(Timing::candidate, Timing::error, Timing::valid)
        .containsExactly(tuple("vector", 5.53e-5, false), tuple("scalar", 5.53e-5, false));
  }

  /** A check that passed over an element or a measure would still pass on the model itself. */
  @Test
  void everyColumnOfABaselineOfFormat2IsChecked(@TempDir Path folder) throws IOException {
    for (String file : List.of("towns.baseline", "contacts.csv", "visits.csv")) {
      Files.copy(SECOND.resolve(file), folder.resolve(file));
    }
    String model = Files.readString(SECOND.resolve("towns.dde"));
    Files.writeString(folder.resolve("towns.dde"), model.replace("tau = 2", "tau = 2.1"));

    Run run = Run.in(folder, "baseline towns.dde --check towns.baseline");

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.column("variable"))
        .contains("S[young]", "S[old]", "I[young]", "I[old]", "R[young]", "R[old]", "total")
        .contains("peak", "when_old", "first");
  }

  /** Three methods run on two paths each. */
  @Test
  void theProblemWithArraysIsReadWhole() {
    Run run = Run.in(SECOND, "validate chain.problem");

    assertThat(run.column("check")).hasSize(6).containsOnly("error");
    assertThat(run.numbers("high")).containsOnly(1e-7);
  }

  /** By the method of steps, y(5) = 19/120. The span and the output are the file's own. */
  @Test
  void theConvertedModelIsReadWhole() {
    Run run = Run.in(FIRST, "solve feedback.dde --every 5");

    assertThat(run.numbers("t")).containsExactly(0, 5);
    assertThat(run.numbers("twice")[1]).isCloseTo(19.0 / 60, within(1e-5));
  }

  /** Each method runs on two paths, and each order and slope once. */
  @Test
  void theProblemsAreReadWhole() {
    List<String> checks = Run.in(FIRST, "validate .").column("check");

    assertThat(checks).filteredOn("error"::equals).hasSize(2 * (2 + 4));
    assertThat(checks).filteredOn("order"::equals).hasSize(4);
    assertThat(checks).filteredOn("slope"::equals).hasSize(3);
  }

  private static List<Path> files(Path release, String ending) throws IOException {
    try (Stream<Path> all = Files.list(release)) {
      List<Path> found = all.filter(file -> file.toString().endsWith(ending)).sorted().toList();
      assertThat(found).as("the %s files of %s", ending, release).isNotEmpty();
      return found;
    }
  }
}
