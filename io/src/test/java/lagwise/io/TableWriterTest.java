package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableWriterTest {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final Output output = Output.of(bytes, "test");

  @Test
  void textStaysText() {
    TableWriter table = TableWriter.csv(output, List.of("β", "a,b", "=c"));
    table.row("say \"hi\"", "two\nlines", "@SUM(A1)");
    table.row(-1.0, null, " +1");
    table.finish();
    assertThat(bytes.toString(UTF_8))
        .isEqualTo("β,\"a,b\",'=c\n\"say \"\"hi\"\"\",\"two\nlines\",'@SUM(A1)\n-1,,\"' +1\"\n");
  }

  @Test
  void buffersAreWrittenInTheOrderGivenAndCanBeReused() {
    TableWriter table = TableWriter.csv(output, List.of("x"));
    RowBuffer first = table.newBuffer();
    RowBuffer second = table.newBuffer();
    second.empty().endRow();
    first.integer(1).endRow();
    table.write(first);
    table.write(second);
    first.number(2.5).endRow();
    table.write(first);
    table.finish();
    assertThat(bytes.toString(UTF_8)).isEqualTo("x\n1\n\"\"\n2.5\n");
    assertThatThrownBy(() -> table.row(1, 2)).hasMessageContaining("2 cells for 1");
  }

  @Test
  void alignsNumbersRightAndTextLeft() {
    TableWriter table = TableWriter.aligned(output, List.of("name", "x"));
    table.row("a\tb", 0.25);
    table.row("longer", 7);
    table.finish();
    assertThat(bytes.toString(UTF_8)).isEqualTo("name       x\na b     0.25\nlonger     7\n");
  }

  @Test
  void whatIsWrittenReadsBackToTheSameBits(@TempDir Path folder) {
    double[] values =
        new Random(2)
            .longs(20_000)
            .mapToDouble(Double::longBitsToDouble)
            .filter(Double::isFinite)
            .toArray();
    try (Output file = Output.file(folder.resolve("t.csv"))) {
      TableWriter table = TableWriter.csv(file, List.of("x", "label"));
      for (double value : values) {
        table.number(value).text("a, \"β\"").endRow();
      }
      table.finish();
    }
    try (TableReader table = TableReader.open(folder.resolve("t.csv"))) {
      for (double value : values) {
        assertThat(table.next()).isTrue();
        assertThat(table.number(0)).isEqualTo(value);
        assertThat(table.text(1)).isEqualTo("a, \"β\"");
      }
      assertThat(table.next()).isFalse();
    }
  }
}
