package lagwise.cli;

import static lagwise.cli.ManualPage.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.solver.Status;
import org.junit.jupiter.api.Test;

/** Holds the manual's page of warnings and statuses to the program. */
class WarningsPageTest {
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  @Test
  void everyStatusIsListed() throws IOException {
    Stream<String> labels = Arrays.stream(Status.values()).map(Status::label);
    assertThat(firstColumn("Status"))
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(labels, Stream.of("twin-failed")).toList());
  }

  @Test
  void everyCodeIsListedOnce() throws IOException {
    assertThat(firstColumn("Code"))
        .containsExactlyInAnyOrderElementsOf(Arrays.stream(Code.values()).map(Code::id).toList());
  }

  /** Returns what stands in backticks in the first column of the tables with this heading. */
  private static List<String> firstColumn(String heading) throws IOException {
    return Arrays.stream(Files.readString(ROOT.resolve("docs/warnings.md")).split("\n\n"))
        .filter(paragraph -> paragraph.startsWith("| " + heading + " |"))
        .flatMap(String::lines)
        .flatMap(row -> CODE.matcher(row.split("\\|", -1)[1]).results())
        .map(code -> code.group(1))
        .toList();
  }
}
