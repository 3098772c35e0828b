package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be tested of {@code reproduce} without computing a whole report. */
class ReproduceQuickTest {
  @Test
  void badInputIsRefusedBeforeAnythingIsWritten(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("other.csv"), "Date,Region,Confirmed\n2020-04-01,x,1\n");
    Map.of(
            "reproduce hutchinson -o out", "choose from seiqrd",
            "reproduce seiqr", "--output",
            "reproduce seiqr -o -", "a folder",
            "reproduce seiqr -o other.csv", "a file has that name",
            "reproduce seiqr -o out --data other.csv", "use no data",
            "reproduce -o out --data absent.csv", "absent.csv",
            "reproduce -o out --data other.csv", "no column")
        .forEach(
            (line, cause) -> {
              Run run = Run.in(folder, line);
              assertThat(run.status()).as(line).isEqualTo(2);
              assertThat(run.err()).contains(cause);
            });
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
