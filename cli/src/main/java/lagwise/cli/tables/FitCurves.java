package lagwise.cli.tables;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import lagwise.analysis.fit.Band;
import lagwise.analysis.fit.FitResult;
import lagwise.analysis.fit.FittedSeries;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.Posterior;
import lagwise.cli.console.Console;
import lagwise.cli.plots.Labels;
import lagwise.cli.values.Dates;
import lagwise.diagnostics.Code;
import lagwise.io.TableWriter;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.solver.Times;

/** A fit's data, curves and residuals, and a posterior's bands, as a table or a figure. */
public record FitCurves(
    FitResult result,
    Optional<Posterior> posterior,
    Optional<LocalDateTime> origin,
    Console console) {
  private static final int POINTS = 1500;

  public static List<String> header(boolean hasDates, boolean hasBands) {
    List<String> header = new ArrayList<>(List.of("t", "series", "fitted", "observed", "residual"));
    if (hasDates) {
      header.add("date");
    }
    if (hasBands) {
      header.addAll(List.of("low", "high", "new_low", "new_high"));
    }
    header.add("interval");
    return header;
  }

  /** Returns every possible header, and those of releases without {@code interval}. */
  public static List<List<String>> knownHeaders() {
    return Stream.of(false, true)
        .flatMap(hasDates -> Stream.of(header(hasDates, false), header(hasDates, true)))
        .flatMap(header -> Stream.of(header, header.subList(0, header.size() - 1)))
        .toList();
  }

  /** Writes each series at its observations and at these further times, in order of time. */
  public void write(double[] times, TableWriter table) {
    for (int s = 0; s < result.series().size(); s++) {
      FittedSeries series = result.series().get(s);
      double[] curve = curve(s, times);
      double[] dataTimes = series.times();
      double[] fitted = series.fitted();
      double[] observed = series.observed();
      double[] residuals = series.residuals();
      double[] intervals = series.intervals();
      List<Band> dataBands = posterior.isPresent() ? posterior.get().bandsOfData(s) : List.of();
      List<Band> bands = bands(s, times);
      // Merges two sorted lists: i indexes the further times, and j the observations.
      for (int i = 0, j = 0; i < times.length || j < dataTimes.length; table.endRow()) {
        if (j < dataTimes.length && (i == times.length || dataTimes[j] <= times[i])) {
          cells(table, dataTimes[j], series, fitted[j], observed[j], residuals[j]);
          cells(table, dataBands, j);
          table.number(intervals[j]);
          i += i < times.length && times[i] == dataTimes[j] ? 1 : 0;
          j++;
        } else {
          cells(table, times[i], series, curve[i], Double.NaN, Double.NaN);
          cells(table, bands, i);
          table.number(series.curveInterval());
          i++;
        }
      }
    }
  }

  /** Draws each series beside its residuals. */
  public Figure draw(double end) {
    double from = result.span().from();
    double[] times = Times.every(from, end, end > from ? (end - from) / POINTS : 1).toArray();

    List<Chart> charts = new ArrayList<>();
    for (int s = 0; s < Math.min(result.series().size(), Figure.MAX_PANELS / 2); s++) {
      FittedSeries series = result.series().get(s);
      Loss loss = series.loss();
      String residual =
          switch (loss) {
            case SQUARES -> "data - fit";
            case LOG -> "log(data / fit)";
            case POISSON, NEGATIVE_BINOMIAL, COMBINED -> "(data - fit) / sd";
          };
      Chart.Builder chart = Chart.builder("t", label(series)).title("Data and fit");
      if (posterior.isPresent()) {
        List<Band> bands = bands(s, times);
        double[] newLow = limits(bands, Band::newLow);
        chart.colour(1).band("new observations", times, newLow, limits(bands, Band::newHigh));
        chart.band("curve", times, limits(bands, Band::low), limits(bands, Band::high)).colour(0);
      }
      chart.points("data", series.times(), series.observed()).line("fit", times, curve(s, times));
      charts.add((loss == Loss.LOG ? chart.logY() : chart).build());
      Chart.Builder side = Chart.builder("t", residual).title("Residuals").aside();
      charts.add(side.horizontalLine("", 0).points("", series.times(), series.residuals()).build());
    }
    return Figure.grid(2, charts);
  }

  /** Gives integral(X) and change(X) the model's label of X. PlotOptions labels plain names. */
  private String label(FittedSeries series) {
    String text = series.expression();
    if (series.curveInterval() == 0) {
      return text;
    }
    String inner = text.substring(text.indexOf('(') + 1, text.lastIndexOf(')')).strip();
    String label = Labels.of(result.model(), inner);
    String operation = text.substring(0, text.indexOf('(')).strip();
    return label.equals(inner) ? text : operation + " of " + label;
  }

  private double[] curve(int index, double[] times) {
    double[] curve = result.curve(index, times);
    double last = times[times.length - 1];
    if (last > result.span().until()) {
      console.report(result.model().spanDiagnostics(Times.span(result.span().from(), last)));
      if (Double.isNaN(curve[curve.length - 1])) {
        console.report(
            Code.FORECAST_INCOMPLETE.of("the fitted model does not reach t = {time}", last));
      }
    }
    return curve;
  }

  private List<Band> bands(int index, double[] times) {
    List<Band> bands = posterior.map(drawn -> drawn.bands(index, times)).orElse(List.of());
    if (bands.stream().anyMatch(band -> band.failed() > 0)) {
      console.report(
          Code.INCOMPLETE_BANDS.of(
              "some draws give no value of '{series}' at some times, so its bands are wider or empty there",
              result.series().get(index).expression()));
    }
    return bands;
  }

  private static double[] limits(List<Band> bands, ToDoubleFunction<Band> end) {
    return bands.stream().mapToDouble(end).toArray();
  }

  private void cells(TableWriter table, double time, FittedSeries series, double... values) {
    Cells.write(table.number(time).text(series.expression()), values);
    origin.ifPresent(date -> table.text(Dates.format(date, time)));
  }

  private void cells(TableWriter table, List<Band> bands, int index) {
    if (posterior.isPresent()) {
      Band band = bands.get(index);
      Cells.write(table, band.low(), band.high(), band.newLow(), band.newHigh());
    }
  }
}
