package lagwise.analysis.fit.internal.posterior;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.fit.Band;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.NoiseGroup.Noise;
import lagwise.analysis.internal.sampling.UnitDesign;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.util.FastMath;
import org.hipparchus.util.KthSelector;

/**
 * Gives one series' pointwise credible and prediction intervals, at a level such as 0.95. New
 * observations are simulated with common random numbers at all times, so that a band is smooth.
 */
public final class PosteriorPredictive {
  public static final int OBSERVATIONS = 4096;

  /** From this mean on, a Poisson quantile comes from the Cornish-Fisher expansion. */
  private static final double LARGE_MEAN = 40;

  private final Loss loss;
  private final double level;
  private final int draws;
  private final List<Noise> noises;
  private final double[] uniforms = new double[OBSERVATIONS];
  private final double[] normals = new double[OBSERVATIONS];

  /** The standard deviation of normal noise, or the factor on a count's mean. */
  private final double[] scales = new double[OBSERVATIONS];

  /** Draws the random numbers, given each draw's noise in each series. */
  public PosteriorPredictive(Loss loss, double level, List<List<Noise>> ofAllSeries, int series) {
    noises = ofAllSeries.stream().map(all -> all.get(series)).toList();
    this.loss = loss;
    this.level = level;
    draws = noises.size();
    UnitDesign design = UnitDesign.of(Design.SOBOL, series, OBSERVATIONS, 1);
    NormalDistribution normal = new NormalDistribution();
    RandomDataGenerator random = new RandomDataGenerator(series);
    for (int i = 0; i < OBSERVATIONS; i++) {
      double noise = noises.get(drawOf(i)).level();
      uniforms[i] = design.coordinate(0, i, 0);
      normals[i] = normal.inverseCumulativeProbability(uniforms[i]);
      // A negative binomial count is a Poisson count whose mean is gamma distributed.
      scales[i] = loss == Loss.NEGATIVE_BINOMIAL ? random.nextGamma(noise, 1 / noise) : noise;
    }
  }

  /**
   * Returns the intervals, given each draw's curve at one time, which is NaN if it has no value.
   */
  public Band band(double time, double[] curves) {
    double[] observations = new double[OBSERVATIONS];
    Arrays.setAll(observations, i -> observation(i, curves[drawOf(i)]));
    double low = quantile(curves, -1);
    double high = quantile(curves, 1);
    double newLow = Math.min(low, quantile(observations, -1));
    double newHigh = Math.max(high, quantile(observations, 1));
    int failed = (int) Arrays.stream(curves).filter(Double::isNaN).count();
    return new Band(time, low, high, newLow, newHigh, failed);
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

  /** Consecutive Sobol points use one draw, so that each draw gets high and low observations. */
  private int drawOf(int observation) {
    return observation * draws / OBSERVATIONS;
  }

  private double observation(int i, double mean) {
    return switch (loss) {
      case SQUARES -> mean + scales[i] * normals[i];
      case COMBINED -> mean + noises.get(drawOf(i)).sd(mean) * normals[i];
      case LOG -> Math.max(0, mean) * FastMath.exp(scales[i] * normals[i]);
      case POISSON, NEGATIVE_BINOMIAL -> poissonQuantile(i, Math.max(0, mean) * scales[i]);
    };
  }

  private double poissonQuantile(int i, double mean) {
    if (!(mean < LARGE_MEAN)) {
      double z = normals[i];
      return Math.max(0, Math.rint(mean + z * Math.sqrt(mean) + (z * z - 1) / 6));
    }
    int count = 0;
    double term = FastMath.exp(-mean);
    for (double sum = term; sum < uniforms[i] && term > 0; sum += term) {
      term *= mean / ++count;
    }
    return count;
  }
}
