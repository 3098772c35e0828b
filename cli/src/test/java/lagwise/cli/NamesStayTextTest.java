package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

/** Follows text from a user's model into what the commands write. */
class NamesStayTextTest {
  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    Files.writeString(
        folder.resolve("a&b.dde"),
        """
        # </text><script>&"
        param r = 1  # </text><script>&"
        y' = -r*y    # ]]><script>&"
        init y = 1
        when min(y, 1) <0.5: r = 2
        time 0..1
        """);
  }

  @Test
  void inPlots() throws Exception {
    Run run = Run.in(folder, "solve 'a&b.dde' --plot-y y --plot-y 'r<y' --plot plot.svg");
    assumeFalse(run.err().contains("fonts"), "the system has no fonts");
    assertThat(run.status()).as(run.err()).isZero();
    Document plot =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("plot.svg").toFile());
    assertThat(plot.getElementsByTagName("script").getLength()).isZero();
    assertThat(plot.getDocumentElement().getTextContent()).contains("a&b.dde");
  }

  @Test
  void inTables() {
    assertThat(Run.in(folder, "solve 'a&b.dde' --events events.csv").status()).isZero();
    assertThat(folder.resolve("events.csv")).content().endsWith(",\"when min(y, 1) <0.5\"\n");
  }
}
