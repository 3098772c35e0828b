package lagwise.validation.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import lagwise.analysis.spi.ColumnError;
import lagwise.io.Numbers;
import lagwise.models.spi.Definition;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.run.RunReport;

/** One solve of a problem, and its error against the expected values, events and end. */
final class ProblemRun {
  private final Problem problem;

  private final List<Double> eventTimes = new ArrayList<>();
  final RunReport report;
  private double[] series = {};
  private Outcome outcome = new Outcome(Status.INVALID, Double.NaN, 0, 0);

  /**
   * The largest error relative to its column's largest expected magnitude. It is infinite if the
   * status or the number of events is wrong, or a value is missing.
   */
  double error;

  /** Where that error is. */
  String worst = "";

  ProblemRun(Problem problem, SolverSettings settings, UnaryOperator<Job> fault) {
    this.problem = problem;
    Definition definition = Definition.of(problem.model);

    Job job = Job.of(settings, problem.times, definition.given(), List.of()).loggingEvents();
    var engine = definition.engine(List.copyOf(definition.columns().values()), List.of());
    report =
        engine.run(
            fault.apply(job), MemberSource.of(new double[0]), Reducer.inOrder(this::copyResults));
    compareEnd();
    compareEvents();
    compareValues();
  }

  boolean hasSameBitsAs(ProblemRun other) {
    return Arrays.equals(series, other.series)
        && eventTimes.equals(other.eventTimes)
        && outcome.equals(other.outcome);
  }

  private void copyResults(Batch batch) {
    series = Arrays.copyOf(batch.series(), problem.times.count() * problem.columns.size());
    outcome = batch.outcome(0);
    batch.firings().forEach(firing -> eventTimes.add(firing.time()));
  }

  private void compareEnd() {
    if (outcome.status() != problem.status) {
      String time = Numbers.format(outcome.time());
      updateError(Double.NaN, "the run ended " + outcome.status().label() + " at t = " + time);
    } else if (problem.endTime.isPresent()) {
      double size = problem.times.until() - problem.times.from();
      updateError(
          Math.abs(outcome.time() - problem.endTime.getAsDouble()) / size, "the end's time");
    }
  }

  private void compareEvents() {
    List<Double> expected = problem.eventTimes.orElse(eventTimes);
    if (expected.size() != eventTimes.size()) {
      updateError(Double.NaN, eventTimes.size() + " events happened, not " + expected.size());
      return;
    }
    double size = expected.stream().mapToDouble(Math::abs).max().orElse(0);
    for (int i = 0; i < expected.size(); i++) {
      double difference = Math.abs(eventTimes.get(i) - expected.get(i));
      updateError(difference / (size > 0 ? size : 1), "the time of event " + (i + 1));
    }
  }

  private void compareValues() {
    double[] times = problem.times.toArray();
    ToDoubleFunction<Problem.Expected> computed =
        one ->
            series[Arrays.binarySearch(times, one.time()) * problem.columns.size() + one.column()];
    for (int column : problem.values.stream().map(Problem.Expected::column).distinct().toList()) {
      var rows = problem.values.stream().filter(one -> one.column() == column).toList();
      ColumnError found =
          ColumnError.of(
              rows.size(), i -> computed.applyAsDouble(rows.get(i)), i -> rows.get(i).value());
      double time = rows.get(found.row()).time();
      updateError(
          found.relative(), problem.columns.get(column) + " at t = " + Numbers.format(time));
    }
  }

  private void updateError(double candidate, String where) {
    double size = Double.isNaN(candidate) ? Double.POSITIVE_INFINITY : candidate;
    if (size > error) {
      error = size;
      worst = where;
    }
  }
}
