package lagwise.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlotFlagsTest {
  /** y is cos(2 pi t), so that whole times see only its peaks. */
  private static final String WAVE =
      """
      param a = 1  # amplitude; in metres
      y' = v  # height
      v' = -4*pi^2*y
      init y = a, v = 0
      time 0..200  # seconds
      """;

  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    Files.writeString(folder.resolve("wave.dde"), WAVE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve wave.dde --until 1",
        "ensemble wave.dde --until 1 --vary a=1,2",
        "sensitivity wave.dde --by local --wrt a --at 1",
        "roots hutchinson --near y=1",
        "r0 seiqrd --vary p=0.1,0.2"
      })
  void commandsShareTheFlags(String command) throws IOException {
    String svg = svg(command + " --title 'A<B' --x-label across --y-label upward --size 900x500");
    assertThat(svg)
        .contains(
            ">A&lt;B</text>", ">across</text>", ">upward</text>", "width=\"900\" height=\"500\"");
    assertThat(Run.in(folder, command + " --log-y").err()).contains("need --plot FILE");
  }

  @Test
  void aLabelHasItsNameOnce() throws IOException {
    Files.writeString(
        folder.resolve("m.dde"),
        "index i = 1..2\nrpm' = 1 # speed (rpm)\nw[i]' = i # load (w)\nmass' = 1 # mass\ntime 0..1");
    assertThat(svg("solve m.dde --plot-y rpm")).contains(">speed (rpm)</text>");
    assertThat(svg("solve m.dde --plot-y 'w[2]'")).contains(">load (w[2])</text>");
    assertThat(svg("solve m.dde --plot-y mass")).contains(">mass</text>");
  }

  @Test
  void labelsComeFromCommentsAndOneLetterStaysUpright() throws IOException {
    assertThat(svg("solve wave.dde --until 1 --plot-y y"))
        .contains(">height (y)</text>", ">seconds</text>", "rotate(-90");
    assertThat(svg("solve wave.dde --until 1 --plot-y v"))
        .contains(">v</text>")
        .doesNotContain("rotate(");
  }

  @Test
  void aLogAxisHasPowersOfTen() throws IOException {
    assertThat(svg("solve wave.dde --until 1 --plot-y '10^(9*t)' --log-y")).contains(">10⁶</text>");
  }

  @Test
  void aTwoValuedInputHasJustTwoTicks() throws IOException {
    String svg = svg("ensemble wave.dde --until 1 --vary a=100,200 --measure 'm=final(y)/1000'");
    assertThat(svg).contains(">100</text>", ">200</text>", ">amplitude (a)</text>");
    assertThat(svg).doesNotContainPattern(">1[1-9]0</text>");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve wave.dde --until 4000", "ensemble wave.dde --vary a=1,1.1"})
  @Tag("slow")
  void aLongOscillationIsNotAliased(String command) throws IOException {
    draw(command + " --every 1 --plot-y y --size 300x200", "p.png");
    BufferedImage image = ImageIO.read(folder.resolve("p.png").toFile());
    for (int x = 120; x < 240; x++) {
      for (int y = 50; y < 100; y += 10) {
        int colour = image.getRGB(x, y);
        assertThat((colour & 255) - (colour >> 16 & 255))
            .as("blue at %d, %d", x, y)
            .isGreaterThan(40);
      }
    }
  }

  @Test
  void aPdfHasTheSizeInMillimetres() throws IOException {
    draw("solve wave.dde --until 1 --size 127x50.8mm", "p.pdf");
    assertThat(Files.readString(folder.resolve("p.pdf"), ISO_8859_1))
        .startsWith("%PDF-")
        .containsPattern("MediaBox ?\\[0 0 360(\\.0*)? 144(\\.0*)?]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--size 9x9", "--size big", "--size 10x10mm", "--plot-y y+"})
  void badInputIsRefusedBeforeTheRunInTheUsersWords(String flag) {
    Run run = Run.in(folder, "solve wave.dde --plot p.svg " + flag);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains(flag).doesNotContain("_");
  }

  private String svg(String command) throws IOException {
    draw(command, "p.svg");
    return Files.readString(folder.resolve("p.svg"));
  }

  private void draw(String command, String file) {
    Run run = Run.in(folder, command + " --plot " + file);
    assumeFalse(run.err().contains("fonts"), "the system has no fonts");
    assertThat(run.status()).as(run.err()).isZero();
  }
}
