package lagwise.io.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import lagwise.io.chart.TickChooser.Tick;
import lagwise.io.internal.drawing.Text;

/** Measures and draws a chart's axes: the frame, the grid, ticks and labels. */
final class Axes {
  private static final int TICK = 4;
  private static final int GAP = 7;
  private static final int DIGIT_HEIGHT = 11;
  private static final Color GRID = new Color(0xEAEAEA);

  private Axes() {}

  /** The ticks and label of a vertical axis, beside a plot or a colour bar. */
  record VerticalAxis(AxisRange extent, List<Tick> ticks, List<Double> minor, List<String> label) {
    static VerticalAxis of(String label, AxisRange extent, double height) {
      TickChooser ticks = new TickChooser(extent, height, text -> DIGIT_HEIGHT);
      List<String> lines = Text.wrap(label, Text.LABEL, height + 2 * Text.LINE, 3);
      return new VerticalAxis(extent, ticks.numbers(), ticks.minor(), lines);
    }

    static VerticalAxis ofNames(
        String label, List<String> names, AxisRange extent, double height, double width) {
      List<Tick> all =
          IntStream.range(0, names.size())
              .mapToObj(i -> new Tick(-i, Text.fit(names.get(i), Text.SMALL, width)))
              .toList();
      List<Tick> ticks = new TickChooser(extent, height, text -> DIGIT_HEIGHT).thinned(all);
      return new VerticalAxis(extent, ticks, List.of(), of(label, extent, height).label);
    }

    double width() {
      double tickWidth = Text.maxWidth(ticks.stream().map(Tick::label).toList(), Text.SMALL);
      return GAP + tickWidth + (label.isEmpty() ? 0 : GAP + labelWidth());
    }

    /** Draws it along the side of a box: the left for -1, and the right for 1. */
    void paint(Graphics2D g, Rectangle2D box, int side) {
      double edge = side < 0 ? box.getX() : box.getMaxX();
      PlotArea plot = new PlotArea(box, extent, extent);
      Path2D tickMarks = new Path2D.Double();
      g.setColor(Palette.INK);
      for (Tick tick : ticks) {
        double y = plot.y(tick.value());
        tickMarks.append(new Line2D.Double(edge, y, edge + side * TICK, y), false);
        Text.draw(g, tick.label(), Text.SMALL, edge + side * GAP, y, side < 0 ? 1 : 0);
      }
      for (double value : minor) {
        double y = plot.y(value);
        tickMarks.append(new Line2D.Double(edge, y, edge + side * 2, y), false);
      }
      stroke(g, tickMarks, Palette.INK);
      double middle = edge + side * (width() - labelWidth() / 2);
      AffineTransform upright = g.getTransform();
      g.translate(middle, box.getCenterY());
      g.rotate(isShort() ? 0 : -Math.PI / 2);
      for (int i = 0; i < label.size(); i++) {
        Text.draw(g, label.get(i), Text.LABEL, 0, (i - (label.size() - 1) / 2.0) * Text.LINE, 0.5);
      }
      g.setTransform(upright);
    }

    /** A short label, such as y or R0, is easier to read unrotated. */
    private boolean isShort() {
      return label.size() == 1 && label.get(0).replaceAll("\\p{M}", "").codePoints().count() <= 2;
    }

    private double labelWidth() {
      return isShort() ? Text.width(label.get(0), Text.LABEL) : label.size() * Text.LINE;
    }
  }

  /** Returns the height of a horizontal axis, given the number of lines in its label. */
  static double horizontalHeight(int lines) {
    return GAP + Text.LINE * (1 + lines) + 2;
  }

  /** Draws the grid, and the horizontal axis, whose labels stay within the area. */
  static void paintHorizontal(
      Graphics2D g,
      Scales scales,
      PlotArea plot,
      List<Tick> yTicks,
      List<String> label,
      Rectangle2D area) {
    Rectangle2D box = plot.box();
    TickChooser chooser =
        new TickChooser(plot.xs(), box.getWidth(), text -> Text.width(text, Text.SMALL));
    Predicate<Tick> isLabelled =
        tick -> {
          double x = plot.x(tick.value());
          double half = Text.width(tick.label(), Text.SMALL) / 2.0;
          return x - half >= area.getX() + 1 && x + half <= area.getMaxX() - 1;
        };
    List<Tick> ticks = chooser.numbers();
    if (scales.showsDates()) {
      var choices = DateTicks.choices(Objects.requireNonNull(scales.chart.x.origin()), plot.xs());
      // Clipping must not leave a set of ticks with under three labels.
      choices.removeIf(set -> set.size() >= 3 && set.stream().filter(isLabelled).count() < 3);
      ticks = chooser.best(choices);
    }
    Path2D grid = new Path2D.Double();
    Path2D tickMarks = new Path2D.Double();
    double bottom = box.getMaxY();
    g.setColor(Palette.INK);
    for (Tick tick : ticks) {
      double x = plot.x(tick.value());
      tickMarks.append(new Line2D.Double(x, bottom, x, bottom + TICK), false);
      if (!plot.xs().hasLevels()) {
        grid.append(new Line2D.Double(x, bottom, x, box.getY()), false);
      }
      if (isLabelled.test(tick)) {
        Text.draw(g, tick.label(), Text.SMALL, x, bottom + GAP + 6, 0.5);
      }
    }
    for (double value : chooser.minor()) {
      tickMarks.append(new Line2D.Double(plot.x(value), bottom, plot.x(value), bottom + 2), false);
    }
    for (Tick tick : yTicks) {
      double y = plot.y(tick.value());
      grid.append(new Line2D.Double(box.getX(), y, box.getMaxX(), y), false);
    }
    for (int i = 0; i < label.size(); i++) {
      double half = Text.width(label.get(i), Text.LABEL) / 2.0;
      double x =
          Math.max(area.getX() + half, Math.min(area.getMaxX() - half - 2, box.getCenterX()));
      Text.draw(
          g, label.get(i), Text.LABEL, x, bottom + horizontalHeight(i + 1) - Text.LINE / 2.0, 0.5);
    }
    stroke(g, grid, GRID);
    stroke(g, tickMarks, Palette.INK);
  }

  static void frame(Graphics2D g, Rectangle2D box) {
    stroke(g, new Path2D.Double(box), Palette.INK);
  }

  private static void stroke(Graphics2D g, Path2D lines, Color colour) {
    g.setColor(colour);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(lines);
  }
}
