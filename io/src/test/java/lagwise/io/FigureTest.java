package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import lagwise.io.OutputException.Kind;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FigureTest {
  private static final double[] X = {0, 1, 2};
  private static final String HOSTILE = "<script>&\"\1";

  @BeforeAll
  static void needsFonts() {
    try {
      assertThat(Figure.of(Chart.builder("x", "y").build()).svg()).startsWith("<svg");
    } catch (OutputException e) {
      assumeTrue(e.kind() != Kind.NO_FONTS, e.getMessage());
      throw e;
    }
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void everyKindIsWellFormedWhateverTheValues() throws Exception {
    double[][] cases = {
      {1, 2, 3},
      {0, 0, 0},
      {Double.NaN, Double.POSITIVE_INFINITY, -1},
      {1e-280, 1, 1e299},
      {1, 1 + 1e-15, 1},
      {1e9, 1e9 + 2, 1e9 + 5},
      {-1e-200, 0, 1e-200}
    };
    for (double[] y : cases) {
      List<Chart> charts =
          List.of(
              Chart.builder(HOSTILE, "y")
                  .title(HOSTILE)
                  .line(HOSTILE, X, y)
                  .points("p", y, X)
                  .band("b", X, X, y)
                  .verticalLine("v", y[0])
                  .build(),
              Chart.builder("x", "y").logY().thinLine(X, y).dashedLine("d", X, y).build(),
              Chart.builder("x", "y").histogram("h", new double[] {0, 1, 2, 3}, y).build(),
              Chart.builder("x", "y").heatMap("z", X, new double[] {1}, new double[][] {y}).build(),
              Chart.barBuilder("x", List.of("a", HOSTILE, "c")).bars("s", y, X, y).build());
      String svg = Figure.grid(2, charts).svg();
      var document =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(new ByteArrayInputStream(svg.getBytes(UTF_8)));
      assertThat(document.getElementsByTagName("script").getLength()).isZero();
      assertThat(document.getDocumentElement().getTextContent()).contains("<script>&\"");
    }
  }

  @Test
  void aHeatMapHasItsHighestValueAtTheRightCorner() throws IOException {
    double[] two = {0, 1};
    Figure figure =
        Figure.of(
            Chart.builder("x", "y")
                .heatMap("z", two, two, new double[][] {{0, 0}, {0, 1}})
                .build());
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(figure.png()));
    int right = image.getWidth() * 2 / 3;
    assertThat(image.getRGB(right, image.getHeight() / 4)).isEqualTo(0xFFFDE725);
    assertThat(image.getRGB(right, image.getHeight() * 2 / 3)).isEqualTo(0xFF440154);
    assertThat(image.getRGB(image.getWidth() / 4, image.getHeight() / 4)).isEqualTo(0xFF440154);
  }

  @ParameterizedTest
  @ValueSource(ints = {340, 420, 800})
  void aDateAxisHasThreeLabelsOrMore(int width) {
    for (double days : new double[] {0.5, 3, 10, 45, 100, 130, 200, 500, 1500}) {
      for (int start = 0; start < 365; start += 47) {
        LocalDateTime origin = LocalDateTime.of(2024, 1, 1, 0, 0).plusDays(start);
        Chart chart =
            Chart.builder("t", "y").line("", new double[] {0, days}, new double[] {0, 1}).build();
        String svg = Figure.of(chart).withDates("t", origin).withSize(width, 300).svg();
        assertThat(
                Pattern.compile(">[^<]*(202\\d|\\d:\\d|[A-Z][a-z]{2})[^<]*</text>")
                    .matcher(svg)
                    .results()
                    .count())
            .as("%s days from %s", days, origin)
            .isGreaterThanOrEqualTo(3);
      }
    }
  }

  @Test
  void aLongSeriesMakesASmallSvg() {
    double[] x = new Random(4).doubles(200_000).sorted().toArray();
    assertThat(Figure.of(Chart.builder("x", "y").line("", x, x).build()).svg())
        .hasSizeLessThan(40_000);
  }
}
