package lagwise.io.chart;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Optional;
import lagwise.io.chart.Axes.VerticalAxis;
import lagwise.io.internal.drawing.Text;

/** Lays out one chart: title and notes above, a colour bar to the right, and its legend below. */
final class Panel {
  private static final int MARGIN = 8;
  private static final double RIGHT_MARGIN = 22;
  private static final int BAR = 14;
  private static final int BAR_GAP = 12;

  private final Scales scales;
  private final Chart chart;
  private final String letter;
  private final double width;
  private final List<String> title;
  private final List<String> notes;
  private final List<String> xLabel;
  private final Legend legend;

  /** Prepares a chart for an area of this size. Its letter is empty, or such as "(a)". */
  Panel(Scales scales, String letter, boolean hasOwnLegend, double width, double height) {
    this.scales = scales;
    this.letter = letter;
    this.width = width;
    chart = scales.chart;
    double textWidth = width - 2 * MARGIN;
    title = Text.wrap(chart.title, Text.HEADING, textWidth - indent(), 2);
    notes = Text.wrap(String.join("; ", scales.notes), Text.NOTE, textWidth - indent(), 3);
    xLabel = Text.wrap(scales.xLabel(), Text.LABEL, textWidth, 2);
    legend = new Legend(hasOwnLegend ? List.of(scales.marks) : List.of(), width, height / 4);
  }

  /** Returns the margin above the plot area. The next three methods give the other margins. */
  double top() {
    return MARGIN + 4 + Text.LINE * Math.max(letter.isEmpty() ? 0 : 1, title.size() + notes.size());
  }

  double bottom() {
    return Axes.horizontalHeight(xLabel.size()) + legend.height() + MARGIN;
  }

  double left(double height) {
    return MARGIN + verticalAxis(height).width();
  }

  double right(double height) {
    return colourBar(height).map(bar -> BAR_GAP + BAR + bar.width() + MARGIN).orElse(RIGHT_MARGIN);
  }

  void paint(Graphics2D g, Rectangle2D area, Rectangle2D inside) {
    Rectangle2D box = chart.options.hasEqualScales() ? withEqualScales(inside) : inside;
    PlotArea plot = new PlotArea(box, scales.xs, scales.ys);
    VerticalAxis yAxis = verticalAxis(box.getHeight());
    boolean hasRows = !chart.options.categories().isEmpty() || scales.ys.hasLevels();
    Axes.paintHorizontal(g, scales, plot, hasRows ? List.of() : yAxis.ticks(), xLabel, area);
    scales.heat().ifPresent(heat -> HeatMapPainter.paint(heat, scales.colours, g, plot));
    MarkPainter.paint(scales.marks, g, plot);
    Axes.frame(g, box);
    yAxis.paint(g, box, -1);
    heading(g, area, box);
    Rectangle2D bar =
        new Rectangle2D.Double(box.getMaxX() + BAR_GAP, box.getY(), BAR, box.getHeight());
    scales.heat().ifPresent(heat -> HeatMapPainter.gradient(heat, g, bar));
    colourBar(box.getHeight()).ifPresent(axis -> axis.paint(g, bar, 1));
    legend.paint(
        g, area.getX(), box.getCenterX(), box.getMaxY() + Axes.horizontalHeight(xLabel.size()));
  }

  /** Starts the lines at the plot's edge, or further left if they need the room. */
  private void heading(Graphics2D g, Rectangle2D area, Rectangle2D box) {
    double widest = Math.max(Text.maxWidth(title, Text.HEADING), Text.maxWidth(notes, Text.NOTE));
    double preferred = Math.max(box.getX(), area.getX() + MARGIN + indent());
    double x = Math.min(preferred, area.getMaxX() - MARGIN - widest);
    double y = box.getY() - top() + MARGIN + Text.LINE / 2.0 - 2;
    g.setColor(Palette.INK);
    Text.draw(g, letter, Text.HEADING, area.getX() + MARGIN, y, 0);
    for (int i = 0; i < title.size(); i++) {
      Text.draw(g, title.get(i), Text.HEADING, x, y + i * Text.LINE, 0);
    }
    g.setColor(Palette.series(-1, 1));
    for (int i = 0; i < notes.size(); i++) {
      Text.draw(g, notes.get(i), Text.NOTE, x, y + (title.size() + i) * Text.LINE, 0);
    }
  }

  private double indent() {
    return letter.isEmpty() ? 0 : Text.width(letter, Text.HEADING) + 6;
  }

  private VerticalAxis verticalAxis(double height) {
    return chart.options.categories().isEmpty()
        ? VerticalAxis.of(chart.y.label(), scales.ys, height)
        : VerticalAxis.ofNames(
            chart.y.label(), chart.options.categories(), scales.ys, height, 0.5 * width);
  }

  private Optional<VerticalAxis> colourBar(double height) {
    return scales.heat().map(heat -> VerticalAxis.of(heat.quantity(), scales.colours, height));
  }

  /** Narrows the plot, unless that would leave only a sliver. */
  private Rectangle2D withEqualScales(Rectangle2D box) {
    double wanted =
        box.getHeight() * (scales.xs.max() - scales.xs.min()) / (scales.ys.max() - scales.ys.min());
    return wanted < box.getWidth() && wanted > box.getWidth() / 4
        ? new Rectangle2D.Double(box.getCenterX() - wanted / 2, box.getY(), wanted, box.getHeight())
        : box;
  }
}
