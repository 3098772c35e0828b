package lagwise.cli.plots;

import java.util.Arrays;
import lagwise.cli.values.Axis;
import lagwise.io.chart.Chart;

/** Values over a grid of two parameters, sorted for a heat map. */
final class ParameterGrid {
  private final Axis x;
  private final Axis y;
  private final double[] xLevels;
  private final double[] yLevels;
  private final double[][] z;

  /** Takes values in the order of a table, in which y varies fastest. */
  ParameterGrid(Axis x, Axis y, double[] values) {
    this.x = x;
    this.y = y;
    double[] xs = x.values();
    double[] ys = y.values();
    xLevels = Arrays.stream(xs).sorted().distinct().toArray();
    yLevels = Arrays.stream(ys).sorted().distinct().toArray();
    z = new double[yLevels.length][xLevels.length];
    for (int i = 0; i < values.length; i++) {
      int row = Arrays.binarySearch(yLevels, ys[i % ys.length]);
      z[row][Arrays.binarySearch(xLevels, xs[i / ys.length])] = values[i];
    }
  }

  Chart.Builder heatMap(String quantity) {
    return axes().heatMap(quantity, xLevels, yLevels, z);
  }

  Chart.Builder signMap(String quantity, String boundary) {
    return axes().signMap(quantity, boundary, xLevels, yLevels, z);
  }

  private Chart.Builder axes() {
    return Chart.builder(x.name(), y.name()).xLevels(xLevels).yLevels(yLevels);
  }
}
