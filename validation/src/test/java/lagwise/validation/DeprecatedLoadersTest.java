package lagwise.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that were written for the loaders in this package must keep working. */
@SuppressWarnings("deprecation")
class DeprecatedLoadersTest {
  @TempDir Path folder;

  @Test
  void loadsAModelAndItsMembers() throws IOException {
    Path file = Files.writeString(folder.resolve("m.dde"), "param a = 1, idle = 2; y' = a");
    List<String> warnings = new ArrayList<>();
    Model model = ModelFiles.load("m.dde", folder, TableOptions.DETECT, warnings::add);
    assertThat(warnings).singleElement().asString().contains("'idle'");
    assertThat(ModelFiles.load(file).parameters()).containsExactly("a", "idle");

    Path table = Files.writeString(folder.resolve("rows.csv"), "id,a\nfirst,3\n");
    try (ParameterFile rows = ParameterFile.open(table, TableOptions.DETECT, model)) {
      double[] values = new double[1];
      assertThat(rows.open().next(values)).isTrue();
      assertThat(values).containsExactly(3);
      assertThat(rows.names()).containsExactly("a");
      assertThat(rows.carried()).containsExactly("id");
    }
  }

  @Test
  void readsObservations() throws IOException {
    String table = "day,town,v\n43904,A,1\n43905,A,2\n43905,A,3\n43905,B,4\n";
    DataFile.Data data =
        DataFile.of(Files.writeString(folder.resolve("d.csv"), table), "day")
            .options(TableOptions.DETECT)
            .observe("y", "v")
            .where("town=A")
            .replicates()
            .origin(LocalDateTime.of(2020, 3, 1, 0, 0))
            .between(LocalDate.of(2020, 3, 15), LocalDate.MAX)
            .read();
    assertThat(data.series().get(0).times()).containsExactly(14, 14);
    assertThat(data.warnings()).singleElement().asString().contains("serial dates");
  }
}
