package lagwise.io.chart;

import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.util.Collection;

/** Measures and shortens labels. */
final class Text {
  private static final FontRenderContext CONTEXT = new FontRenderContext(null, true, true);

  private Text() {}

  static float width(String text, Font font) {
    return (float) font.getStringBounds(text, CONTEXT).getWidth();
  }

  static double widest(Collection<String> labels, double limit) {
    return Math.min(
        limit, labels.stream().mapToDouble(label -> width(label, Axes.FONT)).max().orElse(0));
  }

  static String shorten(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length - 1) + "…";
  }

  static String fit(String text, Font font, double room) {
    String shown = shorten(text, 200);
    while (shown.length() > 1 && width(shown, font) > room + 0.5) {
      shown = shorten(text, shown.length() - 1);
    }
    return shown;
  }
}
