package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.fit.Band;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.fit.internal.objective.Predictor;
import lagwise.models.spi.Definition;
import org.hipparchus.util.KthSelector;

/**
 * Solves the model for a posterior's draws, and gives pointwise credible and prediction intervals.
 *
 * @param from when the model starts
 * @param level the probability of each interval
 */
public record Forecaster(
    Definition model,
    List<ObservedSeries> data,
    double from,
    Loss loss,
    double level,
    Draws draws) {
  /** The times are taken in chunks, so that no more values than this are held at once. */
  private static final int MAX_NUMBERS = 1 << 22;

  /** Returns one series' bands at the times, and over the intervals, that are wanted. */
  public List<Band> bands(int series, ObservedSeries wanted) {
    int count = Math.min(draws.values().size(), PosteriorPredictive.OBSERVATIONS);
    double[][] members = draws.values().subList(0, count).toArray(double[][]::new);
    PosteriorPredictive predictive =
        new PosteriorPredictive(loss, draws.noises().subList(0, count), series);
    List<Band> bands = new ArrayList<>();
    while (bands.size() < wanted.size()) {
      ObservedSeries chunk =
          wanted.subList(bands.size(), Math.min(wanted.size(), bands.size() + MAX_NUMBERS / count));
      double[][] curves = solve(chunk, members);
      for (int i = 0; i < chunk.size(); i++) {
        bands.add(band(chunk.times().get(i), curves[i], predictive));
      }
    }
    return List.copyOf(bands);
  }

  /** Returns {@code curves[time][member]}. */
  private double[][] solve(ObservedSeries wanted, double[][] members) {
    double[][] curves = new double[wanted.size()][members.length];
    new Predictor(model, draws.names(), List.of(wanted), from)
        .run(
            members,
            draws.settings(),
            (member, means) -> {
              for (int i = 0; i < means.length; i++) {
                curves[i][member] = Double.isFinite(means[i]) ? means[i] : Double.NaN;
              }
            });
    return curves;
  }

  private Band band(double time, double[] curves, PosteriorPredictive predictive) {
    double[] observations = predictive.simulate(curves);
    double low = quantile(curves, -1);
    double high = quantile(curves, 1);
    return new Band(
        time,
        low,
        high,
        Math.min(low, quantile(observations, -1)),
        Math.max(high, quantile(observations, 1)),
        (int) Arrays.stream(curves).filter(Double::isNaN).count());
  }

  /** Returns the lower (side -1) or upper (1) quantile. A missing value counts as beyond either. */
  private double quantile(double[] values, int side) {
    double[] outward = new double[values.length];
    Arrays.setAll(
        outward, i -> Double.isNaN(values[i]) ? Double.POSITIVE_INFINITY : side * values[i]);
    int rank = Math.min(values.length - 1, (int) ((1 + level) / 2 * values.length));
    double quantile = side * new KthSelector().select(outward, null, rank);
    return Double.isFinite(quantile) ? quantile + 0.0 : Double.NaN;
  }
}
