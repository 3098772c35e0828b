package lagwise.io.chart;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.io.internal.drawing.Text;

/** Lays out a figure's title, its panels with aligned plot areas, and one legend if it can. */
final class FigureLayout {
  private static final int TITLE_LINE = 20;
  private static final int LETTERS = 26;
  private static final int MIN_PLOT_SIZE = 20;

  private FigureLayout() {}

  static void paint(Graphics2D g, String title, List<Scales> charts, int columns, FigureSize size) {
    double width = size.width() / size.zoom();
    double height = size.height() / size.zoom();
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fill(new Rectangle2D.Double(0, 0, Math.ceil(width), Math.ceil(height)));

    List<String> lines = Text.wrap(title, Text.TITLE, width - 16, 2);
    g.setColor(Palette.INK);
    for (int i = 0; i < lines.size(); i++) {
      Text.draw(g, lines.get(i), Text.TITLE, width / 2, 6 + (i + 0.5) * TITLE_LINE, 0.5);
    }
    double top = lines.isEmpty() ? 0 : 4 + lines.size() * TITLE_LINE;

    List<List<Mark>> labelled =
        charts.stream()
            .map(chart -> chart.marks)
            .filter(marks -> marks.stream().anyMatch(mark -> !mark.label().isEmpty()))
            .toList();
    Legend legend = new Legend(labelled, width, height / 4);
    // With more series than styles the legend is ambiguous, but may be the same in every panel.
    boolean isShared =
        labelled.size() > 1
            && (legend.isUnambiguous() || labelled.stream().allMatch(legend::equalsLegendOf));
    double bottom = height - (isShared ? legend.height() : 0);
    if (isShared) {
      legend.paint(g, 0, width / 2, bottom - 4);
    }
    panels(g, charts, columns, !isShared, new Rectangle2D.Double(0, top, width, bottom - top));
  }

  private static void panels(
      Graphics2D g, List<Scales> charts, int columns, boolean haveLegends, Rectangle2D area) {
    int count = charts.size();
    int rows = (count + columns - 1) / columns;
    double width = Math.floor(area.getWidth() / columns);
    double height = Math.floor(area.getHeight() / rows);
    List<Panel> panels =
        IntStream.range(0, count)
            .mapToObj(i -> new Panel(charts.get(i), letter(i, count), haveLegends, width, height))
            .toList();
    double[] tops = new double[rows];
    double[] bottoms = new double[rows];
    for (int i = 0; i < count; i++) {
      tops[i / columns] = Math.max(tops[i / columns], panels.get(i).top());
      bottoms[i / columns] = Math.max(bottoms[i / columns], panels.get(i).bottom());
    }
    double[] heights = new double[rows];
    Arrays.setAll(heights, row -> Math.max(MIN_PLOT_SIZE, height - tops[row] - bottoms[row]));
    double[] lefts = new double[columns];
    for (int i = 0; i < count; i++) {
      if (charts.get(i).chart.options.categories().isEmpty()) {
        lefts[i % columns] = Math.max(lefts[i % columns], panels.get(i).left(heights[i / columns]));
      }
    }
    for (int i = 0; i < count; i++) {
      int row = i / columns;
      Panel panel = panels.get(i);
      double x = (i % columns) * width;
      double y = area.getY() + row * height;
      double left = Math.ceil(Math.max(lefts[i % columns], panel.left(heights[row])));
      double inner = Math.max(MIN_PLOT_SIZE, Math.floor(width - left - panel.right(heights[row])));
      panel.paint(
          g,
          new Rectangle2D.Double(x, y, width, height),
          new Rectangle2D.Double(x + left, y + tops[row], inner, heights[row]));
    }
  }

  private static String letter(int index, int count) {
    return count == 1 || count > LETTERS ? "" : "(" + (char) ('a' + index) + ")";
  }
}
