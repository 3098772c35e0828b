package lagwise.analysis.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.fit.internal.objective.Predictor;
import lagwise.analysis.fit.internal.posterior.PosteriorPredictive;
import lagwise.analysis.fit.internal.posterior.PosteriorSampler.Draws;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.spi.Definition;
import lagwise.solver.Status;

/**
 * Posterior draws of a fit's free values, from {@link FitResult#sample}. Immutable. Show its {@link
 * #warnings()}, and those of the fit, with its numbers.
 */
public final class Posterior {
  /** The maximum number of draws. */
  public static final int LIMIT = 100_000;

  /** The times are taken in chunks, so that no more values than this are held at once. */
  private static final int MAX_NUMBERS = 1 << 22;

  private final Fit fit;
  private final List<ObservedSeries> data;
  private final Draws draws;

  Posterior(Fit fit, List<ObservedSeries> data, Draws draws) {
    this.fit = fit;
    this.data = data;
    this.draws = draws;
  }

  /** Returns the draws as members for an ensemble, with the names of the estimates. */
  public ParameterRows rows() {
    return ParameterRows.of(
        draws.objective().names(), () -> draws.values().stream().map(double[]::clone).iterator());
  }

  /** Returns each draw's value of a parameter, or of a state's initial value. */
  public double[] draws(String name) {
    int column = FitResult.indexOfFree(fit.model, draws.objective().names(), name);
    return draws.values().stream().mapToDouble(row -> row[column]).toArray();
  }

  /**
   * Returns one series' bands at ascending times, also beyond the data, from the first 4,096 draws.
   * An {@code integral} or {@code change} is taken over {@link FittedSeries#curveInterval}.
   *
   * @param index into {@link FitResult#series()}
   */
  public List<Band> bands(int index, double... times) {
    FitResult.requireAscending(times);
    ObservedSeries wanted = data.get(index).sampledAt(times, fit.from);
    // An interval that begins before the start has no value.
    Stream<Band> early =
        Arrays.stream(times, 0, times.length - wanted.size())
            .mapToObj(time -> new Band(time, Double.NaN, Double.NaN, Double.NaN, Double.NaN, 0));
    return Stream.concat(early, forecast(index, wanted).stream()).toList();
  }

  /** Returns a band for each of a series' observations, over that observation's own interval. */
  public List<Band> bandsOfData(int index) {
    return forecast(index, data.get(index));
  }

  /**
   * Returns R-hat and the effective sample sizes of each free value, and of the shape of any noise
   * that has one.
   */
  public List<Convergence> convergence() {
    return draws.convergence();
  }

  /** Returns how many of the sampler's solves ended in each way. */
  public Map<Status, Long> solves() {
    return Collections.unmodifiableMap(draws.objective().statuses());
  }

  /** Returns the reasons to doubt the draws. */
  public List<Diagnostic> diagnostics() {
    return draws.warnings();
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  /** Solves the model for the draws, and returns a series' bands at the times that are wanted. */
  private List<Band> forecast(int series, ObservedSeries wanted) {
    int count = Math.min(draws.values().size(), PosteriorPredictive.OBSERVATIONS);
    double[][] members = draws.values().subList(0, count).toArray(double[][]::new);
    var predictive =
        new PosteriorPredictive(
            fit.losses().get(series), fit.level, draws.noises().subList(0, count), series);
    List<Band> bands = new ArrayList<>();
    while (bands.size() < wanted.size()) {
      ObservedSeries chunk =
          wanted.subList(bands.size(), Math.min(wanted.size(), bands.size() + MAX_NUMBERS / count));
      double[][] curves = new double[chunk.size()][count];
      Predictor.Listener transpose =
          (member, means) -> {
            for (int i = 0; i < means.length; i++) {
              curves[i][member] = Double.isFinite(means[i]) ? means[i] : Double.NaN;
            }
          };
      new Predictor(Definition.of(fit.model), draws.objective().names(), List.of(chunk), fit.from)
          .run(members, draws.objective().settings(), transpose);
      for (int i = 0; i < chunk.size(); i++) {
        bands.add(predictive.band(chunk.times().get(i), curves[i]));
      }
    }
    return List.copyOf(bands);
  }
}
