package lagwise.analysis.internal.accuracy;

import static lagwise.analysis.spi.ColumnError.distance;
import static lagwise.analysis.spi.ColumnError.magnitude;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/**
 * Compares members with reference solves of them. An error draws a warning if it exceeds {@code
 * maxTolerances * (atol + rtol * magnitude)}, with the variable's largest magnitude over the span.
 */
final class Comparison {
  /** However loose rtol is, an error of this fraction of the magnitude is too large. */
  private static final double MAX_RELATIVE_ERROR = 0.1;

  /** The same for a state that is so small that atol leaves its error uncontrolled. */
  private static final double MAX_RELATIVE_ERROR_OF_SMALL_STATE = 0.01;

  private static final int MAX_PEAKS_PER_SOLVE = 64;

  private final MemberRunner runner;
  private final SolverSettings settings;
  private final List<String> names;
  private final double maxTolerances;
  private final double timeShift;
  private final double[] reportedTimes;

  /** Scores an error as a multiple of the allowed error. */
  private final Findings findings = new Findings(1);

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
    names = List.copyOf(runner.series().keySet());
  }

  Findings findings() {
    return findings;
  }

  /** Compares a member's results with a reference that has at least the same output times. */
  void compareValues(long member, MemberResult result, MemberResult reference) {
    boolean[] small = inaccurateSmallStates(result, reference);
    for (int column = 0; column < names.size(); column++) {
      compareSeries(member, column, small[column], result, reference);
    }
    if (!result.failed() && !reference.failed()) {
      int index = 0;
      for (Map.Entry<String, Expr> measure : runner.measures().entrySet()) {
        compareMeasure(member, index++, measure, result, reference);
      }
    }
  }

  /** Warns if the two solves end differently, which outweighs any error in a value. */
  void compareStatuses(long member, MemberResult result, MemberResult reference) {
    Outcome own = result.outcome();
    Outcome other = reference.outcome();
    if (own.status() != other.status()) {
      findings.replace(
          Double.POSITIVE_INFINITY,
          Code.ENDINGS_DIFFER.of(
              "{} ended as {status} at t = {time:4}, but as {referenceStatus} at t = {referenceTime:4}"
                  + " when solved more tightly; {}",
              Advice.subject(runner, member),
              own.status().label(),
              own.time(),
              other.status().label(),
              other.time(),
              Advice.forError(runner, reference)));
    }
  }

  /**
   * Returns which series are states too small for their atol, with too large a relative error. The
   * output times can miss a state's peak, as after a dose, so each candidate's true peak is found.
   */
  private boolean[] inaccurateSmallStates(MemberResult result, MemberResult reference) {
    double[] errors = new double[names.size()];
    List<Integer> candidates = new ArrayList<>();
    for (int column = 0; column < errors.length; column++) {
      for (int row = 0; row < result.reached(); row++) {
        errors[column] = Math.max(errors[column], error(result, reference, row, column));
      }
      String name = names.get(column);
      double magnitude = reference.magnitude(column);
      double allowed = allowedError(name, magnitude, true);
      if (runner.isState(name)
          && errors[column] > allowed
          && allowed < allowedError(name, magnitude, false)) {
        candidates.add(column);
      }
    }
    boolean[] small = new boolean[errors.length];
    boolean confirmed = false;
    for (int first = 0; first < candidates.size() && !confirmed; first += MAX_PEAKS_PER_SOLVE) {
      List<Integer> some =
          candidates.subList(first, Math.min(candidates.size(), first + MAX_PEAKS_PER_SOLVE));
      double[] peaks = peaks(some.stream().map(names::get).toList(), result);
      for (int i = 0; i < some.size(); i++) {
        int column = some.get(i);
        // If the run's peak is itself an error, it is no larger than that error, which still
        // counts.
        small[column] = errors[column] > allowedError(names.get(column), magnitude(peaks[i]), true);
        confirmed |= small[column];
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
    Times span = Times.at(runner.times().from(), end, end);
    return runner
        .with(settings, span)
        .observing(Map.of(), peaks)
        .solveOne(result.inputs())
        .measures();
  }

  private void compareSeries(
      long member, int column, boolean isSmall, MemberResult result, MemberResult reference) {
    String name = names.get(column);
    double[] times = result.times();
    double magnitude = reference.magnitude(column);
    double allowed = allowedError(name, magnitude, isSmall);
    int rows = 0;
    while (rows < result.reached() && reference.rowAt(times[rows]) >= 0) {
      rows++;
    }
    double[] errors = new double[rows];
    Arrays.setAll(errors, row -> error(result, reference, row, column));
    int worst = -1;
    int worstReported = -1;
    for (int row = 0; row < rows; row++) {
      worst = worst < 0 || errors[row] > errors[worst] ? row : worst;
      boolean isReported =
          Arrays.binarySearch(reportedTimes, times[row]) >= 0 || reference.failed();
      if (isReported && (worstReported < 0 || errors[row] >= errors[worstReported])) {
        worstReported = row;
      }
    }
    if (worstReported >= 0) {
      OptionalDouble time = OptionalDouble.of(times[worstReported]);
      findings.add(
          new Difference(name, member, time, errors[worstReported], tolerance(name, magnitude)));
    }
    boolean exceeds = worstReported >= 0 && errors[worstReported] > allowed;
    // Solves that have been far apart may both be wrong where they happen to be close.
    double gross = Math.max(allowed, MAX_RELATIVE_ERROR * magnitude);
    if (exceeds || Arrays.stream(errors).filter(error -> error > gross).count() > 1) {
      int row = exceeds ? worstReported : worst;
      int onset =
          IntStream.range(0, rows).filter(i -> errors[i] > allowed).findFirst().orElseThrow();
      findings.offer(
          errors[row] / allowed,
          () ->
              Code.SOLVER_ERROR.of(
                  "{} at t = {time:4}, and by far more than the tolerance from t = {onset:4}; {}",
                  describe(member, name, errors[row], magnitude),
                  times[row],
                  times[onset],
                  Advice.forError(runner, reference)));
    }
  }

  private void compareMeasure(
      long member,
      int index,
      Map.Entry<String, Expr> measure,
      MemberResult result,
      MemberResult reference) {
    String name = measure.getKey();
    double magnitude = magnitude(reference.measures()[index]);
    double error = distance(result.measures()[index], reference.measures()[index]);
    findings.add(
        new Difference(name, member, OptionalDouble.empty(), error, tolerance(name, magnitude)));
    boolean mayTie = Exprs.contains(measure.getValue(), node -> node.is(Op.PEAK_TIME));
    String ties =
        "it has no sure value if extremes tie, so give it a window that holds one; or else ";
    findings.offer(
        error / allowedError(name, magnitude, false),
        () ->
            Code.SOLVER_ERROR.of(
                "{} in the run to t = {time:4}; {}{}",
                describe(member, name, error, magnitude),
                result.outcome().time(),
                mayTie ? ties : "",
                Advice.forError(runner, reference)));
  }

  /** Returns the error in one of the run's rows, or 0 if the reference did not get there. */
  private double error(MemberResult result, MemberResult reference, int row, int column) {
    double time = result.times()[row];
    int same = reference.rowAt(time);
    if (same < 0) {
      return 0;
    }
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

  private Message describe(long member, String name, double error, double magnitude) {
    Message subject =
        Message.of(
            "{variable}{}",
            name,
            runner.inputs().isEmpty() ? "" : Message.of(" of member {member}", member));
    if (Double.isInfinite(error)) {
      return Message.of("{} has a value in only one of this solve and a tighter one", subject);
    }
    Message relative = Message.of(" ({percent:2}% of its size)", 100 * error / magnitude);
    return Message.of(
        "{} is off by {error:2}{}", subject, error, error < 10 * magnitude ? relative : "");
  }
}
