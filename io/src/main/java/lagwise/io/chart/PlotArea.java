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

  /** For the edge of a filled shape: on a log axis, a value of 0 or less lies at the lower end. */
  double xOrBaseline(double value) {
    return value <= 0 && xs.isLog() ? box.getX() : x(value);
  }

  double yOrBaseline(double value) {
    return value <= 0 && ys.isLog() ? box.getMaxY() : y(value);
  }
}
