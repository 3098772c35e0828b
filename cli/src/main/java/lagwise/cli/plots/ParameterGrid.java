package lagwise.cli.plots;

import java.util.Arrays;
import lagwise.cli.values.Axis;
import lagwise.io.chart.Chart;

/** Values over a grid of two parameters, sorted for one heat map. */
final class ParameterGrid {
  private final Chart.Builder chart;
  private final double[] xLevels;
  private final double[] yLevels;
  private final double[][] z;

  /** Takes values in the order of a table, in which y varies fastest. */
  ParameterGrid(Axis x, Axis y, double[] values) {

    double[] xs = x.values();
    double[] ys = y.values();
    xLevels = Arrays.stream(xs).sorted().distinct().toArray();
    yLevels = Arrays.stream(ys).sorted().distinct().toArray();
    chart = Chart.builder(x.name(), y.name()).xLevels(xLevels).yLevels(yLevels);
    z = new double[yLevels.length][xLevels.length];
    for (int i = 0; i < values.length; i++) {
      int row = Arrays.binarySearch(yLevels, ys[i % ys.length]);
      z[row][Arrays.binarySearch(xLevels, xs[i / ys.length])] = values[i];
    }
  }

  Chart.Builder heatMap(String quantity) {
    return chart.heatMap(quantity, xLevels, yLevels, z);
  }

  Chart.Builder signMap(String quantity, String boundary) {
    return chart.signMap(quantity, boundary, xLevels, yLevels, z);
  }
}
