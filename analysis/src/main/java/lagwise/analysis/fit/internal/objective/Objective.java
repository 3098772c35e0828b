package lagwise.analysis.fit.internal.objective;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.EnsembleReport;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;

/**
 * The deviance, with the priors' penalties, as a function on the unit cube, under one choice of
 * solver settings.
 *
 * @param statuses counts how its solves end
 */
public record Objective(
    Predictor predictor,
    Likelihood likelihood,
    List<Range> ranges,
    SolverSettings settings,
    Map<Status, Long> statuses) {

  /** Returns this objective with a hundredth of the tolerances, or half the fixed step. */
  public Objective tightened() {
    SolverSettings finer =
        settings
            .withRtol(Math.max(Math.min(settings.rtol(), 1e-13), settings.rtol() / 100))
            .withAtol(settings.atol() / 100)
            .withMaxSteps(Math.min(settings.maxSteps(), Long.MAX_VALUE / 8) * 8);
    for (Map.Entry<String, Double> atol : settings.stateAtol().entrySet()) {
      finer = finer.withAtol(atol.getKey(), atol.getValue() / 100);
    }
    if (settings.step().isPresent()) {
      finer = finer.withStep(settings.step().getAsDouble() / 2);
    }
    return new Objective(predictor, likelihood, ranges, finer, new EnumMap<>(Status.class));
  }

  /** Returns this objective, but counting its solves in the given map. */
  public Objective countingIn(Map<Status, Long> counts) {
    return new Objective(predictor, likelihood, ranges, settings, counts);
  }

  public long solves() {
    return statuses.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns how many solves were given up for needing too many steps. */
  public long slowSolves() {
    return statuses.getOrDefault(Status.TOO_MANY_STEPS, 0L)
        + statuses.getOrDefault(Status.STIFF, 0L);
  }

  public double[] values(double[] point) {
    double[] values = new double[ranges.size()];
    Arrays.setAll(values, i -> ranges.get(i).value(point[i]));
    return values;
  }

  public double penalty(double[] point) {
    double sum = 0;
    for (int j = 0; j < ranges.size(); j++) {
      sum += ranges.get(j).penalty(point[j]);
    }
    return sum;
  }

  public List<String> names() {
    return ranges.stream().map(Range::name).toList();
  }

  /** Returns a text such as {@code beta = 0.6, tau = 4}. */
  public String describe(double[] point) {
    return MessageFormats.values(names(), values(point));
  }

  public Candidate evaluate(double[] point) {
    return evaluateAll(point)[0];
  }

  public Candidate[] evaluateAll(double[]... points) {
    Candidate[] evaluated = new Candidate[points.length];
    run(
        points,
        (i, means) ->
            evaluated[i] =
                new Candidate(points[i], likelihood.deviance(means) + penalty(points[i])));
    return evaluated;
  }

  public double[][] predict(double[]... points) {
    double[][] predictions = new double[points.length][];
    run(points, (i, means) -> predictions[i] = means.clone());
    return predictions;
  }

  /** Solves points in one ensemble. It ignores any axes beyond those of the ranges. */
  public void run(double[][] points, Predictor.Listener listener) {
    double[][] candidates = Arrays.stream(points).map(this::values).toArray(double[][]::new);
    EnsembleReport report = predictor.run(candidates, settings, listener);
    report.statuses().forEach((status, count) -> statuses.merge(status, count, Long::sum));
  }
}
