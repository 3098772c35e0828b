package lagwise.io.chart;

import java.util.List;

/**
 * How large a figure is.
 *
 * @param width in pixels, of which 96 make an inch
 * @param zoom pixels per unit of the layout, in which small text is 12 units high
 * @param density a PNG's pixels per pixel of width
 */
record FigureSize(double width, double height, double zoom, double density) {
  static final double PIXELS_PER_MM = 96 / 25.4;

  /** The zoom at which small text is 8 points high. */
  private static final double PRINT_ZOOM = 8.0 / 9;

  private static final double MAX_PIXELS = 8e6;
  private static final int CATEGORY_HEIGHT = 15;
  private static final int MAX_CATEGORIES = 250;

  /** Returns the size that suits the charts. */
  static FigureSize preferred(List<Chart> charts, int columns) {
    int width = columns == 1 ? 720 : columns == 2 ? 460 : 400;
    int height = Math.max(charts.size() == 1 ? 460 : 330, 100 + 22 * categoryCount(charts));
    double totalWidth = (double) columns * width;
    double totalHeight = (double) rows(charts, columns) * Math.min(4000, height);
    return new FigureSize(totalWidth, totalHeight, 1, density(3, totalWidth, totalHeight));
  }

  /** A figure that is larger than the preferred size is zoomed, so its text grows with it. */
  static FigureSize inPixels(List<Chart> charts, int columns, int width, int height) {
    FigureSize preferred = preferred(charts, columns);
    double zoom = Math.max(1, Math.min(width / preferred.width, height / preferred.height));
    return new FigureSize(width, height, zoom, 1).shrunkToFit(charts, columns);
  }

  static FigureSize inMillimetres(List<Chart> charts, int columns, double width, double height) {
    double totalWidth = width * PIXELS_PER_MM;
    double totalHeight = height * PIXELS_PER_MM;
    double density = density(600.0 / 96, totalWidth, totalHeight);
    return new FigureSize(totalWidth, totalHeight, PRINT_ZOOM, density)
        .shrunkToFit(charts, columns);
  }

  /** Shrinks text and lines, if the panels would otherwise have no room for their plots. */
  private FigureSize shrunkToFit(List<Chart> charts, int columns) {
    var marks = charts.stream().flatMap(chart -> chart.marks.stream());
    double minWidth = columns * (marks.anyMatch(Mark.HeatMap.class::isInstance) ? 320.0 : 230.0);
    double minHeight =
        40.0 + rows(charts, columns) * Math.max(170, 100 + CATEGORY_HEIGHT * categoryCount(charts));
    double maxZoom = Math.min(width / minWidth, height / minHeight);
    return new FigureSize(width, height, Math.min(zoom, maxZoom), density);
  }

  private static double density(double wanted, double width, double height) {
    return Math.min(wanted, Math.sqrt(MAX_PIXELS / width / height));
  }

  private static int categoryCount(List<Chart> charts) {
    return Math.min(
        MAX_CATEGORIES,
        charts.stream().mapToInt(chart -> chart.options.categories().size()).max().orElse(0));
  }

  private static int rows(List<Chart> charts, int columns) {
    return (charts.size() + columns - 1) / columns;
  }
}
