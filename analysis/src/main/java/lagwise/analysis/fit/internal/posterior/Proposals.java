package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.hipparchus.util.FastMath;

/**
 * The Metropolis-Hastings proposal, built on a mixture of t distributions that approximates the
 * posterior. An independence proposal is a fresh draw from the mixture, and carries chains between
 * modes. A random-walk proposal takes the shape of one component, chosen by its responsibility for
 * the current point, and works where the mixture fits poorly. Not thread-safe.
 */
final class Proposals {
  /**
   * A proposed move.
   *
   * @param logOdds the log of the Hastings ratio, q(to, from) / q(from, to)
   * @param logDensity of the mixture at {@code to}, up to a constant
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Move(double[] to, double logOdds, double logDensity, boolean isStep) {}

  private static final double SHARE_OF_STEPS = 0.25;
  private static final double WEIGHT_OF_LANDMARKS = 0.1;
  private static final double WEIGHT_OF_CUBE = 0.04;

  /** The optimal random-walk scale for a normal target is this over sqrt(dimension). */
  private static final double STEP = 2.38;

  private static final double SHORTEST = 1e-3;

  private final List<Bell> bells = new ArrayList<>();
  private final double[] weights;
  private final double[] logWeights;
  private final double[] shares;
  private final double[] scratch;

  /**
   * Fits the mixture to a sample of roughly the target distribution.
   *
   * @param landmarks components at optima and at modes found earlier, which the sample may miss
   */
  Proposals(List<double[]> cloud, List<Bell> landmarks) {
    List<Cover.Patch> patches = Cover.of(cloud).patches();
    int points = patches.stream().mapToInt(Cover.Patch::points).sum();
    weights = new double[patches.size() + landmarks.size() + 1];
    for (Cover.Patch patch : patches) {
      // Weights are shrunk towards equality, in case a small component is undersampled.
      add(patch.bell(), 0.75 * patch.points() / points + 0.25 / patches.size());
    }
    landmarks.forEach(bell -> add(bell, WEIGHT_OF_LANDMARKS / landmarks.size()));
    scratch = new double[cloud.get(0).length];
    add(Bell.overCube(scratch.length), WEIGHT_OF_CUBE);
    shares = new double[weights.length];
    logWeights = new double[weights.length];
    for (int k = 0; k < weights.length; k++) {
      logWeights[k] = FastMath.log(weights[k]);
    }
  }

  Move from(double[] point, Random random) {
    double here = logDensity(point);
    if (random.nextDouble() >= SHARE_OF_STEPS) {
      double[] to = bells.get(pick(weights, random)).draw(random);
      double there = logDensity(to);
      return new Move(to, here - there, there, false);
    }
    Bell bell = bells.get(pick(shares, random));
    // Some steps are far shorter, for a mode that is much narrower than its component.
    double shortening = FastMath.pow(SHORTEST, FastMath.pow(random.nextDouble(), 3));
    double[] to = bell.step(point, shortening * STEP / Math.sqrt(point.length), random);
    double chosenHere = bell.logDensity(point, scratch) - here;
    double there = logDensity(to);
    double chosenThere = bell.logDensity(to, scratch) - there;
    return new Move(to, chosenThere - chosenHere, there, true);
  }

  private void add(Bell bell, double weight) {
    weights[bells.size()] = weight;
    bells.add(bell);
  }

  /** Returns the mixture's log density, and sets the unnormalised {@code responsibilities}. */
  private double logDensity(double[] point) {
    double most = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < shares.length; k++) {
      shares[k] = logWeights[k] + bells.get(k).logDensity(point, scratch);
      most = Math.max(most, shares[k]);
    }
    double sum = 0;
    for (int k = 0; k < shares.length; k++) {
      shares[k] = FastMath.exp(shares[k] - most);
      sum += shares[k];
    }
    return most + FastMath.log(sum);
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
