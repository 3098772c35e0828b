package lagwise.analysis.fit.internal.objective;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Series;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/**
 * The observations of one series that a fit uses: none is a gap, and all are within the span.
 *
 * @param starts where each one's interval begins; for a plain value, its own time
 * @param interval the usual length of an interval, or 0
 */
public record ObservedSeries(
    Observable observable,
    List<Double> times,
    List<Double> starts,
    List<Double> values,
    double interval) {
  private static final double ROUNDING = 1e-9;

  public static ObservedSeries of(
      Series series,
      OptionalDouble given,
      Definition model,
      double from,
      double until,
      List<String> warnings) {
    Observable observable = Observable.parse(model, series.expression());
    warnings.addAll(observable.warnings());
    double[] times = series.times();
    double[] values = series.values();
    double[] distinct = Arrays.stream(times).distinct().toArray();
    double interval =
        observable.isPerInterval()
            ? given.orElseGet(() -> usualInterval(series, distinct, warnings))
            : 0;
    boolean followsRows = observable.isPerInterval() && given.isEmpty();
    ObservedSeries observations =
        new ObservedSeries(
            observable, new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), interval);
    int early = 0;
    int late = 0;
    for (int i = 0; i < times.length; i++) {
      double start = followsRows ? previous(distinct, times[i]) : times[i] - interval;
      if (Double.isNaN(values[i])) {
        continue;
      }
      if (start < from - ROUNDING * interval) {
        early++;
      } else if (times[i] > until) {
        late++;
      } else {
        observations.times.add(times[i]);
        observations.starts.add(Math.max(from, start));
        observations.values.add(values[i]);
      }
    }
    if (observations.size() == 0) {
      throw new BadInputException(
          observations.name()
              + " has no observation"
              + (early + late == 0
                  ? ""
                  : " within the span, which starts at t = " + MessageFormats.number(from)));
    }
    String why = observable.isPerInterval() ? "whose interval begins before" : "before";
    observations.leftOut(early, why + " the start at t = " + MessageFormats.number(from), warnings);
    observations.leftOut(late, "after the end at t = " + MessageFormats.number(until), warnings);
    return observations;
  }

  /** Returns a copy that only asks for the model's values at these times. */
  public ObservedSeries sampledAt(double[] others, double from) {
    List<Double> ends =
        Arrays.stream(others).filter(t -> t - from >= interval * (1 - ROUNDING)).boxed().toList();
    List<Double> begins = ends.stream().map(t -> Math.max(from, t - interval)).toList();
    return new ObservedSeries(observable, ends, begins, List.of(), interval);
  }

  /** Returns a copy that only asks for the model's values at some of the times. */
  public ObservedSeries part(int first, int end) {
    return new ObservedSeries(
        observable, times.subList(first, end), starts.subList(first, end), List.of(), interval);
  }

  public int size() {
    return times.size();
  }

  public String name() {
    return "'" + observable.text() + "'";
  }

  private void leftOut(int count, String which, List<String> warnings) {
    if (count > 0) {
      String noun = count == 1 ? " observation of " : " observations of ";
      warnings.add("left out " + count + noun + name() + " " + which);
    }
  }

  private static double previous(double[] distinct, double time) {
    int place = Arrays.binarySearch(distinct, time);
    return place > 0 ? distinct[place - 1] : time - (distinct[1] - time);
  }

  private static double usualInterval(Series series, double[] distinct, List<String> warnings) {
    if (distinct.length < 2) {
      throw new BadInputException(
          "'"
              + series.expression()
              + "' needs two times, or Series.withInterval, to know its interval");
    }
    double[] gaps =
        IntStream.range(1, distinct.length)
            .mapToDouble(i -> distinct[i] - distinct[i - 1])
            .sorted()
            .toArray();
    double longest = gaps[gaps.length - 1];
    if (longest > 1.25 * gaps[0]) {
      warnings.add(
          ("the times of '%s' are from %s to %s apart, and each value is taken to cover all the"
                  + " time since the one before; if rows are missing, give Series.withInterval")
              .formatted(
                  series.expression(),
                  MessageFormats.number(gaps[0]),
                  MessageFormats.number(longest)));
    }
    return gaps[(gaps.length - 1) / 2];
  }
}
