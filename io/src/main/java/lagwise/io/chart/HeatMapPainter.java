package lagwise.io.chart;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.Arrays;

/** Draws heat maps as images, so that an SVG's size does not grow with the number of cells. */
final class HeatMapPainter {
  private static final int WHITE = 0xFFFFFF;

  /** The fraction of a level's slot that is left blank on each side. */
  private static final double GUTTER = 0.04;

  /** The cells under a pixel: from the first, up to but not including the end. */
  private record Span(int first, int end) {}

  private HeatMapPainter() {}

  static void paint(Mark.HeatMap heat, AxisRange colours, Graphics2D g, PlotArea plot) {
    Span[] columns = cells(heat.x(), plot.xs(), (int) plot.box().getWidth());
    Span[] rows = cells(heat.y(), plot.ys(), (int) plot.box().getHeight());
    BufferedImage image =
        new BufferedImage(columns.length, rows.length, BufferedImage.TYPE_INT_RGB);
    for (int j = 0; j < rows.length; j++) {
      for (int i = 0; i < columns.length; i++) {
        boolean isBlank = rows[j].first == rows[j].end || columns[i].first == columns[i].end;
        double fraction = colours.fraction(mean(heat.z(), rows[j], columns[i]));
        image.setRGB(
            i, rows.length - 1 - j, isBlank ? WHITE : Palette.heat(fraction, heat.centred()));
      }
    }
    draw(image, g, plot.box());
  }

  static void gradient(Mark.HeatMap heat, Graphics2D g, Rectangle2D box) {
    BufferedImage image = new BufferedImage(1, 256, BufferedImage.TYPE_INT_RGB);
    for (int j = 0; j < 256; j++) {
      image.setRGB(0, j, Palette.heat(1 - j / 255.0, heat.centred()));
    }
    draw(image, g, box);
    Axes.frame(g, box);
  }

  /** Averages the cells under a pixel, since sampling one of them would cause aliasing. */
  private static double mean(double[][] z, Span rows, Span columns) {
    double sum = 0;
    int count = 0;
    for (int j = rows.first; j < rows.end; j++) {
      for (int i = columns.first; i < columns.end; i++) {
        if (Double.isFinite(z[j][i])) {
          sum += z[j][i];
          count++;
        }
      }
    }
    return sum / count;
  }

  /** Returns for each pixel the cells whose centres it holds, or else the nearest. */
  private static Span[] cells(double[] centres, AxisRange axis, int pixels) {
    double[] positions =
        Arrays.stream(centres).map(axis::fraction).map(f -> Double.isNaN(f) ? -1e4 : f).toArray();
    int levels = axis.levels().length;
    Span[] spans = new Span[Math.max(1, pixels)];
    for (int i = 0, end = 0; i < spans.length; i++) {
      double middle = (i + 0.5) / spans.length;
      while (end < positions.length && positions[end] < (double) i / spans.length) {
        end++;
      }
      int first = end;
      while (end < positions.length && positions[end] < (i + 1.0) / spans.length) {
        end++;
      }
      boolean isNearerBefore =
          end == positions.length
              || (end > 0 && middle - positions[end - 1] < positions[end] - middle);
      int nearest = isNearerBefore ? end - 1 : end;
      if (levels > 1 && Math.abs(middle * levels % 1 - 0.5) > 0.5 - GUTTER) {
        spans[i] = new Span(0, 0);
      } else {
        spans[i] = first < end ? new Span(first, end) : new Span(nearest, nearest + 1);
      }
    }
    return spans;
  }

  private static void draw(BufferedImage image, Graphics2D g, Rectangle2D box) {
    var pixels = box.getBounds();
    g.drawImage(image, pixels.x, pixels.y, pixels.width, pixels.height, null);
  }
}
