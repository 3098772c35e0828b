package lagwise.io.chart;

import java.awt.geom.Path2D;

/**
 * A path through points, with min-max decimation. Of consecutive points within one narrow column it
 * keeps the first, the lowest, the highest and the last, so a fast oscillation keeps its envelope.
 */
final class Polyline {
  private static final double RESOLUTION = 0.4;

  private final Path2D path = new Path2D.Double();
  private boolean isDrawing;
  private double column;
  private Vertex low = new Vertex(0, 0, 0);
  private Vertex high = low;
  private Vertex last = low;

  private record Vertex(double x, double y, long order) {}

  /** Extends the path to a point. NaN leaves a gap. */
  void add(double x, double y) {
    if (Double.isNaN(x + y)) {
      finishColumn();
      return;
    }
    Vertex vertex = new Vertex(x, y, last.order + 1);
    if (!isDrawing || Math.abs(x - column) >= RESOLUTION) {
      if (isDrawing) {
        finishColumn();
        lineTo(vertex);
      } else {
        path.moveTo(x, y);
        path.lineTo(x, y); // shows a value between two gaps
      }
      isDrawing = true;
      column = x;
      low = vertex;
      high = vertex;
    }
    low = y < low.y ? vertex : low;
    high = y > high.y ? vertex : high;
    last = vertex;
  }

  Path2D path() {
    finishColumn();
    return path;
  }

  private void finishColumn() {
    if (isDrawing) {
      lineTo(low.order < high.order ? low : high);
      lineTo(low.order < high.order ? high : low);
      lineTo(last);
      isDrawing = false;
    }
  }

  private void lineTo(Vertex vertex) {
    if (path.getCurrentPoint().distance(vertex.x, vertex.y) >= RESOLUTION) {
      path.lineTo(vertex.x, vertex.y);
    }
  }
}
