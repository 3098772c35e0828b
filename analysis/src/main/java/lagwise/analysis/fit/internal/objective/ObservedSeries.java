package lagwise.analysis.fit.internal.objective;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.analysis.fit.Series;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.spi.Definition;
import lagwise.models.spi.ParsedExpression;
import lagwise.solver.BadInputException;

/**
 * The observations of one series that a fit uses: those that have a value and lie within the span.
 *
 * @param starts where each one's interval begins; for a plain value, its own time
 * @param interval the given or median length of an interval, or 0 for plain values
 */
public record ObservedSeries(
    Observable observable,
    List<Double> times,
    List<Double> starts,
    List<Double> values,
    double interval) {
  /**
   * What a series observes: an expression, or its change or integral over an interval.
   *
   * @param value the expression, without the {@code change} or {@code integral} around it
   */
  public record Observable(String text, Kind kind, Expr value, List<Diagnostic> warnings) {
    enum Kind {
      VALUE,
      CHANGE,
      INTEGRAL
    }

    private static final Pattern WHOLE = Pattern.compile("(change|integral)\\s*\\((.*)\\)");
    private static final Pattern PART = Pattern.compile("\\b(change|integral)\\s*\\(");

    public static Observable parse(Definition definition, String text) {

      Matcher whole = WHOLE.matcher(text);
      Kind kind = Kind.VALUE;
      String inner = text;
      if (whole.matches() && definition.describe(whole.group(1)).isEmpty()) {
        kind = whole.group(1).equals("change") ? Kind.CHANGE : Kind.INTEGRAL;
        inner = whole.group(2);
      }
      Matcher part = PART.matcher(inner);
      if (part.find() && definition.describe(part.group(1)).isEmpty()) {
        throw new BadInputException(
            "in '%s', %s( ) must enclose the whole observable, as in %2$s(a*X + Y)"
                .formatted(text, part.group(1)));
      }
      ParsedExpression parsed = definition.parse("observable", inner);
      return new Observable(text, kind, parsed.value(), parsed.diagnostics());
    }

    boolean isPerInterval() {
      return kind != Kind.VALUE;
    }
  }

  private static final double ROUNDING = 1e-9;

  public static ObservedSeries of(
      Series series,
      OptionalDouble given,
      Definition model,
      double from,
      double until,
      List<Diagnostic> warnings) {
    Observable observable = Observable.parse(model, series.expression());
    warnings.addAll(observable.warnings());
    double[] times = series.times();
    double[] values = series.values();
    double[] distinct = Arrays.stream(times).distinct().toArray();
    boolean followsRows = observable.isPerInterval() && given.isEmpty();
    double fixed = observable.isPerInterval() ? given.orElse(0) : 0;
    double interval = followsRows ? medianInterval(series, distinct, warnings) : fixed;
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
    require(
        observations.size() + early + late > 0, "'{series}' has no observation", observable.text());
    String outside = "'{series}' has no observation within the span, which starts at t = {start}";
    require(observations.size() > 0, outside, observable.text(), from);
    String why = observable.isPerInterval() ? "whose interval begins before" : "before";
    observations.warnLeftOut(early, Message.of("{} the start at t = {start}", why, from), warnings);
    observations.warnLeftOut(late, Message.of("after the end at t = {end}", until), warnings);
    return observations;
  }

  /** Returns a series without values, at those of the times whose interval is in the span. */
  public ObservedSeries sampledAt(double[] others, double from) {
    List<Double> ends =
        Arrays.stream(others).filter(t -> t - from >= interval * (1 - ROUNDING)).boxed().toList();
    List<Double> begins = ends.stream().map(t -> Math.max(from, t - interval)).toList();
    return new ObservedSeries(observable, ends, begins, List.of(), interval);
  }

  /** Returns a series without values, for predicting at a sublist of the times. */
  public ObservedSeries subList(int first, int end) {
    return new ObservedSeries(
        observable, times.subList(first, end), starts.subList(first, end), List.of(), interval);
  }

  public int size() {
    return times.size();
  }

  public String expression() {
    return observable.text();
  }

  private void warnLeftOut(int count, Message which, List<Diagnostic> warnings) {
    if (count > 0) {
      String noun = count == 1 ? "observation" : "observations";
      warnings.add(
          Code.OBSERVATIONS_LEFT_OUT.of(
              "left out {count} {} of '{series}' {}", count, noun, expression(), which));
    }
  }

  private static double previous(double[] distinct, double time) {
    int index = Arrays.binarySearch(distinct, time);
    return index > 0 ? distinct[index - 1] : time - (distinct[1] - time);
  }

  private static double medianInterval(
      Series series, double[] distinct, List<Diagnostic> warnings) {
    String tooFew = "'{series}' needs two times, or {}, to know its interval";
    require(distinct.length >= 2, tooFew, series.expression(), Setting.INTERVAL);
    double[] gaps = new double[distinct.length - 1];
    Arrays.setAll(gaps, i -> distinct[i + 1] - distinct[i]);
    Arrays.sort(gaps);
    double longest = gaps[gaps.length - 1];
    if (longest > 1.25 * gaps[0]) {
      warnings.add(
          Code.UNEVEN_INTERVALS.of(
              "the times of '{series}' are from {min} to {max} apart, and each value is taken to"
                  + " cover all the time since the one before; if rows are missing, give {}",
              series.expression(),
              gaps[0],
              longest,
              Setting.INTERVAL));
    }
    return gaps[(gaps.length - 1) / 2];
  }
}
