package lagwise.validation.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.io.internal.Numbers;
import lagwise.models.spi.Definition;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.run.RunReport;

/** One solve of a problem, and how far it is from the right answer. */
final class Trial {
  private final Problem problem;
  private final List<String> columns;
  private final List<Double> eventTimes = new ArrayList<>();
  private final RunReport report;
  private double[] series = {};
  private Outcome outcome = new Outcome(Status.INVALID, Double.NaN, 0, 0);
  private double error;
  private String worst = "";

  Trial(Problem problem, SolverSettings settings, Scheme.Factory method) {
    this.problem = problem;
    Definition definition = Definition.of(problem.model());
    columns = List.copyOf(definition.columns().keySet());
    Job job = new Job(settings, method, problem.times(), definition.given(), List.of(), true);
    report =
        definition
            .engine(List.copyOf(definition.columns().values()), List.of())
            .run(job, MemberSource.of(new double[0]), Reducer.inOrder(this::keep));
    compareEnd();
    compareEvents();
    compareValues();
  }

  /** Returns the largest error as a share of its column's size; infinite if something is amiss. */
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

  boolean hasSameBitsAs(Trial other) {
    return Arrays.equals(series, other.series)
        && eventTimes.equals(other.eventTimes)
        && outcome.equals(other.outcome);
  }

  private void keep(Batch batch) {
    series = Arrays.copyOf(batch.series(), problem.times().count() * columns.size());
    outcome = batch.outcome(0);
    batch.firings().forEach(firing -> eventTimes.add(firing.time()));
  }

  private void compareEnd() {
    if (outcome.status() != problem.status()) {
      note(
          Double.NaN,
          "the run ended "
              + outcome.status().label()
              + " at t = "
              + Numbers.format(outcome.time()));
    } else if (problem.endTime().isPresent()) {
      double size = problem.times().until() - problem.times().from();
      note(Math.abs(outcome.time() - problem.endTime().getAsDouble()) / size, "the end's time");
    }
  }

  private void compareEvents() {
    List<Double> expected = problem.eventTimes().orElse(eventTimes);
    if (expected.size() != eventTimes.size()) {
      note(Double.NaN, eventTimes.size() + " events happened, not " + expected.size());
      return;
    }
    double size = expected.stream().mapToDouble(Math::abs).max().orElse(0);
    for (int i = 0; i < expected.size(); i++) {
      note(
          Math.abs(eventTimes.get(i) - expected.get(i)) / orOne(size),
          "the time of event " + (i + 1));
    }
  }

  private void compareValues() {
    double[] sizes = new double[columns.size()];
    for (Problem.Expected one : problem.values()) {
      sizes[one.column()] = Math.max(sizes[one.column()], Math.abs(one.value()));
    }
    double[] times = problem.times().toArray();
    for (Problem.Expected one : problem.values()) {
      double value = series[Arrays.binarySearch(times, one.time()) * columns.size() + one.column()];
      double miss = Math.abs(value - one.value()) / orOne(sizes[one.column()]);
      if (!(miss <= error)) {
        note(miss, columns.get(one.column()) + " at t = " + Numbers.format(one.time()));
      }
    }
  }

  private static double orOne(double size) {
    return size > 0 ? size : 1;
  }

  private void note(double miss, String where) {
    double size = Double.isNaN(miss) ? Double.POSITIVE_INFINITY : miss;
    if (size > error) {
      error = size;
      worst = where;
    }
  }
}
