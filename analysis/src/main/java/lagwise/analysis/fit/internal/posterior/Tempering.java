package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import lagwise.analysis.Design;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.internal.sampling.UnitDesign;
import org.hipparchus.util.FastMath;

/**
 * Tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006, J. R. Statist. Soc. B 68,
 * 411-436). Particles start uniformly in the cube and follow the density p^beta as beta rises from
 * 0 to 1. Each stage reweights, resamples, and moves them by Metropolis-Hastings. Unlike an
 * optimiser, this keeps every mode and plateau in about its true proportion.
 *
 * @param surviving the effective sample size that a stage's weights must keep, as a fraction
 * @param moves the mean number of accepted moves of a particle in a stage
 */
record Tempering(double surviving, int moves) {
  private static final int MAX_STAGES = 300;
  private static final int MAX_GENERATIONS_PER_MOVE = 10;

  /** For a first look. */
  static final Tempering BRISK = new Tempering(0.5, 1);

  /** For many modes, whose narrow cores take longer to find. */
  static final Tempering CAREFUL = new Tempering(0.8, 2);

  /** Returns particles that approximate the posterior, or none if all the first ones failed. */
  List<Candidate> run(Target target, int size, List<Bell> optima, Random random) {
    List<Candidate> population = spread(target, size, random.nextLong());
    double power = 0;
    for (int stage = 0; stage < MAX_STAGES && power < 1 && !population.isEmpty(); stage++) {
      double[] logs = population.stream().mapToDouble(target::logDensity).toArray();
      double rise = rise(logs, 1 - power);
      power = rise == 1 - power ? 1 : power + rise;
      population = resampled(population, weights(logs, rise), size, random);
      Proposals proposals =
          new Proposals(population.stream().map(Candidate::point).toList(), optima);
      Chains chains = new Chains(target, population, random);
      int taken = 0;
      for (int left = MAX_GENERATIONS_PER_MOVE * moves; left > 0 && taken < moves * size; left--) {
        taken += chains.advance(proposals, power);
      }
      population = chains.members();
    }
    return population;
  }

  private static List<Candidate> spread(Target target, int size, long seed) {
    UnitDesign design = UnitDesign.of(Design.SOBOL, seed, size, target.size());
    double[][] points = new double[size][target.size()];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < target.size(); j++) {
        points[i][j] = design.coordinate(0, i, j);
      }
    }
    return Arrays.stream(target.scoreAll(points)).filter(member -> !member.failed()).toList();
  }

  /** Returns about the greatest increment of beta that keeps the effective sample size. */
  private double rise(double[] logs, double most) {
    double rise = most;
    while (effectiveShare(weights(logs, rise)) < surviving) {
      rise *= 0.8;
    }
    return rise;
  }

  private static double[] weights(double[] logs, double rise) {
    double most = Arrays.stream(logs).max().orElseThrow();
    double[] weights = new double[logs.length];
    Arrays.setAll(weights, i -> FastMath.exp(rise * (logs[i] - most)));
    return weights;
  }

  private static double effectiveShare(double[] weights) {
    double sum = 0;
    double squares = 0;
    for (double weight : weights) {
      sum += weight;
      squares += weight * weight;
    }
    return sum * sum / squares / weights.length;
  }

  /** Systematic resampling: picks particles at even steps along their cumulative weights. */
  private static List<Candidate> resampled(
      List<Candidate> population, double[] weights, int size, Random random) {
    double[] sums = weights.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
    double offset = random.nextDouble();
    List<Candidate> picked = new ArrayList<>();
    int at = 0;
    for (int i = 0; i < size; i++) {
      while (at < sums.length - 1 && sums[at] < (i + offset) / size * sums[sums.length - 1]) {
        at++;
      }
      picked.add(population.get(at));
    }
    return picked;
  }
}
