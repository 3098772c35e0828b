package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.hipparchus.util.FastMath;

/**
 * The Metropolis-Hastings proposal, built on a mixture of t distributions that approximates the
 * posterior. An independence proposal is a fresh draw from the mixture, and carries chains between
 * modes. A random-walk proposal takes the shape of one component, chosen by its responsibility for
 * the current point, and works where the mixture fits poorly. Not thread-safe.
 */
final class MixtureProposal {
  /**
   * A proposed move.
   *
   * @param logHastingsRatio the log of the Hastings ratio, q(to, from) / q(from, to)
   * @param logDensity of the mixture at {@code to}, up to a constant
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Move(double[] to, double logHastingsRatio, double logDensity, boolean isRandomWalk) {}

  private static final double RANDOM_WALK_PROBABILITY = 0.25;
  private static final double MODES_WEIGHT = 0.1;
  private static final double CUBE_WEIGHT = 0.04;

  /** The optimal random-walk scale for a normal target is this over sqrt(dimension). */
  private static final double RANDOM_WALK_SCALE = 2.38;

  private static final double MIN_SHORTENING = 1e-3;

  private final List<MultivariateT> components = new ArrayList<>();
  private final double[] weights;
  private final double[] logWeights;
  private final double[] responsibilities;
  private final double[] scratch;

  /**
   * Fits the mixture to a sample of roughly the target distribution.
   *
   * @param modes components at optima and at modes found earlier, which the sample may miss
   */
  MixtureProposal(List<double[]> sample, List<MultivariateT> modes) {
    List<MixtureFit.Component> fitted = MixtureFit.of(sample).components();
    int points = fitted.stream().mapToInt(MixtureFit.Component::points).sum();
    weights = new double[fitted.size() + modes.size() + 1];
    for (MixtureFit.Component part : fitted) {
      // Weights are shrunk towards equality, in case a small component is undersampled.
      add(part.distribution(), 0.75 * part.points() / points + 0.25 / fitted.size());
    }
    modes.forEach(component -> add(component, MODES_WEIGHT / modes.size()));
    scratch = new double[sample.get(0).length];
    add(MultivariateT.overCube(scratch.length), CUBE_WEIGHT);
    responsibilities = new double[weights.length];
    logWeights = Arrays.stream(weights).map(FastMath::log).toArray();
  }

  Move propose(double[] point, Random random) {
    double here = logDensity(point);
    if (random.nextDouble() >= RANDOM_WALK_PROBABILITY) {
      double[] to = components.get(pick(weights, random)).draw(random);
      double there = logDensity(to);
      return new Move(to, here - there, there, false);
    }
    MultivariateT component = components.get(pick(responsibilities, random));
    // Some steps are far shorter, for a mode that is much narrower than its component.
    double shortening = FastMath.pow(MIN_SHORTENING, FastMath.pow(random.nextDouble(), 3));
    double scale = shortening * RANDOM_WALK_SCALE / Math.sqrt(point.length);
    double[] to = component.addNormal(point, scale, random);
    // The step is symmetric, so only the probability of choosing its component differs.
    double chosenHere = component.logDensity(point, scratch) - here;
    double there = logDensity(to);
    double chosenThere = component.logDensity(to, scratch) - there;
    return new Move(to, chosenThere - chosenHere, there, true);
  }

  private void add(MultivariateT component, double weight) {
    weights[components.size()] = weight;
    components.add(component);
  }

  /** Returns the mixture's log density, and sets the unnormalised {@code responsibilities}. */
  private double logDensity(double[] point) {
    double max = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < responsibilities.length; k++) {
      responsibilities[k] = logWeights[k] + components.get(k).logDensity(point, scratch);
      max = Math.max(max, responsibilities[k]);
    }
    double sum = 0;
    for (int k = 0; k < responsibilities.length; k++) {
      responsibilities[k] = FastMath.exp(responsibilities[k] - max);
      sum += responsibilities[k];
    }
    return max + FastMath.log(sum);
  }

  private static int pick(double[] weights, Random random) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    double left = sum * random.nextDouble();
    int index = 0;
    while (index < weights.length - 1 && left >= weights[index]) {
      left -= weights[index++];
    }
    return index;
  }
}
