package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.chaos.Exponent;
import lagwise.analysis.chaos.Exponents;
import lagwise.cli.values.Axis;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;

/** The plots of Lyapunov exponents: by rank, along one parameter, or over two. */
public final class LyapunovCharts {
  private static final String EXPONENT = "Lyapunov exponent";

  private LyapunovCharts() {}

  public static Figure of(String title, List<Axis> axes, Exponents found) {
    Chart.Builder chart =
        switch (axes.size()) {
          case 0 -> byRank(found.points().get(0).exponents());
          case 1 -> curves(axes.get(0), found);
          default -> chaosMap(axes.get(0), axes.get(1), found);
        };
    return Figure.of(chart.title(title).build());
  }

  private static Chart.Builder byRank(List<Exponent> exponents) {
    List<String> ranks =
        IntStream.rangeClosed(1, exponents.size()).mapToObj(rank -> "rank " + rank).toList();
    return Chart.barBuilder(EXPONENT + ", with two standard errors", ranks)
        .bars("", shifted(exponents, 0), shifted(exponents, -2), shifted(exponents, 2));
  }

  private static Chart.Builder curves(Axis axis, Exponents found) {
    List<Exponents.Point> points = new ArrayList<>(found.points());
    points.sort(Comparator.comparing(point -> point.values().get(0)));
    double[] x = points.stream().mapToDouble(point -> point.values().get(0)).toArray();
    Chart.Builder chart = Chart.builder(axis.name(), EXPONENT).xLevels(x).horizontalLine("", 0);
    for (int rank = 0; rank < points.get(0).exponents().size(); rank++) {
      List<Exponent> curve = ofRank(points, rank);
      chart.band("", x, shifted(curve, -2), shifted(curve, 2));
      chart.joinedPoints("rank " + (rank + 1), x, shifted(curve, 0));
    }
    return chart;
  }

  private static Chart.Builder chaosMap(Axis x, Axis y, Exponents found) {
    double[] leading =
        ofRank(found.points(), 0).stream().mapToDouble(Exponent::valueOrZero).toArray();
    return new ParameterGrid(x, y, leading).signMap("largest " + EXPONENT, "exponent 0");
  }

  private static List<Exponent> ofRank(List<Exponents.Point> points, int rank) {
    return points.stream().map(point -> point.exponents().get(rank)).toList();
  }

  /** Returns the values plus a multiple of their standard errors. */
  private static double[] shifted(List<Exponent> exponents, int errors) {
    return exponents.stream()
        .mapToDouble(one -> one.value() + errors * one.standardError())
        .toArray();
  }
}
