package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import lagwise.analysis.sensitivity.Estimate;
import lagwise.analysis.sensitivity.Index;
import lagwise.analysis.sensitivity.Quantity;
import lagwise.analysis.sensitivity.Sweep;
import lagwise.io.chart.Chart;
import lagwise.solver.Times;

/** Charts of sensitivity studies. */
public final class SensitivityCharts {
  private static final int MAX_CURVES = 300;

  /** The number of colours in the palette, and so of inputs that a scatter plot can tell apart. */
  private static final int COLOURS = 7;

  private SensitivityCharts() {}

  /** Returns the charts of each measure and variable. Indices at several times become curves. */
  public static List<Chart> indices(List<? extends Index> rows, Times times) {
    Map<List<Object>, List<Index>> groups = new LinkedHashMap<>();
    for (Index row : rows) {
      List<Object> key = List.of(row.quantity().name(), row.quantity().time().isPresent());
      groups.computeIfAbsent(key, absent -> new ArrayList<>()).add(row);
    }
    List<Chart> charts = new ArrayList<>();
    for (List<Index> group : groups.values()) {
      Quantity first = group.get(0).quantity();
      boolean isSingle = group.stream().allMatch(row -> row.quantity().equals(first));
      for (Chart.Builder chart : isSingle ? single(group) : overTime(group, times.toArray())) {
        charts.add(chart.title(isSingle ? first.toString() : "").build());
      }
    }
    return charts;
  }

  /** Returns two charts for each variable of a sweep: its curves, and their spread over time. */
  public static List<Chart> sweep(Sweep sweep) {
    List<Chart> charts = new ArrayList<>();
    for (String name : sweep.variables()) {
      double[] times = column(sweep.rows(name), row -> row.quantity().time().orElseThrow());
      double[] msd = column(sweep.rows(name), Sweep.Row::meanSquareDeviation);
      charts.add(curves(sweep, name, times).build());
      charts.add(
          Chart.builder("t", "mean square deviation of " + name).line("", times, msd).build());
    }
    return charts;
  }

  /** Draws a sweep's curves with their mean. Of very many, it takes an evenly spaced subset. */
  private static Chart.Builder curves(Sweep sweep, String variable, double[] times) {
    double[][] curves = sweep.curves(variable);
    int shown = Math.min(MAX_CURVES, curves.length);
    Chart.Builder chart = Chart.builder("t", variable);
    for (int i = 0; i < shown; i++) {
      chart.thinLine(times, curves[(int) ((long) i * (curves.length - 1) / (shown - 1))]);
    }
    return chart
        .colour(1)
        .line("mean", times, column(sweep.rows(variable), Sweep.Row::mean))
        .title(shown < curves.length ? shown + " of " + curves.length + " curves" : "");
  }

  private static List<Chart.Builder> single(List<Index> rows) {
    List<String> inputs = rows.stream().map(Index::parameter).toList();
    if (rows.get(0) instanceof Index.Sobol) {
      Chart.Builder chart = Chart.barBuilder("share of the variance, with 95% interval", inputs);
      bars(chart, "first order", rows, row -> ((Index.Sobol) row).first());
      return List.of(bars(chart, "total", rows, row -> ((Index.Sobol) row).total()));
    }
    if (rows.get(0) instanceof Index.Prcc) {
      Chart.Builder chart = Chart.barBuilder("PRCC, with 95% interval", inputs).xRange(-1, 1);
      return List.of(bars(chart, "", rows, row -> ((Index.Prcc) row).coefficient()));
    }
    if (rows.get(0) instanceof Index.Morris) {
      Chart.Builder chart = Chart.barBuilder("μ*, with 95% interval", inputs);
      return List.of(
          bars(chart, "", rows, row -> ((Index.Morris) row).muStar()), morrisPlane(rows));
    }
    double[] elasticities = column(rows, row -> ((Index.Local) row).elasticity());
    return List.of(
        Arrays.stream(elasticities).allMatch(value -> Double.isNaN(value) || value == 0)
            ? Chart.barBuilder("derivative", inputs)
                .bars("", column(rows, row -> ((Index.Local) row).derivative()))
            : Chart.barBuilder("elasticity", inputs).bars("", elasticities));
  }

  private static Chart.Builder morrisPlane(List<Index> rows) {
    List<Index.Morris> ranked =
        rows.stream()
            .map(Index.Morris.class::cast)
            .sorted(Comparator.comparingDouble(row -> -row.muStar().value()))
            .toList();
    Chart.Builder chart =
        Chart.builder("μ* (mean size of the effects)", "σ (their standard deviation)");
    int named = ranked.size() <= COLOURS ? ranked.size() : COLOURS - 1;
    for (int i = 0; i < Math.min(COLOURS, ranked.size()); i++) {
      List<Index.Morris> shown = ranked.subList(i, i < named ? i + 1 : ranked.size());
      chart.points(
          i < named ? ranked.get(i).parameter() : "others",
          column(shown, row -> row.muStar().value()),
          column(shown, Index.Morris::sigma));
    }
    double[] diagonal = {0, ranked.get(0).muStar().value()};
    return chart.colour(0).thinLine(diagonal, diagonal);
  }

  private static List<Chart.Builder> overTime(List<Index> rows, double[] times) {
    if (rows.get(0) instanceof Index.Sobol) {
      return List.of(
          lines("first-order index", rows, times, row -> ((Index.Sobol) row).first()),
          lines("total index", rows, times, row -> ((Index.Sobol) row).total()));
    }
    if (rows.get(0) instanceof Index.Prcc) {
      return List.of(lines("PRCC", rows, times, row -> ((Index.Prcc) row).coefficient()));
    }
    if (rows.get(0) instanceof Index.Morris) {
      return List.of(
          lines("μ*", rows, times, row -> ((Index.Morris) row).muStar()),
          lines("σ", rows, times, row -> exact(((Index.Morris) row).sigma())));
    }
    return List.of(
        lines("derivative", rows, times, row -> exact(((Index.Local) row).derivative())),
        lines("elasticity", rows, times, row -> exact(((Index.Local) row).elasticity())));
  }

  /** Draws a line for each input inside its interval, with gaps at the times that have no row. */
  private static Chart.Builder lines(
      String label, List<Index> rows, double[] times, Function<Index, Estimate> part) {
    Map<String, List<Estimate>> byInput = new LinkedHashMap<>();
    List<Estimate> gaps = Collections.nCopies(times.length, exact(Double.NaN));
    for (Index row : rows) {
      List<Estimate> line = byInput.computeIfAbsent(row.parameter(), any -> new ArrayList<>(gaps));
      line.set(Arrays.binarySearch(times, row.quantity().time().orElseThrow()), part.apply(row));
    }
    String quantity = label + " of " + rows.get(0).quantity().name();
    if (ArrayCharts.areTooMany(byInput.keySet())) {
      Function<String, double[]> values =
          input -> column(Objects.requireNonNull(byInput.get(input)), Estimate::value);
      return ArrayCharts.heatMap(quantity, List.copyOf(byInput.keySet()), times, values);
    }
    Chart.Builder chart = Chart.builder("t", quantity);
    byInput.forEach(
        (input, line) -> {
          if (line.stream().anyMatch(point -> point.low() < point.high())) {
            chart.band("", times, column(line, Estimate::low), column(line, Estimate::high));
          }
          chart.line(input, times, column(line, Estimate::value));
        });
    return chart;
  }

  private static Chart.Builder bars(
      Chart.Builder chart, String label, List<Index> rows, Function<Index, Estimate> part) {
    List<Estimate> all = rows.stream().map(part).toList();
    double[] values = column(all, Estimate::value);
    return chart.bars(label, values, column(all, Estimate::low), column(all, Estimate::high));
  }

  private static Estimate exact(double value) {
    return new Estimate(value, value, value);
  }

  private static <T> double[] column(List<T> rows, ToDoubleFunction<T> part) {
    return rows.stream().mapToDouble(part).toArray();
  }
}
