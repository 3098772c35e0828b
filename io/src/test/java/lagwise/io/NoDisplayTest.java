package lagwise.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Draws in a JVM of its own, which has no display and lacks the launcher's flags. */
@Tag("slow")
@EnabledOnOs(OS.LINUX)
class NoDisplayTest {
  @Test
  void everyFormatIsDrawnAndNoPropertyIsSet() throws Exception {
    List<String> lines = draw();

    assumeFalse(lines.get(0).contains("finds no fonts"));
    assertThat(lines).containsExactly("drawn", "drawn", "drawn", "headless=null");
  }

  @Test
  void ifAwtWantsADisplayTheErrorNamesTheRemedy() throws Exception {
    List<String> lines = draw("-Djava.awt.headless=false");

    assertThat(lines.subList(0, 3))
        .allMatch(line -> line.equals("drawn") || line.endsWith("-Djava.awt.headless=true"));
    assertThat(lines.get(3)).isEqualTo("headless=false");
  }

  private static List<String> draw(String... flags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Drawer.class.getName()));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().keySet().removeAll(List.of("DISPLAY", "WAYLAND_DISPLAY"));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output.lines().toList();
  }

  static final class Drawer {
    private Drawer() {}

    public static void main(String[] args) {
      double[] x = {0, 1};
      Figure figure =
          Figure.of(Chart.builder("x", "y").heatMap("z", x, x, new double[][] {x, x}).build());
      for (Supplier<?> format : List.<Supplier<?>>of(figure::svg, figure::pdf, figure::png)) {
        try {
          var unused = format.get();
          System.out.println("drawn");
        } catch (OutputException e) {
          System.out.println(e.getMessage());
        }
      }
      System.out.println("headless=" + System.getProperty("java.awt.headless"));
    }
  }
}
