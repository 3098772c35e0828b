package lagwise.io.internal.drawing;

import java.awt.BasicStroke;
import java.awt.Image;
import java.awt.Shape;
import java.awt.geom.PathIterator;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.awt.image.ImageObserver;
import java.util.Base64;
import java.util.HexFormat;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** Records what charts draw as SVG elements. It uses no ids, so many can share one HTML page. */
public final class SvgGraphics extends VectorGraphics {
  private final StringBuilder svg = new StringBuilder();

  /** Returns the {@code svg} element, given its size in pixels, and the pixels per unit. */
  public String element(String title, double width, double height, double zoom) {
    return """
        <svg xmlns="http://www.w3.org/2000/svg" role="img" width="%s" height="%s" \
        viewBox="0 0 %s %s" font-family="DejaVu Sans,Verdana,sans-serif" \
        stroke-linecap="round" stroke-linejoin="round">
        <title>%s</title>
        %s</svg>
        """
        .formatted(
            number(width),
            number(height),
            number(width / zoom),
            number(height / zoom),
            escape(title),
            svg);
  }

  @Override
  public void fill(Shape shape) {
    path(shape, paint("fill"));
  }

  @Override
  public void draw(Shape shape) {
    BasicStroke stroke = (BasicStroke) getStroke();
    String style = attribute("fill", "none") + paint("stroke");
    style += attribute("stroke-width", number(stroke.getLineWidth()));
    if (stroke.getDashArray() != null) {
      StringJoiner dashes = new StringJoiner(" ");
      for (float dash : stroke.getDashArray()) {
        dashes.add(number(dash));
      }
      style += attribute("stroke-dasharray", dashes);
    }
    path(shape, style);
  }

  @Override
  public void drawString(String text, float x, float y) {
    if (!text.isEmpty()) {
      Point2D at = getTransform().transform(new Point2D.Float(x, y), null);
      String left = number(at.getX());
      String baseline = number(at.getY());
      boolean isRotated = getTransform().getShearY() != 0;
      svg.append("<text" + attribute("x", left) + attribute("y", baseline))
          .append(
              isRotated ? attribute("transform", "rotate(-90 " + left + " " + baseline + ")") : "")
          .append(attribute("font-size", getFont().getSize()))
          .append(getFont().isBold() ? attribute("font-weight", "bold") : "")
          // The length is fixed because the viewer's font may be wider than the one measured here.
          .append(attribute("textLength", number(Text.width(text, getFont()))))
          .append(attribute("lengthAdjust", "spacingAndGlyphs"))
          .append(paint("fill") + ">" + escape(text) + "</text>\n");
    }
  }

  @Override
  public boolean drawImage(Image image, int x, int y, int width, int height, ImageObserver unused) {
    // These are the spellings of SVG 1.1, which browsers take too. Batik refuses those of SVG 2.
    svg.append("<image" + bounds(new Rectangle2D.Double(x, y, width, height)))
        .append(" preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\"")
        .append(attribute("xmlns:xlink", "http://www.w3.org/1999/xlink"))
        .append(" xlink:href=\"data:image/png;base64,")
        .append(Base64.getEncoder().encodeToString(Png.of((BufferedImage) image)))
        .append("\"/>\n");
    return true;
  }

  private void path(Shape shape, String style) {
    Shape transformed = getTransform().createTransformedShape(shape);
    String data = pathData(transformed.getPathIterator(null, 0.01));
    if (data.isEmpty() || getColor().getAlpha() == 0) {
      return;
    }
    String element = "<path d=\"" + data + '"' + style + "/>";
    Rectangle2D clip =
        getClip() == null ? null : getTransform().createTransformedShape(getClip()).getBounds2D();
    Rectangle2D bounds = transformed.getBounds2D();
    if (clip != null && !clip.createUnion(bounds).equals(clip)) {
      // A nested svg element clips to its own rectangle.
      String viewBox =
          DoubleStream.of(clip.getX(), clip.getY(), clip.getWidth(), clip.getHeight())
              .mapToObj(VectorGraphics::number)
              .collect(Collectors.joining(" "));
      element = "<svg" + bounds(clip) + attribute("viewBox", viewBox) + ">" + element + "</svg>";
    }
    svg.append(element).append('\n');
  }

  private static String bounds(Rectangle2D box) {
    return attribute("x", number(box.getX()))
        + attribute("y", number(box.getY()))
        + attribute("width", number(box.getWidth()))
        + attribute("height", number(box.getHeight()));
  }

  private String paint(String name) {
    int alpha = getColor().getAlpha();
    return attribute(name, "#" + HexFormat.of().toHexDigits(getColor().getRGB()).substring(2))
        + (alpha == 255 ? "" : attribute("opacity", number(alpha / 255.0)));
  }

  private static String attribute(String name, Object value) {
    return " " + name + "=\"" + value + '"';
  }

  /** Writes straight segments in relative steps, rounded to a tenth of a pixel. */
  private static String pathData(PathIterator segments) {
    StringBuilder data = new StringBuilder();
    double[] points = new double[6];
    long[] current = new long[2];
    long[] start = new long[2];
    for (int previous = -1; !segments.isDone(); segments.next()) {
      int type = segments.currentSegment(points);
      if (type != previous || type == PathIterator.SEG_MOVETO) {
        data.append("mlqcz".charAt(type));
      }
      previous = type;
      long[] next = start;
      if (type != PathIterator.SEG_CLOSE) {
        next = new long[] {Math.round(10 * points[0]), Math.round(10 * points[1])};
        appendTenths(data, next[0] - current[0]);
        appendTenths(data, next[1] - current[1]);
      }
      current = next;
      start = type == PathIterator.SEG_MOVETO ? current : start;
    }
    return data.toString();
  }

  private static void appendTenths(StringBuilder data, long tenths) {
    if (tenths < 0) {
      data.append('-');
    } else if (Character.isDigit(data.charAt(data.length() - 1))) {
      data.append(' ');
    }
    long size = Math.abs(tenths);
    if (size >= 10 || size == 0) {
      data.append(size / 10);
    }
    if (size % 10 != 0) {
      data.append('.').append(size % 10);
    }
  }

  /** Escapes text, and replaces the characters that XML forbids. */
  private static String escape(String text) {
    return Text.printable(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
