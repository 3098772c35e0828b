package lagwise.io.chart;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.io.chart.Mark.Style;

/** Draws marks inside the axes, skipping points that fall on a pixel already drawn. */
final class MarkPainter {
  private static final double BAND_OPACITY = 0.22;
  private static final int MAX_MARKED_POINTS = 25;
  private static final double GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2;
  private static final float[][] DASHES = {{7, 5}, {1, 4}, {9, 4, 1, 4}, {14, 5}};

  private MarkPainter() {}

  static void paint(List<Mark> marks, Graphics2D g, PlotArea plot) {
    g.clip(plot.box());
    long barSeries = marks.stream().filter(Mark.Bars.class::isInstance).count();
    int barIndex = 0;
    List<Mark> discrete = marks.stream().filter(Mark::isDiscrete).toList();
    boolean overlays = marks.stream().filter(Mark.Histogram.class::isInstance).count() > 1;
    for (Mark mark : marks) {
      setStyle(mark, g);
      if (mark instanceof Mark.Series series) {
        series(series, (discrete.indexOf(series) + 0.5) / discrete.size(), g, plot);
      } else if (mark instanceof Mark.Band band) {
        g.fill(outline(band, plot));
      } else if (mark instanceof Mark.ReferenceLine line) {
        referenceLine(line, g, plot);
      } else if (mark instanceof Mark.Histogram histogram) {
        if (overlays) {
          g.setStroke(stroke(1));
          g.draw(columns(histogram, plot));
          g.setColor(Palette.series(histogram.colour(), 2 * BAND_OPACITY));
        }
        g.fill(columns(histogram, plot));
      } else if (mark instanceof Mark.Bars bars) {
        bars(bars, barIndex++, 0.76 / (double) barSeries, g, plot);
      }
    }
    g.setClip(null);
  }

  /** Draws a sample for the legend. A band is filled once for each layer that overlaps there. */
  static void swatch(Mark mark, int layers, Graphics2D g, Rectangle2D box) {
    setStyle(mark, g);
    double y = box.getCenterY();
    if (mark instanceof Mark.Series series && series.style() == Style.POINTS) {
      g.setStroke(stroke(6));
      g.draw(new Line2D.Double(box.getCenterX(), y, box.getCenterX(), y));
    } else if (mark instanceof Mark.Series || mark instanceof Mark.ReferenceLine) {
      g.draw(new Line2D.Double(box.getX(), y, box.getMaxX(), y));
    } else {
      for (int i = 0; i < Math.max(1, layers); i++) {
        g.fill(box);
      }
    }
  }

  private static void setStyle(Mark mark, Graphics2D g) {
    double opacity =
        mark instanceof Mark.Band ? BAND_OPACITY : mark instanceof Mark.Histogram ? 0.8 : 1;
    g.setStroke(stroke(1, 4, 4));
    if (mark instanceof Mark.Series series) {
      int cycle = Math.max(0, series.colour()) / Palette.SIZE;
      int count = series.x().length;
      g.setStroke(
          switch (series.style()) {
            case SOLID, JOINED, CONTOUR ->
                cycle == 0 ? stroke(1.8f) : stroke(1.8f, DASHES[(cycle - 1) % DASHES.length]);
            case DASHED -> stroke(1.8f, DASHES[0]);
            case THIN -> stroke(0.7f);
            case POINTS -> stroke(count <= 100 ? 6 : count <= 1000 ? 3.5f : 1.8f);
          });
      opacity = series.style() == Style.THIN ? 0.25 : 1;
    }
    g.setColor(Palette.series(mark.colour(), opacity));
  }

  private static BasicStroke stroke(float width, float... dashes) {
    float[] pattern = dashes.length == 0 ? null : dashes;
    return new BasicStroke(width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND, 1, pattern, 0);
  }

  /** On a discrete axis, each series has its own offset within a level's slot, from 0 to 1. */
  private static void series(Mark.Series series, double offset, Graphics2D g, PlotArea plot) {
    if (series.style() != Style.POINTS) {
      Polyline polyline = new Polyline();
      for (int i = 0; i < series.x().length; i++) {
        polyline.add(plot.x(series.x()[i]), plot.y(series.y()[i]));
      }
      g.draw(polyline.path());
    }
    if (series.isDiscrete()) {
      if (series.style() == Style.JOINED) {
        g.setStroke(stroke(5));
      }
      if (series.style() == Style.POINTS || series.x().length <= MAX_MARKED_POINTS) {
        g.draw(dots(series, offset, plot));
      }
      g.fill(arrows(series, plot));
    }
  }

  private static Path2D dots(Mark.Series series, double offset, PlotArea plot) {
    int levels = plot.xs().levels().length;
    // Many points at one level are jittered sideways, so that they do not hide each other.
    double slot = levels > 0 && series.x().length > levels ? plot.box().getWidth() / levels : 0;
    double jitter = 0.5 * Math.min(offset, 1 - offset);
    Path2D path = new Path2D.Double();
    Set<Long> usedPixels = new HashSet<>();
    for (int i = 0; i < series.x().length; i++) {
      double shift =
          0.6 * (offset - 0.5) + Math.min(0.08, jitter) * (i * GOLDEN_FRACTION % 1 - 0.5);
      double x = plot.x(series.x()[i]) + slot * shift;
      double y = plot.y(series.y()[i]);
      if (!Double.isNaN(x + y) && usedPixels.add(Math.round(x) * 10_000_019 + Math.round(y))) {
        path.moveTo(x, y);
        path.lineTo(x, y);
      }
    }
    return path;
  }

  /** Returns a triangle on the frame for each point that lies above or below it. */
  private static Path2D arrows(Mark.Series series, PlotArea plot) {
    Path2D path = new Path2D.Double();
    for (int i = 0; i < series.x().length; i++) {
      double x = plot.x(series.x()[i]);
      double y = plot.y(series.y()[i]);
      double tip = Math.max(plot.box().getY(), Math.min(plot.box().getMaxY(), y));
      if (!Double.isNaN(x + y) && tip != y) {
        double base = tip + Math.copySign(8, tip - y);
        path.moveTo(x, tip);
        path.lineTo(x - 4.5, base);
        path.lineTo(x + 4.5, base);
        path.closePath();
      }
    }
    return path;
  }

  private static Path2D outline(Mark.Band band, PlotArea plot) {
    Path2D path = new Path2D.Double();
    double[] x = band.x();
    for (int start = 0, end; start < x.length; start = end + 1) {
      end = start;
      while (end < x.length
          && !Double.isNaN(
              plot.x(x[end]) + plot.yOrBaseline(band.low()[end]) + plot.y(band.high()[end]))) {
        end++;
      }
      if (end > start) {
        Polyline polyline = new Polyline();
        for (int i = start; i < end; i++) {
          polyline.add(plot.x(x[i]), plot.y(band.high()[i]));
        }
        for (int i = end - 1; i >= start; i--) {
          polyline.add(plot.x(x[i]), plot.yOrBaseline(band.low()[i]));
        }
        path.append(polyline.path(), false);
        path.closePath();
      }
    }
    return path;
  }

  private static void referenceLine(Mark.ReferenceLine line, Graphics2D g, PlotArea plot) {
    Rectangle2D box = plot.box();
    double at = line.vertical() ? plot.x(line.at()) : plot.y(line.at());
    if (!Double.isNaN(at)) {
      g.draw(
          line.vertical()
              ? new Line2D.Double(at, box.getY(), at, box.getMaxY())
              : new Line2D.Double(box.getX(), at, box.getMaxX(), at));
    }
  }

  private static Path2D columns(Mark.Histogram histogram, PlotArea plot) {
    Path2D path = new Path2D.Double();
    for (int i = 0; i < histogram.heights().length; i++) {
      double left = plot.xOrBaseline(histogram.edges()[i]);
      double right = plot.x(histogram.edges()[i + 1]);
      double gap = plot.xs().hasLevels() ? (right - left) / 4 : right - left > 4 ? 0.4 : 0;
      rectangle(path, left + gap, plot.yOrBaseline(0), right - gap, plot.y(histogram.heights()[i]));
    }
    return path;
  }

  private static void bars(
      Mark.Bars bars, int index, double thickness, Graphics2D g, PlotArea plot) {
    Path2D boxes = new Path2D.Double();
    Path2D intervals = new Path2D.Double();
    double base = plot.xOrBaseline(0);
    for (int i = 0; i < bars.values().length; i++) {
      double top = plot.y(0.38 - i - index * thickness);
      double bottom = plot.y(0.38 - i - (index + 1) * thickness);
      rectangle(boxes, base, top + 0.5, plot.x(bars.values()[i]), bottom - 0.5);
      double low = plot.xOrBaseline(bars.low()[i]);
      double high = plot.x(bars.high()[i]);
      double middle = (top + bottom) / 2;
      double cap = Math.min(4, (bottom - top) / 4);
      if (!Double.isNaN(low + high)) {
        intervals.append(new Line2D.Double(low, middle, high, middle), false);
        intervals.append(new Line2D.Double(low, middle - cap, low, middle + cap), false);
        intervals.append(new Line2D.Double(high, middle - cap, high, middle + cap), false);
      }
    }
    g.fill(boxes);
    g.setColor(Palette.INK);
    g.setStroke(stroke(1.2f));
    g.draw(intervals);
  }

  private static void rectangle(Path2D path, double x0, double y0, double x1, double y1) {
    if (!Double.isNaN(x0 + y0 + x1 + y1)) {
      Rectangle2D box = new Rectangle2D.Double();
      box.setFrameFromDiagonal(x0, y0, x1, y1);
      path.append(box, false);
    }
  }
}
