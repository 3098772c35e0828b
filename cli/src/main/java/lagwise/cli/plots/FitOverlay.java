package lagwise.cli.plots;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.chart.Chart;
import lagwise.solver.BadInputException;

/** The data and fitted curves that {@code fit --curve} wrote, to draw beside other runs. */
final class FitOverlay {
  private static final Pattern INTEGRAL = Pattern.compile("integral\\s*\\(\\s*(.*?)\\s*\\)");

  /** An integral over an interval is kept as the mean rate, at the middle of that interval. */
  private record Point(
      String series, double time, double fitted, double observed, boolean isMean) {}

  private final List<Point> points = new ArrayList<>();

  /** Reads a file, and refuses it if it has none of the series that are shown. */
  FitOverlay(Path file, TableOptions options, List<String> shown) {
    Set<String> known = new LinkedHashSet<>();
    boolean hasIntervals;
    try (TableReader table = TableReader.open(file, options)) {
      int series = table.column("series");
      int time = table.column("t");
      int fitted = table.column("fitted");
      int observed = table.column("observed");
      int interval = table.findColumn("interval").orElse(-1);
      hasIntervals = interval >= 0;
      while (table.next()) {
        String name = table.text(series);
        known.add(name);
        Matcher integral = INTEGRAL.matcher(name);
        double length = hasIntervals && integral.matches() ? table.number(interval) : 0;
        if (length > 0 && table.isMissing(fitted) && table.isMissing(observed)) {
          // Its interval begins before the start, and would only stretch the axis.
          continue;
        }
        double divisor = length > 0 ? length : 1;
        points.add(
            new Point(
                length > 0 ? integral.group(1) : name,
                table.number(time) - length / 2,
                table.numberOrNaN(fitted) / divisor,
                table.numberOrNaN(observed) / divisor,
                length > 0));
      }
    }
    if (points.stream().map(Point::series).noneMatch(shown::contains)) {
      boolean hasIntegral = known.stream().anyMatch(INTEGRAL.asMatchPredicate());
      String advice =
          hasIntervals
              ? "; integral(RATE) is drawn on RATE, so make that an 'output' of the model and plot it"
              : "; to draw an integral, write the file again with fit --curve";
      throw new BadInputException(
          "--plot-fit %s: it holds %s, but the plot shows %s%s"
              .formatted(file, known, shown, hasIntegral ? advice : ""));
    }
    points.sort(Comparator.comparingDouble(Point::time));
  }

  Chart.Builder addTo(Chart.Builder chart, String name) {
    double[] times = column(name, Point::time);
    boolean isMean =
        points.stream().anyMatch(point -> point.isMean() && point.series().equals(name));
    String suffix = isMean ? ", as a mean rate" : "";
    if (times.length > 0) {
      chart.colour(3).points("data" + suffix, times, column(name, Point::observed));
      chart.colour(6).dashedLine("fit" + suffix, times, column(name, Point::fitted));
    }
    return chart;
  }

  private double[] column(String name, ToDoubleFunction<Point> part) {
    return points.stream().filter(point -> point.series().equals(name)).mapToDouble(part).toArray();
  }
}
