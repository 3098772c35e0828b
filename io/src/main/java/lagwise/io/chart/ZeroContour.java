package lagwise.io.chart;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** The boundary of the region where values on a grid are positive, by marching squares. */
final class ZeroContour {
  /** A square's corners in turn, as steps along x and y. */
  private static final int[][] CORNERS = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};

  private ZeroContour() {}

  /** Returns the x and the y of line segments, with a NaN after each. Missing values give none. */
  static double[][] of(double[] x, double[] y, double[][] z) {
    DoubleStream.Builder xs = DoubleStream.builder();
    DoubleStream.Builder ys = DoubleStream.builder();
    for (int j = 0; j + 1 < y.length; j++) {
      for (int i = 0; i + 1 < x.length; i++) {
        List<double[]> ends = crossings(x, y, z, i, j);
        for (int k = 0; k + 1 < ends.size(); k += 2) {
          xs.add(ends.get(k)[0]).add(ends.get(k + 1)[0]).add(Double.NaN);
          ys.add(ends.get(k)[1]).add(ends.get(k + 1)[1]).add(Double.NaN);
        }
      }
    }
    return new double[][] {xs.build().toArray(), ys.build().toArray()};
  }

  /** Returns where the sides of one square cross zero, in turn. */
  private static List<double[]> crossings(double[] x, double[] y, double[][] z, int i, int j) {
    List<double[]> found = new ArrayList<>();
    for (int side = 0; side < CORNERS.length; side++) {
      int[] from = CORNERS[side];
      int[] to = CORNERS[(side + 1) % CORNERS.length];
      double a = z[j + from[1]][i + from[0]];
      double b = z[j + to[1]][i + to[0]];
      if (Double.isFinite(a - b) && (a > 0) != (b > 0)) {
        // An exact zero may be part of a plateau, where interpolation does not locate the edge.
        double fraction = a == 0 || b == 0 ? 0.5 : a / (a - b);
        double atX = x[i + from[0]] + fraction * (x[i + to[0]] - x[i + from[0]]);
        double atY = y[j + from[1]] + fraction * (y[j + to[1]] - y[j + from[1]]);
        found.add(new double[] {atX, atY});
      }
    }
    return found;
  }
}
