package lagwise.io.internal.drawing;

import java.awt.Color;
import java.awt.Font;
import java.awt.FontMetrics;
import java.awt.Graphics;
import java.awt.GraphicsConfiguration;
import java.awt.Image;
import java.awt.geom.AffineTransform;
import java.awt.image.ImageObserver;
import java.awt.image.RenderedImage;
import java.awt.image.renderable.RenderableImage;
import lagwise.io.Numbers;
import org.apache.xmlgraphics.java2d.AbstractGraphics2D;
import org.apache.xmlgraphics.java2d.GraphicContext;

/** The base of the SVG and PDF writers, which implement shapes, text and untransformed images. */
public abstract class VectorGraphics extends AbstractGraphics2D {
  VectorGraphics() {
    super(false);
    gc = new GraphicContext();
  }

  /** Formats a length, rounded to two decimals. */
  static String number(double value) {
    return Numbers.format((double) Math.round(100 * value) / 100);
  }

  @Override
  public Graphics create() {
    throw notUsedByCharts();
  }

  @Override
  public void dispose() {}

  @Override
  public boolean drawImage(Image image, int x, int y, ImageObserver observer) {
    throw notUsedByCharts();
  }

  @Override
  public FontMetrics getFontMetrics(Font font) {
    throw notUsedByCharts();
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
