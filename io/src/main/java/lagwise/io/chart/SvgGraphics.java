package lagwise.io.chart;

import static lagwise.io.chart.SvgPath.number;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.FontMetrics;
import java.awt.Graphics;
import java.awt.GraphicsConfiguration;
import java.awt.Image;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.awt.image.ImageObserver;
import java.awt.image.RenderedImage;
import java.awt.image.renderable.RenderableImage;
import java.util.Base64;
import java.util.HexFormat;
import java.util.StringJoiner;
import lagwise.io.internal.Markup;
import org.apache.xmlgraphics.java2d.AbstractGraphics2D;
import org.apache.xmlgraphics.java2d.GraphicContext;

/** Records what charts draw as SVG elements. It uses no ids, so many can share one HTML page. */
final class SvgGraphics extends AbstractGraphics2D {
  private final StringBuilder svg;

  SvgGraphics(StringBuilder svg) {
    super(false);
    this.svg = svg;
    gc = new GraphicContext();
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
  public void dispose() {}

  @Override
  public void fill(Shape shape) {
    path(shape, paint("fill"));
  }

  @Override
  public void draw(Shape shape) {
    BasicStroke pen = (BasicStroke) getStroke();
    String style =
        " fill=\"none\"" + paint("stroke") + " stroke-width=\"" + number(pen.getLineWidth()) + '"';
    if (pen.getDashArray() != null) {
      StringJoiner dashes = new StringJoiner(" ", " stroke-dasharray=\"", "\"");
      for (float dash : pen.getDashArray()) {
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
      // The length is fixed because the viewer's font may be wider than the one measured here.
      svg.append(
          "<text x=\""
              + number(at.getX())
              + "\" y=\""
              + number(at.getY())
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
    svg.append(
            "<image"
                + place(box)
                + " preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" href=\"data:image/png;base64,")
        .append(Base64.getEncoder().encodeToString(Figure.encode((BufferedImage) image)))
        .append("\"/>\n");
    return true;
  }

  @Override
  public boolean drawImage(Image image, int x, int y, ImageObserver observer) {
    return drawImage(image, x, y, image.getWidth(observer), image.getHeight(observer), observer);
  }

  private void path(Shape shape, String style) {
    Shape placed = getTransform().createTransformedShape(shape);
    String data = SvgPath.of(placed.getPathIterator(null));
    if (data.isEmpty() || getColor().getAlpha() == 0) {
      return;
    }
    String element = "<path d=\"" + data + '"' + style + "/>";
    Rectangle2D clip =
        getClip() == null ? null : getTransform().createTransformedShape(getClip()).getBounds2D();
    Rectangle2D bounds = placed.getBounds2D();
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

  @Override
  public FontMetrics getFontMetrics(Font font) {
    return new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB)
        .createGraphics()
        .getFontMetrics(font);
  }

  @Override
  public GraphicsConfiguration getDeviceConfiguration() {
    throw notUsedByCharts();
  }

  @Override
  public void drawRenderedImage(RenderedImage image, AffineTransform transform) {
    throw notUsedByCharts();
  }

  @Override
  public void drawRenderableImage(RenderableImage image, AffineTransform transform) {
    throw notUsedByCharts();
  }

  @Override
  public void setXORMode(Color colour) {
    throw notUsedByCharts();
  }

  @Override
  public void copyArea(int x, int y, int width, int height, int dx, int dy) {
    throw notUsedByCharts();
  }

  private static UnsupportedOperationException notUsedByCharts() {
    return new UnsupportedOperationException("charts do not use this");
  }
}
