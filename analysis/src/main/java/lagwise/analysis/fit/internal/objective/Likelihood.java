package lagwise.analysis.fit.internal.objective;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Loss;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.univariate.BrentOptimizer;
import org.hipparchus.optim.univariate.SearchInterval;
import org.hipparchus.optim.univariate.UnivariateObjectiveFunction;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/**
 * The deviance of predictions, -2 log L, which for n normal errors is n (log(2 pi RSS/n) + 1). The
 * likelihood is maximised over the noise parameters (a variance, or a negative binomial size k), so
 * that the searches need not know of them. Thread-safe.
 */
public final class Likelihood {
  /** Observations from {@code first} up to {@code end}, which share their noise. */
  public record Group(int first, int end, double minVariance) {
    public int size() {
      return end - first;
    }
  }

  /** A floor on the means. At 0 the deviance would be infinite, and could not rank candidates. */
  private static final double MIN_MEAN = 1e-10;

  /** A floor on the noise, so that exact data give no interval finer than the solver's error. */
  private static final double MIN_RELATIVE_NOISE = 1e-6;

  private static final double MIN_SIZE = 1e-3;
  private static final double MAX_SIZE = 1e7;

  private final Loss loss;
  private final double[] observed;
  private final double[] linkedObserved;
  private final double[] minMeans;
  private final List<Group> groups = new ArrayList<>();
  private final double constant;
  private final int seriesCount;

  public Likelihood(Loss loss, List<ObservedSeries> data, boolean separateNoise) {
    this.loss = loss;
    seriesCount = data.size();
    observed = data.stream().flatMap(t -> t.values().stream()).mapToDouble(y -> y).toArray();
    linkedObserved =
        Arrays.stream(observed).map(y -> loss == Loss.LOG ? FastMath.log(y) : y).toArray();
    minMeans = Arrays.stream(observed).map(y -> MIN_MEAN * (loss == Loss.LOG ? y : 1)).toArray();
    if (separateNoise || isCountLoss(loss)) {
      int first = 0;
      for (ObservedSeries observations : data) {
        groups.add(group(first, first + observations.size()));
        first += observations.size();
      }
    } else {
      groups.add(group(0, observed.length));
    }
    constant = Arrays.stream(observed).map(this::constantOf).sum();
  }

  public static boolean isCountLoss(Loss loss) {
    return loss == Loss.POISSON || loss == Loss.NEGATIVE_BINOMIAL;
  }

  public int size() {
    return observed.length;
  }

  /** Returns the deviance, which is infinite if a prediction is missing. */
  public double deviance(double[] means) {
    return deviance(means, bestSizes(means));
  }

  /** Returns the deviance with these negative binomial sizes, instead of the best ones. */
  public double deviance(double[] means, double[] sizes) {
    if (!allFinite(means)) {
      return Double.POSITIVE_INFINITY;
    }
    double deviance = constant;
    for (int g = 0; g < groups.size(); g++) {
      Group group = groups.get(g);
      deviance +=
          switch (loss) {
            case SQUARES, LOG ->
                group.size() * (FastMath.log(2 * Math.PI * variance(group, means)) + 1);
            case POISSON -> poisson(group, means);
            case NEGATIVE_BINOMIAL -> negativeBinomial(group, means, clampSize(sizes[g]));
          };
    }
    return Double.isNaN(deviance) ? Double.POSITIVE_INFINITY : deviance;
  }

  /** Returns how many negative binomial sizes there are: one for each series, or none. */
  public int sizeCount() {
    return loss == Loss.NEGATIVE_BINOMIAL ? groups.size() : 0;
  }

  /** Returns the maximum-likelihood sizes, or zeros if a prediction is missing. */
  public double[] bestSizes(double[] means) {
    double[] sizes = new double[sizeCount()];
    Arrays.setAll(sizes, g -> allFinite(means) ? bestSize(groups.get(g), means) : 0);
    return sizes;
  }

  /**
   * Returns each series' noise in one draw of the posterior. A standard deviation is drawn given
   * the residuals, with a prior that is flat in its logarithm.
   */
  public double[] drawNoise(double[] means, double[] sizes, RandomDataGenerator random) {
    double[] noise = new double[seriesCount];
    for (int g = 0; g < groups.size(); g++) {
      Group group = groups.get(g);
      double half = group.size() / 2.0;
      double level =
          switch (loss) {
            case SQUARES, LOG ->
                Math.sqrt(variance(group, means) / random.nextGamma(half, 1 / half));
            case POISSON -> 1;
            case NEGATIVE_BINOMIAL -> clampSize(sizes[g]);
          };
      // Either each series is a group, or the only group covers all series.
      Arrays.fill(noise, g, seriesCount, level);
    }
    return noise;
  }

  /** The link function: returns a prediction on the scale on which residuals are taken. */
  public double link(int i, double mean) {
    double positive = Math.max(mean, minMeans[i]);
    return loss == Loss.SQUARES ? mean : loss == Loss.LOG ? FastMath.log(positive) : positive;
  }

  public double residual(int i, double mean) {
    return linkedObserved[i] - link(i, mean);
  }

  /** Returns the residuals to show: for counts, Pearson's. */
  public double[] reportedResiduals(double[] means) {
    double[] variances = variances(means);
    return IntStream.range(0, size())
        .mapToDouble(i -> residual(i, means[i]) / (isCountLoss(loss) ? Math.sqrt(variances[i]) : 1))
        .toArray();
  }

  /** Returns whether the loss rules out what was observed, given this prediction. */
  public boolean isImpossible(int i, double mean) {
    return loss != Loss.SQUARES && (observed[i] > 0 ? mean <= minMeans[i] : mean < -1e-3);
  }

  /** Returns each observation's noise: a standard deviation, 1 for Poisson, or the size k. */
  public double[] noise(double[] means) {
    double[] noise = new double[size()];
    for (Group group : groups) {
      double level =
          switch (loss) {
            case SQUARES, LOG -> Math.sqrt(variance(group, means));
            case POISSON -> 1;
            case NEGATIVE_BINOMIAL -> bestSize(group, means);
          };
      Arrays.fill(noise, group.first, group.end, level);
    }
    return noise;
  }

  /** Returns the variance of each residual. */
  public double[] variances(double[] means) {
    double[] noise = noise(means);
    double[] variances = new double[size()];
    for (int i = 0; i < variances.length; i++) {
      variances[i] =
          switch (loss) {
            case SQUARES, LOG -> noise[i] * noise[i];
            case POISSON -> link(i, means[i]);
            case NEGATIVE_BINOMIAL -> link(i, means[i]) * (1 + link(i, means[i]) / noise[i]);
          };
    }
    return variances;
  }

  /** Returns the groups whose noise is estimated from their own residuals. */
  public List<Group> noiseGroups() {
    return loss == Loss.POISSON ? List.of() : List.copyOf(groups);
  }

  /** Returns the rise in deviance at the ends of an interval to which all data contribute. */
  public double threshold(double level, int unknowns) {
    if (loss == Loss.POISSON) {
      return new ChiSquaredDistribution(1).inverseCumulativeProbability(level);
    }
    // The F test in terms of the deviance, n log(1 + t^2/df), allows for the estimated noise.
    int degrees = Math.max(1, size() - unknowns - (groups.size() - 1));
    double t = new TDistribution(degrees).inverseCumulativeProbability((1 + level) / 2);
    return size() * FastMath.log1p(t * t / degrees);
  }

  public static boolean allFinite(double[] means) {
    for (double mean : means) {
      if (!Double.isFinite(mean)) {
        return false;
      }
    }
    return true;
  }

  private static double clampSize(double size) {
    return Math.max(MIN_SIZE, Math.min(MAX_SIZE, size));
  }

  private Group group(int first, int end) {
    double meanSquare = Arrays.stream(observed, first, end).map(y -> y * y).sum() / (end - first);
    double scale = loss == Loss.LOG || meanSquare == 0 ? 1 : meanSquare;
    return new Group(first, end, scale * MIN_RELATIVE_NOISE * MIN_RELATIVE_NOISE);
  }

  private double constantOf(double value) {
    return isCountLoss(loss)
        ? 2 * Gamma.logGamma(value + 1)
        : loss == Loss.LOG ? 2 * FastMath.log(value) : 0;
  }

  private double variance(Group group, double[] means) {
    double sum = 0;
    for (int i = group.first; i < group.end; i++) {
      double residual = residual(i, means[i]);
      sum += residual * residual;
    }
    return sum / group.size() + group.minVariance;
  }

  private double poisson(Group group, double[] means) {
    double sum = 0;
    for (int i = group.first; i < group.end; i++) {
      double mean = link(i, means[i]);
      sum += mean - observed[i] * FastMath.log(mean);
    }
    return 2 * sum;
  }

  private double negativeBinomial(Group group, double[] means, double size) {
    double logGammaSize = Gamma.logGamma(size);
    double sum = 0;
    for (int i = group.first; i < group.end; i++) {
      double odds = link(i, means[i]) / size;
      sum += (size + observed[i]) * FastMath.log1p(odds);
      if (observed[i] > 0) {
        sum -= Gamma.logGamma(observed[i] + size) - logGammaSize + observed[i] * FastMath.log(odds);
      }
    }
    return 2 * sum;
  }

  private double bestSize(Group group, double[] means) {
    var deviance =
        new UnivariateObjectiveFunction(log -> negativeBinomial(group, means, FastMath.exp(log)));
    var logSizes = new SearchInterval(FastMath.log(MIN_SIZE), FastMath.log(MAX_SIZE), 2);
    var brent = new BrentOptimizer(1e-10, 1e-4);
    return FastMath.exp(
        brent.optimize(MaxEval.unlimited(), GoalType.MINIMIZE, logSizes, deviance).getPoint());
  }
}
