package lagwise.io.chart;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** One thing drawn in a chart. Its arrays are private copies, and never change. */
@SuppressWarnings("ArrayRecordComponent")
sealed interface Mark {
  /** The text in the legend, or empty. */
  default String label() {
    return "";
  }

  /** The position in the palette, or negative for grey. */
  default int colour() {
    return -1;
  }

  /** The data that it places along the horizontal axis. */
  default List<double[]> xs() {
    return List.of();
  }

  /** The data that it places along the vertical axis. */
  default List<double[]> ys() {
    return List.of();
  }

  /** Widens the axes to show this mark. */
  default void extendRanges(AxisRange xRange, AxisRange yRange) {
    xs().forEach(xRange::include);
    ys().forEach(yRange::include);
  }

  /** Returns whether its values are separate results, and not samples of one curve. */
  default boolean isDiscrete() {
    return this instanceof Series s && (s.style == Style.POINTS || s.style == Style.JOINED);
  }

  /** Returns this mark with its label rewritten, if it is a series or a heat map. */
  default Mark relabelled(UnaryOperator<String> wording) {
    if (this instanceof Series series) {
      return new Series(wording.apply(label()), colour(), series.style, series.x, series.y);
    }
    if (this instanceof HeatMap heat) {
      return new HeatMap(
          wording.apply(heat.quantity), heat.x, heat.y, heat.z, heat.covered, heat.centred);
    }
    return this;
  }

  enum Style {
    SOLID,
    DASHED,
    THIN,
    POINTS,
    JOINED,
    CONTOUR
  }

  record Series(String label, int colour, Style style, double[] x, double[] y) implements Mark {
    @Override
    public List<double[]> xs() {
      return List.of(x);
    }

    @Override
    public List<double[]> ys() {
      return List.of(y);
    }
  }

  record Band(String label, int colour, double[] x, double[] low, double[] high) implements Mark {
    @Override
    public List<double[]> xs() {
      return List.of(x);
    }

    @Override
    public List<double[]> ys() {
      return List.of(low, high);
    }
  }

  record ReferenceLine(String label, boolean vertical, double at) implements Mark {
    @Override
    public void extendRanges(AxisRange xRange, AxisRange yRange) {
      (vertical ? xRange : yRange).include(at);
    }
  }

  record Histogram(String label, int colour, double[] edges, double[] heights) implements Mark {
    @Override
    public List<double[]> xs() {
      return List.of(edges);
    }

    /** Leaves out empty bins, so that a log axis does not warn of them. */
    @Override
    public List<double[]> ys() {
      return List.of(Arrays.stream(heights).filter(height -> height != 0).toArray());
    }

    @Override
    public void extendRanges(AxisRange xRange, AxisRange yRange) {
      xRange.include(edges);
      yRange.include(heights);
      yRange.includeBaseline(heights);
    }
  }

  /** Horizontal bars: that of category i lies at y = -i. */
  record Bars(String label, int colour, double[] values, double[] low, double[] high)
      implements Mark {
    @Override
    public List<double[]> xs() {
      return List.of(values, low, high);
    }

    @Override
    public void extendRanges(AxisRange xRange, AxisRange yRange) {
      xs().forEach(xRange::include);
      xRange.includeBaseline(values);
      yRange.fix(0.4 - values.length, 0.6);
    }
  }

  /** Cells {@code z[y][x]}, on a scale that also includes {@code covered}, or is centred at 0. */
  record HeatMap(
      String quantity, double[] x, double[] y, double[][] z, double[] covered, boolean centred)
      implements Mark {
    @Override
    public List<double[]> xs() {
      return List.of(x);
    }

    @Override
    public List<double[]> ys() {
      return List.of(y);
    }

    @Override
    public void extendRanges(AxisRange xRange, AxisRange yRange) {
      xRange.fixAround(x);
      yRange.fixAround(y);
    }
  }
}
