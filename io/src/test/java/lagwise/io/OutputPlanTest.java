package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputPlanTest {
  @TempDir Path folder;

  private final OutputPlan plan = new OutputPlan();
  private Path file;

  @BeforeEach
  void planToReplaceAFile() throws IOException {
    file = Files.writeString(folder.resolve("t.csv"), "old\n1\n");
    plan.add("the result", file);
  }

  @Test
  void everyReaderRefusesAnOutputWhateverElseTheOptionsSet() {
    TableOptions options =
        TableOptions.DETECT
            .withOpenListener(plan::checkInput)
            .withEncoding(UTF_8)
            .withDelimiter(',')
            .withDecimal(TableOptions.Decimal.POINT)
            .withDates(TableOptions.DateOrder.DMY);
    Path alias = folder.resolve(".").resolve("t.csv");
    String refusal = "the result would overwrite the input";

    assertThatThrownBy(() -> TextFile.read(alias, options)).hasMessageContaining(refusal);
    assertThatThrownBy(() -> TableReader.open(alias, options)).hasMessageContaining(refusal);
    assertThatThrownBy(() -> TableReader.openMatrix(alias, options, List.of()))
        .hasMessageContaining(refusal);
  }

  @Test
  void twoOutputsCannotBeOneFile() {
    assertThatThrownBy(() -> plan.add("the plot", file))
        .hasMessageContaining("the result and the plot are the same file");
  }

  @Test
  void onlyAPlannedFileWaitsForTheEndOfTheJob() {
    Path unplanned = folder.resolve("other.csv");

    plan.run(
        () -> {
          write(file);
          write(unplanned);
          assertThat(unplanned).hasContent("new");
          return assertThat(file).hasContent("old\n1\n");
        });

    assertThat(file).hasContent("new");
  }

  @Test
  void outsideAJobACommitTakesEffectAtOnce() {
    write(file);

    assertThat(file).hasContent("new");
  }

  @Test
  void anInterruptionDiscardsACompleteFileAndAnotherFailureKeepsIt() {
    failAfterWriting(new CancellationException());
    assertThat(file).hasContent("old\n1\n");
    assertThat(folder.toFile().list()).containsExactly("t.csv");

    failAfterWriting(new IllegalStateException());
    assertThat(file).hasContent("new");
  }

  private void failAfterWriting(RuntimeException failure) {
    assertThatThrownBy(
            () ->
                plan.run(
                    () -> {
                      write(file);
                      throw failure;
                    }))
        .isSameAs(failure);
  }

  private void write(Path target) {
    try (Output output = plan.open(target)) {
      output.write("new".getBytes(UTF_8));
      output.commit();
    }
  }
}
