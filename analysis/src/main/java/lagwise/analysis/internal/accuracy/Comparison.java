package lagwise.analysis.internal.accuracy;

import static lagwise.analysis.spi.ColumnError.distance;
import static lagwise.analysis.spi.ColumnError.magnitude;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.spi.ColumnError;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/**
 * Compares members with more accurate solves of them. It keeps each variable's largest difference,
 * and the most serious warning. Without noise, an error draws a warning if it exceeds {@code
 * maxTolerances * (atol + rtol * magnitude)}, with the variable's largest magnitude over the span.
 */
final class Comparison {
  /** However loose rtol is, an error of this fraction of the magnitude is too large. */
  private static final double MAX_RELATIVE_ERROR = 0.1;

  /** The same for a state that is so small that atol leaves its error uncontrolled. */
  private static final double MAX_RELATIVE_ERROR_OF_SMALL_STATE = 0.01;

  /** The same for the mean change in a path with noise. */
  private static final double MAX_RELATIVE_CHANGE = 0.05;

  private static final int MAX_PEAKS_PER_SOLVE = 64;

  /** Two solves of one member. The reference has at least the result's output times. */
  record Pair(long member, MemberResult result, MemberResult reference) {}

  private final MemberRunner runner;
  private final SolverSettings settings;
  private final List<String> names;
  private final double maxTolerances;
  private final double timeShift;
  private final double[] reportedTimes;
  private final Map<String, Difference> differences = new LinkedHashMap<>();
  private Optional<Diagnostic> warning = Optional.empty();

  /** The error that drew the warning, as a multiple of the allowed error. */
  private double worstScore = 1;

  /**
   * Starts with no members.
   *
   * @param timeShift a value also counts as right if the reference has it at an output time within
   *     this fraction of the elapsed time, since a discontinuity may fall on either side
   * @param reportedTimes where errors count; other times only show magnitudes and when errors begin
   */
  Comparison(MemberRunner runner, double maxTolerances, double timeShift, double[] reportedTimes) {
    this.runner = runner;
    this.maxTolerances = maxTolerances;
    this.timeShift = timeShift;
    this.reportedTimes = reportedTimes;
    settings = runner.settings();
    names = runner.seriesNames();
  }

  /** Returns the differences, the largest relative to its tolerance first. */
  List<Difference> differences() {
    return differences.values().stream()
        .sorted(Comparator.comparingDouble(Difference::ratio).reversed())
        .toList();
  }

  Optional<Diagnostic> warning() {
    return warning;
  }

  void compareValues(Pair pair) {
    Set<Integer> small = inaccurateSmallStates(pair);
    for (int column = 0; column < names.size(); column++) {
      compareSeries(pair, column, small.contains(column));
    }
    if (!pair.result.failed() && !pair.reference.failed()) {
      IntStream.range(0, runner.measures().size()).forEach(index -> compareMeasure(pair, index));
    }
  }

  /** Warns if the two solves end differently, which outweighs any error in a value. */
  void compareStatuses(Pair pair) {
    Outcome own = pair.result.outcome();
    Outcome other = pair.reference.outcome();
    if (own.status() != other.status()) {
      warn(
          Double.POSITIVE_INFINITY,
          Code.ENDINGS_DIFFER.of(
              "{} ended as {status} at t = {time:4}, but as {referenceStatus} at t = {referenceTime:4}"
                  + " when solved more tightly; {}",
              Advice.subject(runner, pair.member),
              own.status().label(),
              own.time(),
              other.status().label(),
              other.time(),
              Advice.forError(runner, pair.reference)));
    }
  }

  /**
   * Compares a path with noise to the same path at half the step.
   *
   * @param series what the two solves kept, which may be more than the run did
   * @param isAlone whether the run had no other member
   */
  void comparePaths(Pair pair, List<String> series, boolean isAlone) {
    int rows = Math.min(pair.result.reached(), pair.reference.reached());
    for (int i = 0; i < series.size(); i++) {
      int column = i;
      String name = series.get(column);
      double magnitude = ColumnError.magnitude(rows, row -> pair.reference.value(row, column));
      double total = 0;
      for (int row = 0; row < rows; row++) {
        double change =
            Math.abs(pair.result.value(row, column) - pair.reference.value(row, column));
        double time = pair.result.times()[row];
        total += ColumnError.magnitude(change);
        if (!names.isEmpty() && isReported(time)) {
          add(new Difference(name, pair.member, OptionalDouble.of(time), change, magnitude));
        }
      }
      double mean = total / rows;
      double relative = mean / (magnitude + settings.atol(name) / MAX_RELATIVE_CHANGE);
      if (relative / MAX_RELATIVE_CHANGE > worstScore) {
        warn(
            relative / MAX_RELATIVE_CHANGE,
            Code.PATH_NOT_CONVERGED.of(
                "{} moves by {change:2} on average ({percent:2}% of its size) when the step is halved"
                    + " along the same noise; try {}. If it keeps moving, only the statistics of many paths can be trusted",
                subject(name, pair, isAlone),
                mean,
                100 * relative,
                Setting.STEP.to(MessageFormats.round(settings.step().orElseThrow() / 4, 3))));
      }
    }
    int index = 0;
    for (String name : runner.measures().keySet()) {
      double value = pair.reference.measures()[index];
      double change = Math.abs(pair.result.measures()[index++] - value);
      add(new Difference(name, pair.member, OptionalDouble.empty(), change, Math.abs(value)));
    }
  }

  /**
   * Returns which series are states too small for their atol, with too large a relative error. The
   * output times can miss a state's peak, as after a dose, so each candidate's true peak is found.
   */
  private Set<Integer> inaccurateSmallStates(Pair pair) {
    double[] errors = new double[names.size()];
    List<Integer> candidates = new ArrayList<>();
    for (int column = 0; column < errors.length; column++) {
      errors[column] = Arrays.stream(errors(pair, column)).max().orElse(0);
      String name = names.get(column);
      double magnitude = pair.reference.magnitude(column);
      double allowed = allowedError(name, magnitude, true);
      if (runner.isState(name)
          && errors[column] > allowed
          && allowed < allowedError(name, magnitude, false)) {
        candidates.add(column);
      }
    }
    Set<Integer> small = new HashSet<>();
    for (int first = 0;
        first < candidates.size() && small.isEmpty();
        first += MAX_PEAKS_PER_SOLVE) {
      List<Integer> some = candidates.stream().skip(first).limit(MAX_PEAKS_PER_SOLVE).toList();
      double[] peaks = peaks(some.stream().map(names::get).toList(), pair.result);
      for (int i = 0; i < some.size(); i++) {
        int column = some.get(i);
        // A peak that is itself an error is no larger than that error, which then still counts.
        if (errors[column] > allowedError(names.get(column), magnitude(peaks[i]), true)) {
          small.add(column);
        }
      }
    }
    return small;
  }

  /** Solves a member as the run did, and returns the largest magnitudes of some states. */
  private double[] peaks(List<String> states, MemberResult result) {
    Map<String, Expr> peaks = new LinkedHashMap<>();
    for (String name : states) {
      // Unlike its absolute value, a state's square has no kinks that would end steps.
      Expr state = Objects.requireNonNull(runner.series().get(name));
      Expr square = Expr.apply(Op.PEAK, state.times(state), Variable.START, Variable.END);
      peaks.put(name, Expr.apply(Op.SQRT, square));
    }
    double end = result.outcome().time();
    MemberRunner toEnd = runner.with(settings, Times.at(runner.times().from(), end, end));
    return toEnd.observing(Map.of(), peaks).solveOne(result.inputs()).measures();
  }

  private void compareSeries(Pair pair, int column, boolean isSmall) {
    String name = names.get(column);
    double[] times = pair.result.times();
    double[] errors = errors(pair, column);
    double magnitude = pair.reference.magnitude(column);
    double allowed = allowedError(name, magnitude, isSmall);
    int worst = -1;
    int reported = -1;
    for (int row = 0; row < errors.length; row++) {
      worst = worst < 0 || errors[row] > errors[worst] ? row : worst;
      if (isReported(times[row]) || pair.reference.failed()) {
        reported = reported < 0 || errors[row] >= errors[reported] ? row : reported;
      }
    }
    if (reported >= 0) {
      OptionalDouble time = OptionalDouble.of(times[reported]);
      add(new Difference(name, pair.member, time, errors[reported], tolerance(name, magnitude)));
    }
    boolean exceeds = reported >= 0 && errors[reported] > allowed;
    // Solves that have been far apart may both be wrong where they happen to be close.
    double gross = Math.max(allowed, MAX_RELATIVE_ERROR * magnitude);
    boolean wereFarApart = Arrays.stream(errors).filter(error -> error > gross).count() > 1;
    int row = exceeds ? reported : worst;
    if ((exceeds || wereFarApart) && errors[row] / allowed > worstScore) {
      int onset = IntStream.rangeClosed(0, row).filter(i -> errors[i] > allowed).min().orElse(row);
      warn(
          errors[row] / allowed,
          Code.SOLVER_ERROR.of(
              "{} at t = {time:4}, and by far more than the tolerance from t = {onset:4}; {}",
              describe(pair, name, errors[row], magnitude),
              times[row],
              times[onset],
              Advice.forError(runner, pair.reference)));
    }
  }

  private void compareMeasure(Pair pair, int index) {
    String name = runner.measureNames().get(index);
    double magnitude = magnitude(pair.reference.measures()[index]);
    double error = distance(pair.result.measures()[index], pair.reference.measures()[index]);
    add(
        new Difference(
            name, pair.member, OptionalDouble.empty(), error, tolerance(name, magnitude)));
    double score = error / allowedError(name, magnitude, false);
    if (score > worstScore) {
      Expr measure = Objects.requireNonNull(runner.measures().get(name));
      String ties =
          "it has no sure value if extremes tie, so give it a window that holds one; or else ";
      warn(
          score,
          Code.SOLVER_ERROR.of(
              "{} in the run to t = {time:4}; {}{}",
              describe(pair, name, error, magnitude),
              pair.result.outcome().time(),
              Exprs.contains(measure, node -> node.is(Op.PEAK_TIME)) ? ties : "",
              Advice.forError(runner, pair.reference)));
    }
  }

  /** Returns the error in each of the result's rows that the reference reached too. */
  private double[] errors(Pair pair, int column) {
    return IntStream.range(0, pair.result.reached())
        .takeWhile(row -> pair.reference.rowAt(pair.result.times()[row]) >= 0)
        .mapToDouble(row -> error(pair.result, pair.reference, row, column))
        .toArray();
  }

  private double error(MemberResult result, MemberResult reference, int row, int column) {
    double time = result.times()[row];
    int same = reference.rowAt(time);
    double value = result.value(row, column);
    double exact = reference.value(same, column);
    double error = distance(value, exact);
    double maxShift = 1.5 * timeShift * (time - runner.times().from());
    for (int near = Math.max(0, same - 1); near <= same + 1 && near < reference.reached(); near++) {
      if (Math.abs(reference.times()[near] - time) < maxShift) {
        double other = reference.value(near, column);
        error = (value - exact) * (value - other) < 0 ? 0 : Math.min(error, distance(value, other));
      }
    }
    return error;
  }

  private double tolerance(String name, double magnitude) {
    return settings.atol(name) + settings.rtol() * magnitude;
  }

  private double allowedError(String name, double magnitude, boolean isSmallState) {
    double atol = settings.atol(name);
    double small =
        Math.max(MAX_RELATIVE_ERROR_OF_SMALL_STATE * magnitude, Advice.NOISE_IN_ATOLS * atol);
    return Math.min(maxTolerances * settings.rtol(), MAX_RELATIVE_ERROR) * magnitude
        + (isSmallState ? Math.min(maxTolerances * atol, small) : maxTolerances * atol)
        + Double.MIN_NORMAL;
  }

  private boolean isReported(double time) {
    return Arrays.binarySearch(reportedTimes, time) >= 0;
  }

  private void add(Difference next) {
    if (!Double.isNaN(next.error())) {
      differences.merge(next.variable(), next, (a, b) -> b.ratio() > a.ratio() ? b : a);
    }
  }

  private void warn(double score, Diagnostic diagnostic) {
    worstScore = score;
    warning = Optional.of(diagnostic);
  }

  private static Message subject(String name, Pair pair, boolean isAlone) {
    return Message.of(
        "{variable}{}", name, isAlone ? "" : Message.of(" of member {member}", pair.member));
  }

  private Message describe(Pair pair, String name, double error, double magnitude) {
    Message subject = subject(name, pair, runner.inputs().isEmpty());
    if (Double.isInfinite(error)) {
      return Message.of("{} has a value in only one of this solve and a tighter one", subject);
    }
    Message relative = Message.of(" ({percent:2}% of its size)", 100 * error / magnitude);
    return Message.of(
        "{} is off by {error:2}{}", subject, error, error < 10 * magnitude ? relative : "");
  }
}
