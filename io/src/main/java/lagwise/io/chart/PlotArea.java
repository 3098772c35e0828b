package lagwise.io.chart;

import java.awt.geom.Rectangle2D;

/** The rectangle inside the axes, and where values fall in it. */
record PlotArea(Rectangle2D box, AxisRange xs, AxisRange ys) {
  double x(double value) {
    return box.getX() + xs.fraction(value) * box.getWidth();
  }

  double y(double value) {
    return box.getMaxY() - ys.fraction(value) * box.getHeight();
  }

  /** For the edge of an area: what a log axis cannot show lies at its foot. */
  double xOrBaseline(double value) {
    return value <= 0 && xs.isLog() ? box.getX() : x(value);
  }

  double yOrBaseline(double value) {
    return value <= 0 && ys.isLog() ? box.getMaxY() : y(value);
  }
}
