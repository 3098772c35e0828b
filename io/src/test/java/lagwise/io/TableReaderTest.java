package lagwise.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.Syntax;
import lagwise.io.internal.text.TextLines;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableReaderTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b\n0.5,1234\n-2,4",
        "a,b\r\n0.5,1234\r\n-2,4\r\n",
        "a,b\r0.5,1234\r-2,4\r",
        "a;b\n0,5;1.234\n-2;4\n",
        "a\tb\n0,5\t1 234\n−2\t4\n",
        "  a   b\n 5D-1\t1234 \n-2  4\n",
        "\"a\", \"b\"\n\"0.5\",\"1,234\"\n-2,4\n",
        "a,b\n\"0,5\",1234\n-2,4\n",
        "sep=;\na;b\n0.5;1'234\n-2;4\n",
        "My results\na,b\n0.5,1234\n-2,4\n",
        "Results of May, 2020\n\na,b\n0.5,1234\n-2,4\n",
        "Title,,\n,,\na,b,\n0.5,1234,\n,,\n\n-2,4,\n",
        "My results\na b\n0.5 1234\n-2 4\n",
        "Exported on: Monday\nBy, a tool\n\na,b\n0.5,1234\n-2,4\n",
        "# it's \"odd\na,b\n0.5,1234\n# note\n-2,4\n",
        "# made today\n# a b\n5.0e-01 1.234e+03\n-2 4\n",
        "# a,b\n0.5,1234\n-2,4\n",
        "# a, b\n0.5 1234\n-2 4\n",
        ",a,b\n0,0.5,1234\n1,-2,4\n",
        "\"\",\"a\",\"b\"\n\"1\",0.5,1234\n\"2\",-2,4\n",
        "\"a\" \"b\"\n\"1\" 0.5 1234\n\"2\" -2 4\n",
        "a\tb\n1\t0.5\t1234\n2\t-2\t4\n",
        " A , B \n0.5 , 1234\n-2, 4\n"
      })
  void readsEveryFormAlike(String text) throws IOException {
    try (TableReader table = open(text)) {
      assertThat(table.matchColumns(List.of("b", "a"), "known")).containsExactly("a", "b");
      assertThat(numbers(table)).containsExactly(0.5, 1234.0, -2.0, 4.0);
      table.rewind();
      assertThat(numbers(table)).hasSize(4);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x\n0.5\n2\n",
        "x\n0,5\n2\n",
        "My values\nx\n0.5\n2\n",
        "# x\n0.5\n2\n",
        "x,\n0.5,\n2,\n",
        "\"x\"\n\"1\" 0.5\n\"2\" 2\n"
      })
  void readsASingleColumn(String text) throws IOException {
    try (TableReader table = open(text)) {
      assertThat(table.columns()).containsExactly("x");
      assertThat(numbers(table)).containsExactly(0.5, 2.0);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-32LE,true",
    "windows-1252,false"
  })
  void decodesText(String charset, boolean marked) throws IOException {
    String text = (marked ? Character.toString(0xFEFF) : "") + "é,µ\r\n1,2";
    TextFile file =
        TextFile.read(Files.write(folder.resolve("t"), text.getBytes(Charset.forName(charset))));
    assertThat(file.text()).isEqualTo("é,µ\n1,2\n");
    assertThat(file.warnings()).hasSize(charset.startsWith("windows") ? 1 : 0);
    assertThat(file.diagnostics()).allMatch(warning -> warning.code() == Code.GUESSED_ENCODING);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "a;b~1,234;2|TableOptions.withDecimal",
        "a;b~1.234;2|TableOptions.withDecimal",
        "a,b~\"1,234\",2|TableOptions.withDecimal",
        "a;b~0.5;1~0,5;1|line 3, column 1 (a)",
        "a,b~1,2~3,4,5~6,7|line 3: the row has 3 cells",
        "a,b~1,2~3~6,7|line 3: the row has 1 cell",
        "a,b~1,5,2|line 2",
        "a,b~x,y~1,2|line 2, column 1",
        "a,b~NA,NA~1,2|line 2, column 1",
        "a,b~1,2~#N/A,3|line 3, column 1",
        "a,b~1,2f|'2f' is not a number",
        "a,b~1,1e999|too large",
        "a,b~1,2~\"3,4~5,6|line 3: a quote opens",
        "1,2~3,4|no header",
        "~~|no rows",
        "a,,b~1,2,3|no name",
        "a b~1 2~3|line 3",
        "a,b~1,2,3~4,5,6|line 2",
        "a,b~1,2~x y,z~|line 3",
        "a b~1,5 2~3 4 5|line 3"
      })
  void refusesWhatItCannotReadForSure(String text, String message) {
    assertThatThrownBy(
            () -> {
              try (TableReader table = open(text.replace('~', '\n'))) {
                numbers(table);
              }
            })
        .isInstanceOf(InputFileException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aFlagOrALateRowSettlesAnAmbiguity() throws IOException {
    try (TableReader table = open("a;b\n" + "1,234;1\n".repeat(3000) + "0,5;1\n")) {
      assertThat(numbers(table)).startsWith(1.234);
    }
    Path file = Files.writeString(folder.resolve("f"), "a;d\n1,234;3/4/2020\n");
    TableOptions options =
        TableOptions.DETECT
            .withDelimiter(';')
            .withDecimal(TableOptions.Decimal.POINT)
            .withDates(TableOptions.DateOrder.MDY);
    try (TableReader table = TableReader.open(file, options)) {
      assertThat(table.next()).isTrue();
      assertThat(table.number(0)).isEqualTo(1234);
      assertThat(table.date(1)).isEqualTo(LocalDateTime.of(2020, 3, 4, 0, 0));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2020-03-14",
        "2020/3/14",
        "14/03/2020",
        "3/14/20",
        "14.3.2020",
        "14-Mar-20",
        "March 14th, 2020",
        "Sat, 14 Mar 2020",
        "20200314",
        "14MAR2020",
        "2020-03-14T00:00:00.000Z",
        "3/14/2020 12:00 AM"
      })
  void readsDates(String date) throws IOException {
    try (TableReader table = open("when;y\n" + date + ";NA\n")) {
      assertThat(table.holdsDates(0) && !table.holdsDates(1) && table.next()).isTrue();
      assertThat(table.date(0)).isEqualTo(LocalDateTime.of(2020, 3, 14, 0, 0));
      assertThat(table.numberOrNaN(1)).isNaN();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"3/4/2020,1\n5/4/2020,1", "20-03-14,1", "13/4/2020,1\n4/13/2020,1"})
  void refusesAmbiguousDates(String rows) throws IOException {
    try (TableReader table = open("d,y\n" + rows)) {
      assertThat(table.next()).isTrue();
      assertThatThrownBy(() -> table.date(0)).hasMessageContaining("TableOptions.withDates");
    }
  }

  @Test
  void turnsAWideTableLong() throws IOException {
    try (TableReader table = open("Place,1/12/20,1/13/20\n\"K, S\",1,2\nL,3,4\n")) {
      assertThat(table.columns()).containsExactly("Place", "date", "value");
      List<String> rows = new ArrayList<>();
      while (table.next()) {
        rows.add(table.text(0) + " " + table.date(1).toLocalDate() + " " + table.number(2));
      }
      assertThat(rows)
          .containsExactly(
              "K, S 2020-01-12 1.0", "K, S 2020-01-13 2.0", "L 2020-01-12 3.0", "L 2020-01-13 4.0");
    }
  }

  @Test
  void anExactNameWinsAndAMisspeltOneGetsASuggestion() throws IOException {
    try (TableReader table = open("i,I,btea\n1,2,3\n")) {
      assertThat(table.column("I")).isEqualTo(1);
      assertThatThrownBy(() -> table.matchColumns(List.of("I", "i", "beta"), "a parameter"))
          .hasMessageEndingWith("column 3: 'btea' is not a parameter; did you mean 'beta'?");
    }
  }

  @Test
  void warnsOfEveryRowThatItSkips() throws IOException {
    try (TableReader table = open("Title\na,b\n#1,2\n3,4\n")) {
      assertThat(numbers(table)).containsExactly(3.0, 4.0);
      assertThat(table.warnings()).hasSize(2).last().asString().contains("line 3");
      assertThat(table.diagnostics())
          .extracting(Diagnostic::code)
          .containsExactly(Code.SKIPPED_PREAMBLE, Code.SKIPPED_COMMENT);
      assertThat(table.diagnostics().get(1).values()).containsEntry("line", 3L);
    }
  }

  @Test
  void anErrorKeepsItsPositionAndItsRemediesApartFromTheFilesText() throws IOException {
    try (TableReader table = open("a;{TableOptions.withDecimal}\n1;1,234\n")) {
      table.next();

      assertThatThrownBy(() -> table.number(1))
          .isInstanceOfSatisfying(
              InputFileException.class,
              e -> {
                assertThat(e.message().values())
                    .containsEntry("line", 2L)
                    .containsEntry("column", 2);
                assertThat(e.message().remedies())
                    .containsExactly(
                        Setting.DECIMAL.to(TableOptions.Decimal.POINT),
                        Setting.DECIMAL.to(TableOptions.Decimal.COMMA));
                assertThat(e.message().render(Syntax.COMMAND_LINE))
                    .contains("({TableOptions.withDecimal})", "give --decimal point for the first");
              });
    }
  }

  @Test
  void statesItsLimits() {
    assertThatThrownBy(() -> open("x".repeat(TextLines.MAX_LENGTH + 1)))
        .hasMessageContaining("limit of 1000000");
    assertThatThrownBy(() -> open("x,".repeat(TableReader.MAX_COLUMNS + 1)))
        .hasMessageContaining("limit of 20000");
  }

  @ParameterizedTest
  @CsvSource({
    "covid19india_states_tg_ap,1112,Date,Confirmed",
    "covid19india_state_wise_daily_tg_ap,1644,Date,TG",
    "blowflies_pomp_four_sets,858,day,count",
    "influenza_england_1978_school,14,date,in_bed",
    "jhu_confirmed_global_sample,7848,date,value"
  })
  void readsEveryRowOfPublishedFiles(String name, int rows, String time, String value) {
    String outside = System.getenv("LAGWISE_OUTSIDE_DATA");
    assumeTrue(
        outside != null && Files.exists(Path.of(outside, name + ".csv")),
        "needs the file in LAGWISE_OUTSIDE_DATA");
    try (TableReader table = TableReader.open(Path.of(outside, name + ".csv"))) {
      int count = 0;
      int timeColumn = table.column(time);
      for (; table.next(); count++) {
        assertThat(table.number(table.column(value))).isFinite();
        if (!time.equals("day")) {
          assertThat(table.date(timeColumn).getYear()).isBetween(1978, 2022);
        }
      }
      assertThat(count).isEqualTo(rows);
      assertThat(table.warnings()).isEmpty();
    }
  }

  @Test
  @Timeout(60)
  @Tag("slow")
  void randomTextIsReadOrRefusedClearly() throws IOException {
    String[] pieces = {
      "a",
      "b",
      "a,b\n",
      "1,2\n",
      "1",
      "0.5",
      "1,234",
      ",",
      ",",
      ";",
      "\t",
      " ",
      "\n",
      "\n",
      "\r",
      "\"",
      "#",
      "NA",
      "e",
      "-",
      "é",
      "3/4/20",
      "2020-01-13",
      "|",
      "\f",
      "sep=;\n",
      "\u2003"
    };
    Random random = new Random(3);
    int read = 0;
    for (int trial = 0; trial < 3000; trial++) {
      StringBuilder text = new StringBuilder(trial % 2 == 0 ? "a,b\n1,2\n" : "");
      random.ints(random.nextInt(20), 0, pieces.length).forEach(i -> text.append(pieces[i]));
      try (TableReader table = open(text.toString())) {
        while (table.next()) {
          for (int column = 0; column < table.columns().size(); column++) {
            assertThat(
                    table.holdsDates(column)
                        ? table.date(column)
                        : (Object) table.numberOrNaN(column))
                .isNotNull();
          }
        }
        read++;
      } catch (InputFileException e) {
        assertThat(e.getMessage()).hasLineCount(1);
      } catch (RuntimeException e) {
        throw new AssertionError("for <" + text + ">", e);
      }
    }
    assertThat(read).isBetween(100, 2900);
  }

  private TableReader open(String text) throws IOException {
    return TableReader.open(Files.writeString(folder.resolve("t.csv"), text));
  }

  private static List<Double> numbers(TableReader table) {
    List<Double> numbers = new ArrayList<>();
    while (table.next()) {
      for (int column = 0; column < table.columns().size(); column++) {
        numbers.add(table.number(column));
      }
    }
    return numbers;
  }
}
