package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In a spreadsheet, 1 January 2000 is day 36526, and so 14 March 2020 is day 43904. */
class SerialDatesTest {
  private static final LocalDateTime MARCH = LocalDateTime.of(2020, 3, 1, 0, 0);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "2020-03-01T00:00, 43904, 13, read as spreadsheet serial dates (43904 is 2020-03-14)",
    "2020-03-01T06:00, 43904.75, 13.5, 2020-03-14T18:00",
    "2020-03-20T00:00, 43904, -6, read as spreadsheet",
    "2000-01-01T00:00, 36526, 0, read as spreadsheet",
    "1918-09-01T00:00, 6820, 1, 1918-09-02",
    "1990-01-01T00:00, 43904, 43904, read as plain numbers",
    ", 43904, 43904, look like spreadsheet serial dates",
    "2020-03-01T00:00, 13, 13,",
    "2020-03-01T00:00, 3650, 3650,",
    "1970-01-01T00:00, 18335, 18335,",
    "1900-01-01T00:00, 2, 2,",
    ", 2020, 2020,"
  })
  void numbersNearTheOriginAreDates(
      @Nullable LocalDateTime origin, double cell, double time, @Nullable String warning)
      throws IOException {
    DataFile request = data("day,v\n" + cell + ",1\n" + (cell + 2) + ",2\n");
    DataFile.Data data = (origin == null ? request : request.origin(origin)).read();
    assertThat(data.series().get(0).times()).containsExactly(time, time + 2);
    if (warning == null) {
      assertThat(data.warnings()).isEmpty();
    } else {
      assertThat(data.warnings()).singleElement().asString().contains(warning);
    }
  }

  @Test
  void rowsArePickedByDateOrBySerialNumberAndOthersDoNotCount() throws IOException {
    DataFile request =
        data("day,town,v\nall,sum,9\n43904,A,1\n43905,A,2\n43906,A,3\n")
            .where("town=A")
            .origin(MARCH);
    for (DataFile part :
        List.of(
            request.between(43905, Double.POSITIVE_INFINITY),
            request.between(LocalDate.of(2020, 3, 15), LocalDate.MAX))) {
      assertThat(part.read().series().get(0).times()).containsExactly(14, 15);
    }
  }

  @Test
  void anInputTableCountsFromTheOriginToo() throws IOException {
    Files.writeString(folder.resolve("u.csv"), "day,u\n43891,0\n43901,10\n");
    Files.writeString(folder.resolve("m.dde"), "input u = linear(\"u.csv\", day, u); y' = u");
    List<String> warnings = new ArrayList<>();
    Model model =
        ModelFiles.load(
            "m.dde", folder, TableOptions.DETECT, MARCH, warning -> warnings.add(warning.text()));
    assertThat(model.solve(Times.at(0, 10, 10), SolverSettings.defaults()).column("y")[0])
        .isCloseTo(50, within(1e-6));
    assertThat(warnings).singleElement().asString().contains("u.csv", "43891 is 2020-03-01");
  }

  private DataFile data(String text) throws IOException {
    return DataFile.of(Files.writeString(folder.resolve("d.csv"), text), "day").observe("y", "v");
  }
}
