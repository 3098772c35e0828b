package lagwise.analysis.fit;

import java.util.Arrays;
import lagwise.analysis.fit.internal.objective.NoiseGroup.Noise;
import lagwise.analysis.fit.internal.objective.ObservedSeries;

/** The observations of one series that were used, beside the fitted model's values. Immutable. */
public final class FittedSeries {
  private final ObservedSeries observations;
  private final double[] fitted;
  private final double[] residuals;
  private final Loss loss;
  private final Noise noise;

  FittedSeries(
      ObservedSeries observations, double[] fitted, double[] residuals, Loss loss, Noise noise) {
    this.loss = loss;
    this.observations = observations;
    this.fitted = fitted;
    this.residuals = residuals;
    this.noise = noise;
  }

  /** Returns what was observed. */
  public String expression() {
    return observations.expression();
  }

  /** Returns the times, ascending. */
  public double[] times() {
    return observations.times().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Returns the length of time that each observation covers, which is 0 for a plain value. */
  public double[] intervals() {
    double[] lengths = times();
    Arrays.setAll(lengths, i -> lengths[i] - observations.starts().get(i));
    return lengths;
  }

  /** Returns the length of time that each value of {@link FitResult#curve} covers, or 0. */
  public double curveInterval() {
    return observations.interval();
  }

  /** Returns the observations. */
  public double[] observed() {
    return observations.values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Returns the model's values. */
  public double[] fitted() {
    return fitted.clone();
  }

  /**
   * Returns observed minus fitted: of the logarithms for {@link Loss#LOG}, and in standard
   * deviations for counts and {@link Loss#COMBINED}.
   */
  public double[] residuals() {
    return residuals.clone();
  }

  /**
   * Returns the estimated noise: the standard deviation of the residuals for least squares, 1 for
   * {@link Loss#POISSON}, {@code k} for {@link Loss#NEGATIVE_BINOMIAL}, and the additive part for
   * {@link Loss#COMBINED}.
   */
  public double noise() {
    return noise.level();
  }

  /**
   * Returns the proportional part of {@link Loss#COMBINED}, as a fraction of the value, or else 0.
   */
  public double proportionalNoise() {
    return noise.proportional();
  }

  /** Returns the loss with which this series was fitted. */
  public Loss loss() {
    return loss;
  }
}
