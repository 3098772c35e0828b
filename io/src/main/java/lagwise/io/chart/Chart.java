package lagwise.io.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import lagwise.io.chart.Mark.Style;

/**
 * An immutable description of one pair of axes and what is drawn on them, in the order given. A
 * {@link Figure} renders it. NaN, infinities, and values that a log axis cannot show leave gaps. An
 * empty label keeps a series out of the legend.
 *
 * <pre>{@code
 * double[] t = {0, 1, 2};
 * Chart chart = Chart.builder("t", "y").line("decay", t, new double[] {1, 0.4, 0.1}).logY().build();
 * }</pre>
 */
public final class Chart {
  /** The most values on a discrete axis: see {@link Builder#xLevels}. */
  public static final int MAX_LEVELS = 4;

  enum Direction {
    HORIZONTAL,
    VERTICAL
  }

  /** The settings that a {@link Figure} never changes. */
  record Options(
      String note, List<String> categories, boolean isCompanion, boolean hasEqualScales) {}

  final Options options;
  final String title;
  final AxisSpec x;
  final AxisSpec y;
  final List<Mark> marks;

  private Chart(Options options, String title, AxisSpec x, AxisSpec y, List<Mark> marks) {
    this.options = options;
    this.title = title;
    this.x = x;
    this.y = y;
    this.marks = marks;
  }

  Chart withTitle(String text) {
    return new Chart(options, text, x, y, marks);
  }

  AxisSpec axis(Direction direction) {
    return direction == Direction.HORIZONTAL ? x : y;
  }

  Chart withAxis(Direction direction, AxisSpec axis) {
    boolean isX = direction == Direction.HORIZONTAL;
    return new Chart(options, title, isX ? axis : x, isX ? y : axis, marks);
  }

  Chart relabelled(UnaryOperator<String> wording) {
    List<Mark> relabelled = marks.stream().map(mark -> mark.relabelled(wording)).toList();
    return new Chart(options, title, x.relabelled(wording), y.relabelled(wording), relabelled);
  }

  static void require(boolean holds, String complaint) {
    if (!holds) {
      throw new IllegalArgumentException(complaint);
    }
  }

  /** Starts a chart with the given axis labels. */
  public static Builder builder(String xLabel, String yLabel) {
    return new Builder(xLabel, yLabel, List.of());
  }

  /** Starts a chart of horizontal {@link Builder#bars}, one group per category, from the top. */
  public static Builder barBuilder(String valueLabel, List<String> categories) {
    return new Builder(valueLabel, "", categories);
  }

  /**
   * Collects a chart's content, copying every array. Each series takes the next colour. Arrays
   * whose lengths do not match cause an {@link IllegalArgumentException}.
   */
  public static final class Builder {
    private final List<String> categories;
    private final List<Mark> marks = new ArrayList<>();
    private String title = "";
    private String note = "";
    private AxisSpec xAxis;
    private AxisSpec yAxis;
    private boolean isCompanion;
    private boolean hasEqualScales;
    private int colour;

    private Builder(String xLabel, String yLabel, List<String> categories) {
      xAxis = new AxisSpec(xLabel);
      yAxis = new AxisSpec(yLabel);
      this.categories = List.copyOf(categories);
    }

    /** Sets the text above the chart. */
    public Builder title(String text) {
      title = text;
      return this;
    }

    /** Sets a remark in small type under the title, which stays if the title is replaced. */
    public Builder note(String text) {
      note = text;
      return this;
    }

    /**
     * Makes this a companion of a figure's first chart, as residuals are. A label or a log scale
     * that is given to the figure then reaches only an axis that the two have in common.
     */
    public Builder aside() {
      isCompanion = true;
      return this;
    }

    /** Gives a unit the same length on both axes, so that a circle is round. */
    public Builder equalScales() {
      hasEqualScales = true;
      return this;
    }

    /**
     * Declares the values that x takes. If there are at most {@link #MAX_LEVELS} different ones,
     * the axis lists just those, and nothing is drawn between them.
     */
    public Builder xLevels(double[] values) {
      xAxis = xAxis.withLevels(levels(values));
      return this;
    }

    /** Declares the values that y takes, as {@link #xLevels} does for x. */
    public Builder yLevels(double[] values) {
      yAxis = yAxis.withLevels(levels(values));
      return this;
    }

    /** Makes the horizontal axis logarithmic. */
    public Builder logX() {
      xAxis = xAxis.withLog();
      return this;
    }

    /** Makes the vertical axis logarithmic. */
    public Builder logY() {
      yAxis = yAxis.withLog();
      return this;
    }

    /**
     * Shows just this part of the horizontal axis.
     *
     * @throws IllegalArgumentException unless {@code from < to}
     */
    public Builder xRange(double from, double to) {
      require(from < to, "an axis must rise, not run from " + from + " to " + to);
      xAxis = xAxis.withRange(from, to);
      return this;
    }

    /** Sets the next series' index in the palette, from 0, so that series can share a colour. */
    public Builder colour(int index) {
      colour = index;
      return this;
    }

    /** Adds a line. Past the palette's seven colours, lines differ by their dashes. */
    public Builder line(String label, double[] x, double[] y) {
      return series(label, colour++, Style.SOLID, x, y);
    }

    /** Adds a dashed line. */
    public Builder dashedLine(String label, double[] x, double[] y) {
      return series(label, colour++, Style.DASHED, x, y);
    }

    /** Adds one of many faint, unlabelled curves, in the colour that the next series will have. */
    public Builder thinLine(double[] x, double[] y) {
      return series("", colour, Style.THIN, x, y);
    }

    /** Adds points, which are smaller the more there are. */
    public Builder points(String label, double[] x, double[] y) {
      return series(label, colour++, Style.POINTS, x, y);
    }

    /** Adds results at some values of an input, as a line that shows its points if they are few. */
    public Builder joinedPoints(String label, double[] x, double[] y) {
      return series(label, colour++, Style.JOINED, x, y);
    }

    /**
     * Adds a band in the colour of the next series. For a fan chart, add the widest first, and the
     * median last.
     */
    public Builder band(String label, double[] x, double[] low, double[] high) {
      return add(
          new Mark.Band(label, colour, x.clone(), copy(low, x.length), copy(high, x.length)));
    }

    /** Adds a grey reference line at x. */
    public Builder verticalLine(String label, double x) {
      return add(new Mark.ReferenceLine(label, true, x));
    }

    /** Adds a grey reference line at y. */
    public Builder horizontalLine(String label, double y) {
      return add(new Mark.ReferenceLine(label, false, y));
    }

    /** Adds a histogram, which has one more edge than heights. */
    public Builder histogram(String label, double[] edges, double[] heights) {
      return add(
          new Mark.Histogram(label, colour++, copy(edges, heights.length + 1), heights.clone()));
    }

    /** Adds one bar to each category of a {@link Chart#barBuilder}. */
    public Builder bars(String label, double[] values) {
      double[] none = new double[values.length];
      Arrays.fill(none, Double.NaN);
      return bars(label, values, none, none);
    }

    /** Adds one bar to each category, with an interval from low to high. */
    public Builder bars(String label, double[] values, double[] low, double[] high) {
      int count = categories.size();
      return add(
          new Mark.Bars(label, colour++, copy(values, count), copy(low, count), copy(high, count)));
    }

    /**
     * Adds a heat map with its colour bar: {@code z[j][i]} is the value at {@code x[i]}, {@code
     * y[j]}, and NaN is grey. The coordinates must rise, but need not be evenly spaced.
     */
    public Builder heatMap(String quantity, double[] x, double[] y, double[][] z) {
      return heatMap(quantity, x, y, z, new double[0]);
    }

    /** Adds a heat map whose colours also cover these values, so that several can share a scale. */
    public Builder heatMap(
        String quantity, double[] x, double[] y, double[][] z, double[] covered) {
      return addHeatMap(quantity, x, y, z, covered.clone(), false);
    }

    /**
     * Adds a heat map on a scale centred at zero, blue below and red above, with a line around the
     * positive values.
     */
    public Builder signMap(String quantity, String boundary, double[] x, double[] y, double[][] z) {
      addHeatMap(quantity, x, y, z, new double[0], true);
      double[][] line = ZeroContour.of(x, y, z);
      return line[0].length == 0
          ? this
          : series(boundary, Palette.BLACK, Style.CONTOUR, line[0], line[1]);
    }

    private Builder addHeatMap(
        String quantity, double[] x, double[] y, double[][] z, double[] covered, boolean centred) {
      require(increases(x) && increases(y), "a heat map's coordinates must rise");
      require(z.length == y.length, z.length + " rows for " + y.length + " values of y");
      double[][] rows = Arrays.stream(z).map(row -> copy(row, x.length)).toArray(double[][]::new);
      return add(new Mark.HeatMap(quantity, x.clone(), y.clone(), rows, covered, centred));
    }

    /** Returns the finished chart. */
    public Chart build() {
      Options options = new Options(note, categories, isCompanion, hasEqualScales);
      return new Chart(options, title, xAxis, yAxis, List.copyOf(marks));
    }

    private Builder series(String label, int index, Style style, double[] x, double[] y) {
      return add(new Mark.Series(label, index, style, x.clone(), copy(y, x.length)));
    }

    private Builder add(Mark mark) {
      marks.add(mark);
      return this;
    }

    private static double[] copy(double[] values, int length) {
      require(values.length == length, values.length + " values where " + length + " are needed");
      return values.clone();
    }

    private static List<Double> levels(double[] values) {
      List<Double> levels =
          Arrays.stream(values)
              .filter(Double::isFinite)
              .mapToObj(value -> value + 0.0)
              .distinct()
              .limit(MAX_LEVELS + 1)
              .sorted()
              .toList();
      return levels.size() <= MAX_LEVELS ? levels : List.of();
    }

    private static boolean increases(double[] values) {
      int n = values.length;
      return n > 0 && IntStream.range(1, n).allMatch(i -> values[i - 1] < values[i]);
    }
  }
}
