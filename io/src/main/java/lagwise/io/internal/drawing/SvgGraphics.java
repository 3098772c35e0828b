package lagwise.io.internal.drawing;

import static lagwise.io.internal.drawing.SvgPath.number;

import java.awt.BasicStroke;
import java.awt.Color;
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
import lagwise.io.internal.Markup;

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
      String place = number(at.getX()) + " " + number(at.getY());
      boolean isRotated = getTransform().getShearY() != 0;
      // The length is fixed because the viewer's font may be wider than the one measured here.
      svg.append(
          "<text x=\""
              + number(at.getX())
              + "\" y=\""
              + number(at.getY())
              + (isRotated ? "\" transform=\"rotate(-90 " + place + ")" : "")
              + "\" font-size=\""
              + getFont().getSize()
              + (getFont().isBold() ? "\" font-weight=\"bold" : "")
              + "\" textLength=\""
              + number(Text.width(text, getFont()))
              + "\" lengthAdjust=\"spacingAndGlyphs\""
              + paint("fill")
              + ">"
              + Markup.escape(text)
              + "</text>\n");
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
                + place(box)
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
      element =
          "<svg"
              + place(clip)
              + " viewBox=\""
              + number(clip.getX())
              + " "
              + number(clip.getY())
              + " "
              + number(clip.getWidth())
              + " "
              + number(clip.getHeight())
              + "\">"
              + element
              + "</svg>";
    }
    svg.append(element).append('\n');
  }

  private static String place(Rectangle2D box) {
    return " x=\""
        + number(box.getX())
        + "\" y=\""
        + number(box.getY())
        + "\" width=\""
        + number(box.getWidth())
        + "\" height=\""
        + number(box.getHeight())
        + '"';
  }

  private String paint(String attribute) {
    Color colour = getColor();
    return " "
        + attribute
        + "=\"#"
        + HexFormat.of().toHexDigits(colour.getRGB()).substring(2)
        + '"'
        + (colour.getAlpha() == 255 ? "" : " opacity=\"" + number(colour.getAlpha() / 255.0) + '"');
  }
}
