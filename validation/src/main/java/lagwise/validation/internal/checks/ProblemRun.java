package lagwise.validation.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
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
  private final List<String> columns;
  private final List<Double> eventTimes = new ArrayList<>();
  private final RunReport report;
  private double[] series = {};
  private Outcome outcome = new Outcome(Status.INVALID, Double.NaN, 0, 0);
  private double error;
  private String worst = "";

  ProblemRun(Problem problem, SolverSettings settings, UnaryOperator<Job> fault) {
    this.problem = problem;
    Definition definition = Definition.of(problem.model());
    columns = List.copyOf(definition.columns().keySet());
    Job job = Job.of(settings, problem.times(), definition.given(), List.of()).loggingEvents();
    report =
        definition
            .engine(List.copyOf(definition.columns().values()), List.of())
            .run(
                fault.apply(job),
                MemberSource.of(new double[0]),
                Reducer.inOrder(this::copyResults));
    compareEnd();
    compareEvents();
    compareValues();
  }

  /**
   * Returns the largest error relative to its column's largest expected magnitude. It is infinite
   * if the status or the number of events is wrong, or a value is missing.
   */
  double error() {
    return error;
  }

  /** Returns where that error is. */
  String worst() {
    return worst;
  }

  RunReport report() {
    return report;
  }

  boolean hasSameBitsAs(ProblemRun other) {
    return Arrays.equals(series, other.series)
        && eventTimes.equals(other.eventTimes)
        && outcome.equals(other.outcome);
  }

  private void copyResults(Batch batch) {
    series = Arrays.copyOf(batch.series(), problem.times().count() * columns.size());
    outcome = batch.outcome(0);
    batch.firings().forEach(firing -> eventTimes.add(firing.time()));
  }

  private void compareEnd() {
    if (outcome.status() != problem.status()) {
      updateError(
          Double.NaN,
          "the run ended "
              + outcome.status().label()
              + " at t = "
              + Numbers.format(outcome.time()));
    } else if (problem.endTime().isPresent()) {
      double size = problem.times().until() - problem.times().from();
      updateError(
          Math.abs(outcome.time() - problem.endTime().getAsDouble()) / size, "the end's time");
    }
  }

  private void compareEvents() {
    List<Double> expected = problem.eventTimes().orElse(eventTimes);
    if (expected.size() != eventTimes.size()) {
      updateError(Double.NaN, eventTimes.size() + " events happened, not " + expected.size());
      return;
    }
    double size = expected.stream().mapToDouble(Math::abs).max().orElse(0);
    for (int i = 0; i < expected.size(); i++) {
      updateError(
          Math.abs(eventTimes.get(i) - expected.get(i)) / orOne(size),
          "the time of event " + (i + 1));
    }
  }

  private void compareValues() {
    double[] times = problem.times().toArray();
    problem.values().stream()
        .collect(
            Collectors.groupingBy(
                Problem.Expected::column, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (column, expected) -> {
              ColumnError found =
                  ColumnError.of(
                      expected.size(),
                      i ->
                          series[
                              Arrays.binarySearch(times, expected.get(i).time()) * columns.size()
                                  + column],
                      i -> expected.get(i).value());
              double time = expected.get(found.row()).time();
              updateError(
                  found.relative(), columns.get(column) + " at t = " + Numbers.format(time));
            });
  }

  private static double orOne(double size) {
    return size > 0 ? size : 1;
  }

  private void updateError(double candidate, String where) {
    double size = Double.isNaN(candidate) ? Double.POSITIVE_INFINITY : candidate;
    if (size > error) {
      error = size;
      worst = where;
    }
  }
}
