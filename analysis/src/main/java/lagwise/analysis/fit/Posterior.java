package lagwise.analysis.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.fit.internal.posterior.Draws;
import lagwise.analysis.fit.internal.posterior.Forecaster;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Status;

/**
 * Posterior draws of a fit's free values, from {@link FitResult#sample}. Immutable. Show its {@link
 * #warnings()}, and those of the fit, with its numbers.
 */
public final class Posterior {
  /** The maximum number of draws. */
  public static final int LIMIT = 100_000;

  private final Forecaster forecaster;
  private final Draws draws;

  Posterior(Forecaster forecaster) {
    this.forecaster = forecaster;
    draws = forecaster.draws();
  }

  /** Returns the draws as members for an ensemble, with the names of the estimates. */
  public ParameterRows rows() {
    return ParameterRows.of(
        draws.names(), () -> draws.values().stream().map(double[]::clone).iterator());
  }

  /** Returns each draw's value of a parameter, or of a state's initial value. */
  public double[] draws(String name) {
    int column = FitResult.indexOfFree(forecaster.model().model(), draws.names(), name);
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
    ObservedSeries wanted = forecaster.data().get(index).sampledAt(times, forecaster.from());
    // An interval that begins before the start has no value.
    Stream<Band> early =
        Arrays.stream(times, 0, times.length - wanted.size())
            .mapToObj(time -> new Band(time, Double.NaN, Double.NaN, Double.NaN, Double.NaN, 0));
    return Stream.concat(early, forecaster.bands(index, wanted).stream()).toList();
  }

  /** Returns a band for each of a series' observations, over that observation's own interval. */
  public List<Band> bandsOfData(int index) {
    return forecaster.bands(index, forecaster.data().get(index));
  }

  /** Returns R-hat and the effective sample sizes of each free value, and of each size k. */
  public List<Convergence> convergence() {
    return draws.convergence();
  }

  /** Returns how many of the sampler's solves ended in each way. */
  public Map<Status, Long> solves() {
    return draws.solves();
  }

  /** Returns the reasons to doubt the draws. */
  public List<Diagnostic> diagnostics() {
    return draws.warnings();
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }
}
