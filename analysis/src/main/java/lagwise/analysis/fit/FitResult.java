package lagwise.analysis.fit;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.fit.internal.objective.Predictor;
import lagwise.analysis.fit.internal.posterior.PosteriorSampler;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.Status;
import lagwise.solver.Times;

/** The estimates of a {@link Fit}. Immutable. Show its {@link #warnings()} with its numbers. */
public final class FitResult {
  private static final int DEFAULT_CHAINS = 128;

  private final Fitter run;
  private final Model model;
  private final List<Estimate> estimates;
  private final List<FittedSeries> series;
  private final Times span;

  FitResult(
      Fitter run, Model model, List<Estimate> estimates, List<FittedSeries> series, Times span) {
    this.run = run;
    this.model = model;
    this.estimates = List.copyOf(estimates);
    this.series = List.copyOf(series);
    this.span = span;
  }

  /** Returns the model with the estimates set. */
  public Model model() {
    return model;
  }

  /** Returns the estimates, in the order in which their names were freed. */
  public List<Estimate> estimates() {
    return estimates;
  }

  /**
   * Returns the estimate of a parameter, or of a state's initial value.
   *
   * @throws BadInputException if it was not free
   */
  public Estimate estimate(String name) {
    return estimates.get(indexOfFree(model, estimates.stream().map(Estimate::name).toList(), name));
  }

  /** Returns data, fit and residuals, in the order in which the series were given. */
  public List<FittedSeries> series() {
    return series;
  }

  /** Returns the log-likelihood with all its constants, and without the priors. */
  public double logLikelihood() {
    Candidate best = run.optima.get(0);
    return -(best.deviance() - run.fine.penalty(best.point())) / 2;
  }

  /** Returns the sum of the squares of all {@link FittedSeries#residuals()}. */
  public double sumOfSquares() {
    return series.stream().flatMapToDouble(s -> Arrays.stream(s.residuals())).map(r -> r * r).sum();
  }

  /** Returns the span from the model's start to the last observation, with about 200 times. */
  public Times span() {
    return span;
  }

  /** Returns how many candidates of the global search ended in each way. */
  public Map<Status, Long> candidates() {
    return Collections.unmodifiableMap(run.coarse.statuses());
  }

  /** Returns the reasons to doubt the estimates or their intervals, and what was left out. */
  public List<Diagnostic> diagnostics() {
    return List.copyOf(run.warnings);
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  /**
   * Returns one series' fitted curve at any times, also beyond the data. An {@code integral} or
   * {@code change} is taken over {@link FittedSeries#curveInterval}. A value is NaN if that
   * interval begins before the start, or if the solve did not reach it.
   *
   * @param index into {@link #series()}
   * @throws BadInputException unless the times are finite and ascending
   */
  public double[] curve(int index, double... times) {
    requireAscending(times);
    ObservedSeries wanted = run.data.get(index).sampledAt(times, span.from());
    long maxSteps = Math.max(run.fine.settings().maxSteps(), run.fit.settings.maxSteps());
    double[] curve = new double[times.length];
    Arrays.fill(curve, Double.NaN);
    Predictor.Listener copy =
        (only, means) ->
            System.arraycopy(means, 0, curve, curve.length - means.length, means.length);
    new Predictor(Definition.of(model), List.of(), List.of(wanted), span.from())
        .run(new double[1][0], run.fine.settings().withMaxSteps(maxSteps), copy);
    return curve;
  }

  /**
   * Draws from the posterior, with the noise unknown. A free range is a flat prior. The same {@link
   * Fit#seed} gives the same draws for any thread count.
   *
   * @throws BadInputException unless the number of draws is from 1 to {@link Posterior#LIMIT}
   */
  public Posterior sample(int draws) {
    require(
        draws >= 1 && draws <= Posterior.LIMIT, "the number of draws must be from 1 to 100,000");
    int chains = run.fit.population.orElse(DEFAULT_CHAINS);
    var sampler = new PosteriorSampler(run.coarse, run.data, run.optima, chains, run.fit.seed);
    return new Posterior(run.fit, run.data, sampler.run(draws));
  }

  static int indexOfFree(Model model, List<String> free, String name) {
    int index = free.indexOf(model.inputName(name));
    require(index >= 0, "'{name}' was not free in this fit", name);
    return index;
  }

  static void requireAscending(double[] times) {
    for (int i = 0; i < times.length; i++) {
      boolean isValid = Double.isFinite(times[i]) && (i == 0 || times[i] >= times[i - 1]);
      require(isValid, "the times of a curve must be finite and ascending");
    }
  }
}
