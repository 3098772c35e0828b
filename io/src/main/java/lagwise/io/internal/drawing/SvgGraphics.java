package lagwise.io.internal.drawing;

import static lagwise.io.internal.drawing.SvgPath.number;

import java.awt.BasicStroke;
import java.awt.Graphics;
import java.awt.Image;
import java.awt.Shape;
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
  private final StringBuilder svg;

  public SvgGraphics(StringBuilder svg) {
    this.svg = svg;
  }

  private SvgGraphics(SvgGraphics parent) {
    super(parent);
    svg = parent.svg;
  }

  @Override
  public Graphics create() {
    return new SvgGraphics(this);
  }

  @Override
  public void fill(Shape shape) {
    path(shape, paint("fill"));
  }

  @Override
  public void draw(Shape shape) {
    BasicStroke stroke = (BasicStroke) getStroke();
    String style =
        " fill=\"none\""
            + paint("stroke")
            + " stroke-width=\""
            + number(stroke.getLineWidth())
            + '"';
    if (stroke.getDashArray() != null) {
      StringJoiner dashes = new StringJoiner(" ", " stroke-dasharray=\"", "\"");
      for (float dash : stroke.getDashArray()) {
        dashes.add(number(dash));
      }
      style += dashes;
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
          .append(paint("fill") + ">" + Markup.escape(text) + "</text>\n");
    }
  }

  @Override
  public boolean drawImage(Image image, int x, int y, int width, int height, ImageObserver unused) {
    Rectangle2D box =
        getTransform()
            .createTransformedShape(new Rectangle2D.Double(x, y, width, height))
            .getBounds2D();
    // These are the spellings of SVG 1.1, which browsers take too. Batik refuses those of SVG 2.
    svg.append(
            "<image"
                + bounds(box)
                + " preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\""
                + " xmlns:xlink=\"http://www.w3.org/1999/xlink\" xlink:href=\"data:image/png;base64,")
        .append(Base64.getEncoder().encodeToString(Png.of((BufferedImage) image)))
        .append("\"/>\n");
    return true;
  }

  private void path(Shape shape, String style) {
    Shape transformed = getTransform().createTransformedShape(shape);
    String data = SvgPath.of(transformed.getPathIterator(null));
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
              .mapToObj(SvgPath::number)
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
}
