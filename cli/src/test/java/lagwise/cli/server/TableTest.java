package lagwise.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.io.Output;
import lagwise.io.TableWriter;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableTest {
  @Property(tries = 100, seed = "1")
  void numbersKeepTheirBits(@ForAll @Size(max = 20) List<Long> bits) {
    double[] values = bits.stream().mapToDouble(Double::longBitsToDouble).toArray();
    Table.Column column = new Table.Column("x", "number", List.of());
    Table table = new Table(values.length, List.of(column, column), List.of(values, values));
    assertThat(ResultCsv.read(table.csv()).values().get(1)).isEqualTo(values);
  }

  @Property(tries = 200, seed = "1")
  void textComesBackAsItWasWritten(
      @ForAll @StringLength(min = 1, max = 6) @Chars({'a', ',', '"', '\n', '=', '-', ' ', 'β'})
          String text) {
    ByteArrayOutputStream csv = new ByteArrayOutputStream();
    TableWriter writer = TableWriter.csv(Output.of(csv, "csv"), List.of(text, "y"));
    writer.row(text, -0.5);
    writer.finish();
    Table table = ResultCsv.read(csv.toByteArray());
    assertThat(table.columns().get(0)).isEqualTo(new Table.Column(text, "text", List.of(text)));
    assertThat(table.values().get(1)).containsExactly(-0.5);
  }

  @ParameterizedTest
  @CsvSource({
    "t, 30, number, 30",
    "t, -Infinity, number, -Infinity",
    "t, '\"\"', number, NaN",
    "member, 7, integer, 7",
    "member, 0.5, number, 0.5",
    "id, 007, text, 0",
    "id, 2d, text, 0",
    "id, 12345678901234567, text, 0",
    "id, 1970-02-30, text, 0",
    "date, 1970-01-02T00:01, date, 86460"
  })
  void aColumnsTypeFollowsFromItsCells(String name, String cell, String type, double value) {
    Table table = ResultCsv.read((name + "\n" + cell + "\n").getBytes(UTF_8));
    assertThat(table.columns().get(0).type()).isEqualTo(type);
    assertThat(table.values().get(0)).isEqualTo(new double[] {value});
  }

  @Test
  void aFrameIsLittleEndianAndMayBeLongerThanAChunk() throws IOException {
    double[] values = IntStream.range(0, 0x5001).asDoubleStream().toArray();
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    new Frame("β", List.of(values, new double[] {-1})).write(sent);
    assertThat(sent.toByteArray()).startsWith(2, 0, 0, 0, 2, 0x50, 0, 0);
    Frame read = Frame.read(new DataInputStream(new ByteArrayInputStream(sent.toByteArray())));
    assertThat(read.json()).isEqualTo("β");
    assertThat(read.blocks().get(0)).startsWith(values).endsWith(-1).hasSize(0x5002);
  }
}
