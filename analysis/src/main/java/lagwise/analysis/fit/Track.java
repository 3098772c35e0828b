package lagwise.analysis.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.internal.ensemble.Phrases;
import lagwise.models.internal.Definition;
import lagwise.solver.BadInputException;

/**
 * The observations of one series that a fit uses: none is a gap, and all are within the span.
 *
 * @param starts where each one's interval begins; for a plain value, its own time
 * @param interval the usual length of an interval, or 0
 */
record Track(
    Observable observable,
    List<Double> times,
    List<Double> starts,
    List<Double> values,
    double interval) {
  private static final double ROUNDING = 1e-9;

  static Track of(
      Series series, Definition definition, double from, double until, List<String> warnings) {
    Observable observable = Observable.parse(definition, series.expression());
    warnings.addAll(observable.warnings());
    double[] times = series.times();
    double[] values = series.values();
    double[] distinct = Arrays.stream(times).distinct().toArray();
    double interval = observable.isPerInterval() ? usualInterval(series, distinct, warnings) : 0;
    boolean followsRows = observable.isPerInterval() && series.interval().isEmpty();
    Track track =
        new Track(observable, new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), interval);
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
        track.times.add(times[i]);
        track.starts.add(Math.max(from, start));
        track.values.add(values[i]);
      }
    }
    if (track.size() == 0) {
      throw new BadInputException(
          track.name()
              + " has no observation"
              + (early + late == 0 ? "" : " within the span, which starts at t = " + text(from)));
    }
    String why = observable.isPerInterval() ? "whose interval begins before" : "before";
    track.leftOut(early, why + " the start at t = " + text(from), warnings);
    track.leftOut(late, "after the end at t = " + text(until), warnings);
    return track;
  }

  /** Returns a track that only asks for the model's values at these times. */
  Track sampledAt(double[] others, double from) {
    List<Double> ends =
        Arrays.stream(others).filter(t -> t - from >= interval * (1 - ROUNDING)).boxed().toList();
    List<Double> begins = ends.stream().map(t -> Math.max(from, t - interval)).toList();
    return new Track(observable, ends, begins, List.of(), interval);
  }

  int size() {
    return times.size();
  }

  String name() {
    return "'" + observable.text() + "'";
  }

  static String text(double value) {
    return Phrases.rounded(value, 6);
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
    if (series.interval().isPresent()) {
      return series.interval().getAsDouble();
    }
    if (distinct.length < 2) {
      throw new BadInputException(
          "'" + series.expression() + "' needs two times, or --interval, to know its interval");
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
                  + " time since the one before; if rows are missing, give --interval")
              .formatted(series.expression(), text(gaps[0]), text(longest)));
    }
    return gaps[(gaps.length - 1) / 2];
  }
}
