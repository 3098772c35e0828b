package lagwise.analysis.fit.internal.objective;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.NoiseGroup.Noise;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.util.FastMath;

/**
 * The deviance of predictions, -2 log L, which for n normal errors is n (log(2 pi RSS/n) + 1). The
 * likelihood is maximised over the noise parameters of each {@link NoiseGroup}, so that the
 * searches need not know of them. Thread-safe.
 */
public final class Likelihood {
  /**
   * The weighted least-squares problem of a step of Fisher scoring.
   *
   * @param variances the inverse of each observation's information on its linked mean
   * @param residuals each observation's score times that variance
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Scoring(double[] residuals, double[] variances) {}

  /** Either each series is a group, or the only group covers all series. */
  private final List<NoiseGroup> groups = new ArrayList<>();

  private final NoiseGroup[] groupOf;
  private final List<NoiseGroup> shaped;
  private final double constant;
  private final int seriesCount;

  /** Takes the data and the loss of each series. */
  public Likelihood(List<Loss> losses, List<ObservedSeries> data, boolean separateNoise) {
    seriesCount = data.size();
    double[] observed =
        data.stream().flatMap(t -> t.values().stream()).mapToDouble(y -> y).toArray();
    Loss loss = losses.get(0);
    if (!separateNoise && isLeastSquares(loss) && losses.stream().allMatch(loss::equals)) {
      groups.add(new NoiseGroup(loss, observed, 0, observed.length));
    } else {
      for (int s = 0, first = 0; s < seriesCount; first += data.get(s++).size()) {
        groups.add(new NoiseGroup(losses.get(s), observed, first, first + data.get(s).size()));
      }
    }
    groupOf = new NoiseGroup[observed.length];
    groups.forEach(group -> Arrays.fill(groupOf, group.first, group.end, group));
    shaped = groups.stream().filter(NoiseGroup::hasShape).toList();
    constant = IntStream.range(0, size()).mapToDouble(i -> groupOf[i].constant(i)).sum();
  }

  public static boolean isCountLoss(Loss loss) {
    return loss == Loss.POISSON || loss == Loss.NEGATIVE_BINOMIAL;
  }

  private static boolean isLeastSquares(Loss loss) {
    return loss == Loss.SQUARES || loss == Loss.LOG;
  }

  public int size() {
    return groupOf.length;
  }

  public List<NoiseGroup> groups() {
    return Collections.unmodifiableList(groups);
  }

  /** Returns the deviance, which is infinite if a prediction is missing. */
  public double deviance(double[] means) {
    return deviance(means, bestShapes(means));
  }

  /** Returns the deviance with these shapes, instead of the best ones. */
  public double deviance(double[] means, double[] shapes) {
    if (!allFinite(means)) {
      return Double.POSITIVE_INFINITY;
    }
    double deviance = constant;
    for (NoiseGroup group : groups) {
      deviance += group.deviance(means, shapeOf(group, shapes));
    }
    return Double.isNaN(deviance) ? Double.POSITIVE_INFINITY : deviance;
  }

  /** Returns how many groups have a shape. */
  public int shapeCount() {
    return shaped.size();
  }

  /** Returns the maximum-likelihood shapes, or zeros if a prediction is missing. */
  public double[] bestShapes(double[] means) {
    double[] shapes = new double[shapeCount()];
    Arrays.setAll(shapes, g -> allFinite(means) ? shaped.get(g).bestShape(means) : 0);
    return shapes;
  }

  /** Returns each series' maximum-likelihood noise. */
  public List<Noise> noise(double[] means) {
    return bySeries(groups.stream().map(group -> group.noise(means)).toList());
  }

  /** Returns each series' noise in one draw of the posterior. */
  public List<Noise> drawNoise(double[] means, double[] shapes, RandomDataGenerator random) {
    return bySeries(
        groups.stream().map(one -> one.drawNoise(means, shapeOf(one, shapes), random)).toList());
  }

  /** The link function: returns a prediction on the scale on which residuals are taken. */
  public double link(int i, double mean) {
    return groupOf[i].link(i, mean);
  }

  /** Returns the residuals to show, which are Pearson's where the variance follows the mean. */
  public double[] reportedResiduals(double[] means) {
    double[] residuals = new double[size()];
    for (NoiseGroup group : groups) {
      Noise noise = group.noise(means);
      for (int i = group.first; i < group.end; i++) {
        double variance = isLeastSquares(group.loss) ? 1 : group.variance(i, means[i], noise);
        residuals[i] = group.residual(i, means[i]) / Math.sqrt(variance);
      }
    }
    return residuals;
  }

  /** Returns whether the loss rules out what was observed, given this prediction. */
  public boolean isImpossible(int i, double mean) {
    return groupOf[i].isImpossible(i, mean);
  }

  public Scoring scoring(double[] means) {
    double[] residuals = new double[size()];
    double[] variances = new double[size()];
    for (NoiseGroup group : groups) {
      Noise noise = group.noise(means);
      for (int i = group.first; i < group.end; i++) {
        residuals[i] = group.residual(i, means[i]);
        variances[i] = group.variance(i, means[i], noise);
        if (group.loss == Loss.COMBINED) {
          // The size of an error also says something of its mean. This is d log(sd) / d mean.
          double slope = noise.proportional() * noise.proportional() * means[i] / variances[i];
          double gain = 1 + 2 * slope * slope * variances[i];
          residuals[i] =
              (residuals[i] + slope * (residuals[i] * residuals[i] - variances[i])) / gain;
          variances[i] /= gain;
        }
      }
    }
    return new Scoring(residuals, variances);
  }

  /** Returns the rise in deviance at the ends of an interval to which all data contribute. */
  public double threshold(double level, int unknowns) {
    if (groups.stream().allMatch(group -> group.loss == Loss.POISSON)) {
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

  private double shapeOf(NoiseGroup group, double[] shapes) {
    return group.hasShape() ? shapes[shaped.indexOf(group)] : 0;
  }

  private List<Noise> bySeries(List<Noise> ofGroups) {
    return ofGroups.size() == 1 ? Collections.nCopies(seriesCount, ofGroups.get(0)) : ofGroups;
  }
}
