package lagwise.analysis.fit.internal.objective;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import lagwise.analysis.fit.Loss;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.univariate.BrentOptimizer;
import org.hipparchus.optim.univariate.SearchInterval;
import org.hipparchus.optim.univariate.UnivariateObjectiveFunction;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/**
 * Consecutive observations that share a loss and its noise parameters.
 *
 * <p>The scale of normal errors has a closed form. Two losses also have a shape k, which has none:
 * the negative binomial size, and in the combined variance {@code scale^2 (k + mean^2/F^2)} the
 * ratio of its two parts at F, the root mean square of the observations.
 */
public final class NoiseGroup {
  /**
   * Values of the noise parameters.
   *
   * @param level a standard deviation, 1 for Poisson, or the negative binomial size
   * @param proportional the combined loss's standard deviation per unit of the mean, or 0
   */
  public record Noise(double level, double proportional) {
    /** Returns the standard deviation of a normal error. */
    public double sd(double mean) {
      return proportional == 0 ? level : FastMath.hypot(level, proportional * mean);
    }
  }

  /** A floor on the means. At 0 the deviance would be infinite, and could not rank candidates. */
  private static final double MIN_MEAN = 1e-10;

  /** A floor on the noise, so that exact data give no interval finer than the solver's error. */
  private static final double MIN_RELATIVE_NOISE = 1e-6;

  private static final double MIN_SIZE = 1e-3;
  private static final double MIN_VARIANCE_RATIO = 1e-16;
  private static final double MAX_SHAPE = 1e7;

  /** The spacing of the scan of log k. */
  private static final double SCAN_STEP = 3;

  public final Loss loss;

  /** The observations are those from {@code first} up to {@code end}. */
  public final int first;

  public final int end;
  private final double[] observed;
  private final double[] linkedObserved;
  private final double meanSquare;

  /** Takes a range of the observations of all series. Means are indexed like those. */
  NoiseGroup(Loss loss, double[] observed, int first, int end) {
    this.loss = loss;
    this.observed = observed;
    this.first = first;
    this.end = end;
    linkedObserved =
        loss == Loss.LOG ? Arrays.stream(observed).map(FastMath::log).toArray() : observed;
    double squares = Arrays.stream(observed, first, end).map(y -> y * y).sum() / size();
    meanSquare = loss == Loss.LOG || squares == 0 ? 1 : squares;
  }

  public int size() {
    return end - first;
  }

  public boolean hasShape() {
    return loss == Loss.NEGATIVE_BINOMIAL || loss == Loss.COMBINED;
  }

  /** The link function: returns a prediction on the scale on which residuals are taken. */
  double link(int i, double mean) {
    return switch (loss) {
      case SQUARES, COMBINED -> mean;
      case LOG -> FastMath.log(Math.max(mean, minMean(i)));
      case POISSON, NEGATIVE_BINOMIAL -> Math.max(mean, MIN_MEAN);
    };
  }

  double residual(int i, double mean) {
    return linkedObserved[i] - link(i, mean);
  }

  boolean isImpossible(int i, double mean) {
    return loss != Loss.SQUARES
        && loss != Loss.COMBINED
        && (observed[i] > 0 ? mean <= minMean(i) : mean < -1e-3);
  }

  /** Returns the part of an observation's deviance that no prediction changes. */
  double constant(int i) {
    return Likelihood.isCountLoss(loss)
        ? 2 * Gamma.logGamma(observed[i] + 1)
        : loss == Loss.LOG ? 2 * FastMath.log(observed[i]) : 0;
  }

  /** Returns the rest of the deviance, at the best scale. */
  double deviance(double[] means, double shape) {
    return switch (loss) {
      case SQUARES, LOG, COMBINED -> normal(means, clamp(shape));
      case POISSON -> poisson(means);
      case NEGATIVE_BINOMIAL -> negativeBinomial(means, clamp(shape));
    };
  }

  /** Returns the maximum-likelihood shape, or 0 if the loss has none. */
  double bestShape(double[] means) {
    if (loss == Loss.NEGATIVE_BINOMIAL) {
      DoubleUnaryOperator deviance = log -> negativeBinomial(means, FastMath.exp(log));
      return minimise(deviance, FastMath.log(MIN_SIZE), FastMath.log(MAX_SHAPE), 2);
    }
    if (loss != Loss.COMBINED) {
      return 0;
    }
    // The deviance is flat towards both ends, where Brent's method alone would lose its way.
    DoubleUnaryOperator deviance = log -> deviance(means, FastMath.exp(log));
    double best = 0;
    double lowest = Double.POSITIVE_INFINITY;
    for (double log = FastMath.log(MAX_SHAPE);
        log > FastMath.log(MIN_VARIANCE_RATIO);
        log -= SCAN_STEP) {
      double value = deviance.applyAsDouble(log);
      if (value < lowest) {
        lowest = value;
        best = log;
      }
    }
    return clamp(minimise(deviance, best - SCAN_STEP, best + SCAN_STEP, best));
  }

  /** Returns the maximum-likelihood noise. */
  Noise noise(double[] means) {
    return noise(means, bestShape(means), 1);
  }

  /** Draws the scale given the residuals, with a prior that is flat in its logarithm. */
  Noise drawNoise(double[] means, double shape, RandomDataGenerator random) {
    double half = size() / 2.0;
    double precision = Likelihood.isCountLoss(loss) ? 1 : random.nextGamma(half, 1 / half);
    return noise(means, clamp(shape), precision);
  }

  private Noise noise(double[] means, double shape, double precision) {
    if (Likelihood.isCountLoss(loss)) {
      return new Noise(loss == Loss.POISSON ? 1 : shape, 0);
    }
    double scale = Math.sqrt(squaredScale(means, shape) / precision);
    return loss == Loss.COMBINED
        ? new Noise(scale * Math.sqrt(shape), scale / Math.sqrt(meanSquare))
        : new Noise(scale, 0);
  }

  /** Returns the variance of a residual. */
  double variance(int i, double mean, Noise noise) {
    return switch (loss) {
      case SQUARES, LOG, COMBINED -> noise.sd(mean) * noise.sd(mean);
      case POISSON -> link(i, mean);
      case NEGATIVE_BINOMIAL -> link(i, mean) * (1 + link(i, mean) / noise.level);
    };
  }

  private double minMean(int i) {
    return MIN_MEAN * (loss == Loss.LOG ? observed[i] : 1);
  }

  private double clamp(double shape) {
    double min = loss == Loss.COMBINED ? MIN_VARIANCE_RATIO : MIN_SIZE;
    return Math.max(min, Math.min(MAX_SHAPE, shape));
  }

  private double relativeVariance(double mean, double shape) {
    return loss == Loss.COMBINED ? shape + mean * mean / meanSquare : 1;
  }

  private double squaredScale(double[] means, double shape) {
    double sum = 0;
    for (int i = first; i < end; i++) {
      double residual = residual(i, means[i]);
      sum += residual * residual / relativeVariance(means[i], shape);
    }
    return sum / size() + meanSquare * MIN_RELATIVE_NOISE * MIN_RELATIVE_NOISE;
  }

  private double normal(double[] means, double shape) {
    double sum = size() * (FastMath.log(2 * Math.PI * squaredScale(means, shape)) + 1);
    for (int i = first; loss == Loss.COMBINED && i < end; i++) {
      sum += FastMath.log(relativeVariance(means[i], shape));
    }
    return sum;
  }

  private double poisson(double[] means) {
    double sum = 0;
    for (int i = first; i < end; i++) {
      double mean = link(i, means[i]);
      sum += mean - observed[i] * FastMath.log(mean);
    }
    return 2 * sum;
  }

  private double negativeBinomial(double[] means, double size) {
    double logGammaSize = Gamma.logGamma(size);
    double sum = 0;
    for (int i = first; i < end; i++) {
      double odds = link(i, means[i]) / size;
      sum += (size + observed[i]) * FastMath.log1p(odds);
      if (observed[i] > 0) {
        sum -= Gamma.logGamma(observed[i] + size) - logGammaSize + observed[i] * FastMath.log(odds);
      }
    }
    return 2 * sum;
  }

  /** Returns the shape that minimises a function of its logarithm. */
  private static double minimise(DoubleUnaryOperator ofLog, double low, double high, double start) {
    var deviance = new UnivariateObjectiveFunction(ofLog::applyAsDouble);
    var logs = new SearchInterval(low, high, start);
    var brent = new BrentOptimizer(1e-10, 1e-4);
    return FastMath.exp(
        brent.optimize(MaxEval.unlimited(), GoalType.MINIMIZE, logs, deviance).getPoint());
  }
}
