package lagwise.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.StringReader;
import java.util.List;
import javax.imageio.ImageIO;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import org.apache.batik.transcoder.TranscoderInput;
import org.apache.batik.transcoder.TranscoderOutput;
import org.apache.batik.transcoder.image.PNGTranscoder;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdfparser.PDFParser;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Has other programs draw the SVG and PDF files, and looks at their pixels. */
class VectorFormatsTest {
  private static final double[] X = {0, 1, 2};
  private static final double[] Y = {1, 3, 2};

  enum Renderer {
    BATIK,
    PDFBOX;

    BufferedImage draw(Figure figure, int width) throws Exception {
      if (this == PDFBOX) {
        boolean repair = false;
        try (PDDocument pdf =
            new PDFParser(new RandomAccessReadBuffer(figure.pdf())).parse(repair)) {
          assertThat(pdf.getNumberOfPages()).isEqualTo(1);
          return new PDFRenderer(pdf)
              .renderImage(0, width / pdf.getPage(0).getMediaBox().getWidth());
        }
      }
      PNGTranscoder batik = new PNGTranscoder();
      batik.addTranscodingHint(PNGTranscoder.KEY_WIDTH, (float) width);
      ByteArrayOutputStream png = new ByteArrayOutputStream();
      batik.transcode(
          new TranscoderInput(new StringReader(figure.svg())), new TranscoderOutput(png));
      return ImageIO.read(new ByteArrayInputStream(png.toByteArray()));
    }
  }

  @BeforeAll
  static void needsFonts() {
    FigureTest.needsFonts();
  }

  /** The colours are the two ends of viridis. */
  @ParameterizedTest
  @EnumSource
  void aHeatMapHasItsHighestValueAtTheRightCorner(Renderer renderer) throws Exception {
    double[] two = {0, 1};
    Chart map =
        Chart.builder("x", "y").heatMap("z", two, two, new double[][] {{0, 0}, {0, 1}}).build();
    BufferedImage image = renderer.draw(Figure.of(map), 600);
    int right = image.getWidth() * 2 / 3;
    assertThat(image.getRGB(right, image.getHeight() / 4)).isEqualTo(0xFFFDE725);
    assertThat(image.getRGB(right, image.getHeight() * 2 / 3)).isEqualTo(0xFF440154);
    assertThat(image.getRGB(image.getWidth() / 4, image.getHeight() / 4)).isEqualTo(0xFF440154);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("slow")
  void everyKindLooksAsInThePng(Renderer renderer) throws Exception {
    Figure figure =
        Figure.grid(
            2,
            List.of(
                Chart.builder("time", "<cells> & β")
                    .title("a (b) \\")
                    .line("l", X, Y)
                    .points("p", Y, X)
                    .band("b", X, X, Y)
                    .verticalLine("v", 1)
                    .build(),
                Chart.builder("x", "y").logY().thinLine(X, Y).dashedLine("d", Y, Y).build(),
                Chart.builder("x", "y").histogram("h", new double[] {0, 1, 2, 3}, Y).build(),
                Chart.builder("x", "y").heatMap("z", X, X, new double[][] {X, Y, X}).build(),
                Chart.barBuilder("x", List.of("a", "b", "c")).bars("s", Y, X, Y).build()));
    BufferedImage png = ImageIO.read(new ByteArrayInputStream(figure.png()));
    BufferedImage drawn = renderer.draw(figure, png.getWidth());
    int block = png.getWidth() / 20;
    double worst = 0;
    for (int y = 0; y + block < png.getHeight(); y += block) {
      for (int x = 0; x + block < png.getWidth(); x += block) {
        worst = Math.max(worst, Math.abs(grey(png, x, y, block) - grey(drawn, x, y, block)));
      }
    }
    // Renderers smooth edges and letters differently.
    assertThat(worst).isLessThan(0.05);
  }

  private static double grey(BufferedImage image, int x, int y, int side) {
    double sum = 0;
    for (int rgb : image.getRGB(x, y, side, side, null, 0, side)) {
      Color colour = new Color(rgb);
      sum += colour.getRed() + colour.getGreen() + colour.getBlue();
    }
    return sum / (3 * 255.0 * side * side);
  }
}
