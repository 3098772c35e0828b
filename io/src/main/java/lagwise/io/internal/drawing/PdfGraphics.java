package lagwise.io.internal.drawing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Image;
import java.awt.Shape;
import java.awt.font.TextLayout;
import java.awt.geom.AffineTransform;
import java.awt.geom.PathIterator;
import java.awt.image.BufferedImage;
import java.awt.image.ImageObserver;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.DeflaterOutputStream;

/** Records what charts draw as a PDF of one page. Letters are outlines, so it needs no font. */
public final class PdfGraphics extends VectorGraphics {
  /** The catalogue, the list of pages, the page and its content come before the images. */
  private static final int FIRST_IMAGE = 5;

  private final StringBuilder content = new StringBuilder();
  private final List<String> images = new ArrayList<>();
  private final Set<Integer> alphas = new TreeSet<>();

  @Override
  public void fill(Shape shape) {
    paint(shape, "rg", "f");
  }

  @Override
  public void draw(Shape shape) {
    BasicStroke stroke = (BasicStroke) getStroke();
    StringBuilder style = new StringBuilder("RG " + number(stroke.getLineWidth()) + " w [");
    for (float dash : stroke.getDashArray() == null ? new float[0] : stroke.getDashArray()) {
      style.append(number(dash)).append(' ');
    }
    paint(shape, style + "] 0 d", "S");
  }

  @Override
  public void drawString(String text, float x, float y) {
    if (!text.isEmpty()) {
      TextLayout layout = new TextLayout(text, getFont(), Text.CONTEXT);
      fill(layout.getOutline(AffineTransform.getTranslateInstance(x, y)));
    }
  }

  @Override
  public boolean drawImage(Image image, int x, int y, int width, int height, ImageObserver unused) {
    BufferedImage pixels = (BufferedImage) image;
    int columns = pixels.getWidth();
    StringBuilder bytes = new StringBuilder();
    for (int rgb : pixels.getRGB(0, 0, columns, pixels.getHeight(), null, 0, columns)) {
      for (int shift = 16; shift >= 0; shift -= 8) {
        bytes.append((char) ((rgb >> shift) & 255));
      }
    }
    content.append(
        format("q %d 0 0 %d %d %d cm /I%d Do Q\n", width, -height, x, y + height, images.size()));
    String template = "/Subtype/Image/Width %d/Height %d/ColorSpace/DeviceRGB/BitsPerComponent 8";
    images.add(stream(format(template, columns, pixels.getHeight()), bytes.toString()));
    return true;
  }

  /** Returns the file, given the size of the page in points, and the points per unit. */
  public byte[] file(double width, double height, double scale) {
    StringBuilder resources = new StringBuilder("/ExtGState<<");
    for (int alpha : alphas) {
      resources.append(format("/A%d<</CA %2$s/ca %2$s>>", alpha, number(alpha / 255.0)));
    }
    resources.append(">>/XObject<<");
    for (int i = 0; i < images.size(); i++) {
      resources.append(format("/I%d %d 0 R", i, FIRST_IMAGE + i));
    }
    List<String> objects = new ArrayList<>();
    objects.add("<</Type/Catalog/Pages 2 0 R>>");
    objects.add("<</Type/Pages/Kids[3 0 R]/Count 1>>");
    String page =
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 %s %s]/Contents 4 0 R/Resources<<%s>>>>>>";
    objects.add(format(page, number(width), number(height), resources));
    String setup = format("%1$.6f 0 0 -%1$.6f 0 %2$s cm 1 J 1 j\n", scale, number(height));
    objects.add(stream("", setup + content));
    objects.addAll(images);

    StringBuilder pdf = new StringBuilder("%PDF-1.4\n%âãÏÓ\n");
    StringBuilder index =
        new StringBuilder("xref\n0 " + (objects.size() + 1) + "\n0000000000 65535 f \n");
    for (int i = 0; i < objects.size(); i++) {
      index.append(format("%010d 00000 n \n", pdf.length()));
      pdf.append(i + 1).append(" 0 obj\n").append(objects.get(i)).append("\nendobj\n");
    }
    String trailer = "trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n";
    index.append(format(trailer, objects.size() + 1, pdf.length()));
    return pdf.append(index).toString().getBytes(ISO_8859_1);
  }

  private void paint(Shape shape, String style, String operator) {
    if (shape.getPathIterator(null).isDone()) {
      return;
    }
    content.append("q ");
    if (getClip() != null) {
      path(getClip());
      content.append("W n ");
    }
    Color colour = getColor();
    alphas.add(colour.getAlpha());
    float[] rgb = colour.getRGBColorComponents(null);
    content.append(
        format("/A%d gs %.3f %.3f %.3f %s\n", colour.getAlpha(), rgb[0], rgb[1], rgb[2], style));
    path(shape);
    content.append(operator).append(" Q\n");
  }

  private void path(Shape shape) {
    double[] at = new double[6];
    PathIterator parts = shape.getPathIterator(getTransform(), 0.01);
    for (; !parts.isDone(); parts.next()) {
      int type = parts.currentSegment(at);
      if (type == PathIterator.SEG_CLOSE) {
        content.append("h\n");
      } else {
        content.append(number(at[0])).append(' ').append(number(at[1]));
        content.append(type == PathIterator.SEG_MOVETO ? " m\n" : " l\n");
      }
    }
  }

  /** Compresses bytes, which a string holds one to a character. */
  private static String stream(String entries, String bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (DeflaterOutputStream out = new DeflaterOutputStream(packed)) {
      out.write(bytes.getBytes(ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return format(
        "<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream",
        entries, packed.size(), packed.toString(ISO_8859_1));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String template, Object... values) {
    return String.format(Locale.ROOT, template, values);
  }
}
