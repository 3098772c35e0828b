package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFileTest {
  @TempDir Path folder;

  @Test
  void repeatedTimesAreRefusedWithTheFilterThatSeparatesThem() throws IOException {
    DataFile request = data("t,v,town\n1,2,{withRtol}\n1,3,B\n");
    assertThatThrownBy(request::read)
        .isInstanceOfSatisfying(
            BadInputException.class,
            e ->
                assertThat(e.message().remedies())
                    .containsExactly(Setting.WHERE.to("town={withRtol}"), Setting.REPLICATES.to()));
  }

  @Test
  void aRowThatNearlyMatchesIsReportedWithItsLine() throws IOException {
    Diagnostic warning =
        data("t,v,town\n1,2,Ash\n2,3,Ash*\n").where("town=Ash").read().diagnostics().get(0);
    assertThat(warning.code()).isEqualTo(Code.NEAR_MATCH);
    assertThat(warning.values()).containsEntry("line", 3L).containsEntry("column", "town");
  }

  @Test
  void possibleSerialDatesAdviseAnOrigin() throws IOException {
    Diagnostic warning = data("t,v\n43904,1\n").read().diagnostics().get(0);
    assertThat(warning.code()).isEqualTo(Code.SERIAL_DATES);
    assertThat(warning.values()).containsEntry("date", "2020-03-14");
    assertThat(warning.remedies()).containsExactly(Setting.ORIGIN.to());
  }

  @Test
  void aSettingLeavesTheOriginalRequestUnchanged() throws IOException {
    DataFile all = data("t,v,town\n1,2,A\n2,3,B\n");
    assertThat(all.where("town=A").observe("z", "v").read().series()).hasSize(2);
    assertThat(all.read().series()).singleElement().matches(series -> series.times().length == 2);
  }

  private DataFile data(String text) throws IOException {
    return DataFile.of(Files.writeString(folder.resolve("d.csv"), text), "t").observe("y", "v");
  }
}
