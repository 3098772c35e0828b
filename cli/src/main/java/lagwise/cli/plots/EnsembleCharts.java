package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.Statistics;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Outliers;

/** The kinds of chart that an ensemble has. */
final class EnsembleCharts {
  static final int MAX_POINTS = 5000;
  private static final int MAX_BINS = 60;
  private static final int MAX_BANDS = 7;
  private static final int MAX_LEVELS = 1000;

  /** A varied input, with each member's value. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Input(String name, double[] values) {

    /** Returns the distinct values of a grid or list, or else the centres of equal bins. */
    double[] centres(int maxLevels) {
      double[] levels =
          Arrays.stream(values).map(value -> value + 0.0).sorted().distinct().toArray();
      if (levels.length <= Chart.MAX_LEVELS
          || (levels.length <= maxLevels && levels.length < values.length)) {
        return levels;
      }
      int bins = (int) Math.max(2, Math.min(MAX_BINS, Math.sqrt(values.length / 8.0)));
      double width = (levels[levels.length - 1] - levels[0]) / bins;
      return IntStream.range(0, bins).mapToDouble(bin -> levels[0] + (bin + 0.5) * width).toArray();
    }
  }

  private EnsembleCharts() {}

  /**
   * Draws the median, and bands between the quantiles, paired from the outside in. With groups,
   * each gets only the outermost band.
   */
  static Chart.Builder fan(
      String name,
      double[] times,
      List<Double> quantiles,
      List<Layer> layers,
      List<List<Statistics>> series) {
    List<Double> levels = quantiles.stream().sorted().toList();
    boolean grouped = !layers.get(0).label().isEmpty();
    int bands =
        Math.min(levels.size() / 2, !grouped ? MAX_BANDS : layers.size() <= MAX_BANDS ? 1 : 0);
    Chart.Builder chart = Chart.builder("t", name);
    String range = "";
    for (int band = 0; band < bands; band++) {
      double low = levels.get(band);
      double high = levels.get(levels.size() - 1 - band);
      range = MessageFormats.percent(low) + "% to " + MessageFormats.percent(high) + "%";
      for (int i = 0; i < layers.size(); i++) {
        double[] lower = quantiles(series.get(i), low);
        chart.colour(i).band(grouped ? "" : range, times, lower, quantiles(series.get(i), high));
      }
    }
    for (int i = 0; i < layers.size(); i++) {
      String label = grouped ? layers.get(i).label() : "median";
      chart.colour(i).line(label, times, quantiles(series.get(i), 0.5));
    }
    return chart.title(!grouped ? "" : range.isEmpty() ? "medians" : "medians, and " + range);
  }

  /** Returns the edges of 2 n^(1/3) equal bins (the Rice rule) for all values except outliers. */
  static double[] edges(List<double[]> values) {
    double[] kept = Outliers.without(values.stream().flatMapToDouble(Arrays::stream));
    DoubleSummaryStatistics finite = Arrays.stream(kept).summaryStatistics();
    double low = finite.getCount() > 0 ? finite.getMin() : 0;
    double high = finite.getCount() > 0 ? finite.getMax() : 0;
    double rice = Math.ceil(2 * Math.cbrt((double) finite.getCount()));
    int bins = high > low ? (int) Math.min(MAX_BINS, rice) : 1;
    double width = high > low ? high / bins - low / bins : Math.max(1, Math.abs(low) / 10);
    double start = high > low ? low : low - width / 2;
    return IntStream.rangeClosed(0, bins).mapToDouble(i -> start + i * width).toArray();
  }

  static Chart.Builder histogram(
      String name, double[] edges, List<Layer> layers, List<double[]> values) {
    Chart.Builder chart = Chart.builder(name, "members");
    double width = edges[1] - edges[0];
    int outside = 0;
    for (int i = 0; i < layers.size(); i++) {
      double[] counts = new double[edges.length - 1];
      for (double value : values.get(i)) {
        double bin = (value - edges[0]) / width;
        if (bin > -1 && bin < edges.length) {
          counts[Math.min(counts.length - 1, (int) bin)]++;
        } else if (Double.isFinite(value)) {
          outside++;
        }
      }
      chart.histogram(layers.get(i).label(), edges, counts);
    }
    return chart.note(
        outside == 0 ? "" : "off scale: " + outside + (outside == 1 ? " member" : " members"));
  }

  /** Draws a random subsample of the members, joined by a line if they sweep the input in order. */
  static void scatter(
      Chart.Builder chart, String label, Input xInput, double[] values, int maxPoints) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, values.length).boxed().toList());
    Collections.shuffle(order, new Random(0));
    int[] shown = order.stream().limit(maxPoints).mapToInt(i -> i).sorted().toArray();
    double[] x = Arrays.stream(shown).mapToDouble(i -> xInput.values()[i]).toArray();
    double[] y = Arrays.stream(shown).mapToDouble(i -> values[i]).toArray();
    if (x.length > 10 && IntStream.range(1, x.length).allMatch(i -> x[i] > x[i - 1])) {
      chart.joinedPoints(label, x, y);
    } else {
      chart.points(label, x, y);
    }
  }

  /** Colours each cell by the mean of its members, which may be a subsample of the ensemble. */
  static Chart.Builder heatMap(
      Input xInput,
      Input yInput,
      String name,
      double[] values,
      boolean isSubsample,
      double[] colourRange) {
    if (values.length == 0) {
      return Chart.builder(xInput.name(), yInput.name());
    }
    // A subsample of a fine grid would leave empty cells, so it is binned.
    int maxLevels = isSubsample ? MAX_BINS : MAX_LEVELS;
    double[] x = xInput.centres(maxLevels);
    double[] y = yInput.centres(maxLevels);
    double[][] means = new double[y.length][x.length];
    int[][] counts = new int[y.length][x.length];
    Arrays.stream(means).forEach(row -> Arrays.fill(row, Double.NaN));
    boolean averages = false;
    for (int member = 0; member < values.length; member++) {
      int i = nearest(x, xInput.values()[member]);
      int j = nearest(y, yInput.values()[member]);
      if (Double.isFinite(values[member])) {
        int count = ++counts[j][i];
        means[j][i] =
            count == 1 ? values[member] : means[j][i] + (values[member] - means[j][i]) / count;
        averages |= count > 1;
      }
    }
    return Chart.builder(xInput.name(), yInput.name())
        .xLevels(xInput.values())
        .yLevels(yInput.values())
        .heatMap(averages ? "mean of " + name : name, x, y, means, colourRange);
  }

  private static int nearest(double[] centres, double value) {
    int found = Arrays.binarySearch(centres, value);
    int above = Math.min(centres.length - 1, found < 0 ? -found - 1 : found);
    return above > 0 && value - centres[above - 1] < centres[above] - value ? above - 1 : above;
  }

  private static double[] quantiles(List<Statistics> series, double quantile) {
    return series.stream().mapToDouble(one -> one.quantile(quantile)).toArray();
  }
}
