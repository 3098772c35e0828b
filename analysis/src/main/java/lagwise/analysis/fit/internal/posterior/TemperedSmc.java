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
 * @param minEffectiveFraction the least relative effective sample size of a stage's weights
 * @param moves the mean number of accepted moves of a particle in a stage
 */
record TemperedSmc(double minEffectiveFraction, int moves) {
  private static final int MAX_STAGES = 300;
  private static final int MAX_GENERATIONS_PER_MOVE = 10;

  /** For a first look. */
  static final TemperedSmc FAST = new TemperedSmc(0.5, 1);

  /** For many modes, whose narrow cores take longer to find. */
  static final TemperedSmc THOROUGH = new TemperedSmc(0.8, 2);

  /** Returns particles that approximate the posterior, or none if all the first ones failed. */
  List<Candidate> run(
      PosteriorDensity target, int size, List<MultivariateT> optima, Random random) {
    List<Candidate> particles = initialParticles(target, size, random.nextLong());
    double beta = 0;
    for (int stage = 0; stage < MAX_STAGES && beta < 1 && !particles.isEmpty(); stage++) {
      double[] logDensities = particles.stream().mapToDouble(target::logDensity).toArray();
      double increment = nextIncrement(logDensities, 1 - beta);
      beta = increment == 1 - beta ? 1 : beta + increment;
      particles = resample(particles, weights(logDensities, increment), size, random);
      MixtureProposal proposal =
          new MixtureProposal(particles.stream().map(Candidate::point).toList(), optima);
      MetropolisChains chains = new MetropolisChains(target, particles, random);
      int accepted = 0;
      for (int i = 0; i < MAX_GENERATIONS_PER_MOVE * moves && accepted < moves * size; i++) {
        accepted += chains.advance(proposal, beta);
      }
      particles = chains.states();
    }
    return particles;
  }

  private static List<Candidate> initialParticles(PosteriorDensity target, int size, long seed) {
    UnitDesign design = UnitDesign.of(Design.SOBOL, seed, size, target.size());
    double[][] points = new double[size][target.size()];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < target.size(); j++) {
        points[i][j] = design.coordinate(0, i, j);
      }
    }
    return Arrays.stream(target.evaluateAll(points)).filter(member -> !member.failed()).toList();
  }

  /** Returns about the greatest increment of beta that keeps the effective sample size. */
  private double nextIncrement(double[] logDensities, double max) {
    double increment = max;
    while (effectiveFraction(weights(logDensities, increment)) < minEffectiveFraction) {
      increment *= 0.8;
    }
    return increment;
  }

  private static double[] weights(double[] logDensities, double increment) {
    double max = Arrays.stream(logDensities).max().orElseThrow();
    return Arrays.stream(logDensities).map(log -> FastMath.exp(increment * (log - max))).toArray();
  }

  private static double effectiveFraction(double[] weights) {
    double sum = 0;
    double squares = 0;
    for (double weight : weights) {
      sum += weight;
      squares += weight * weight;
    }
    return sum * sum / squares / weights.length;
  }

  /** Systematic resampling: picks particles at even steps along their cumulative weights. */
  private static List<Candidate> resample(
      List<Candidate> particles, double[] weights, int size, Random random) {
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
      picked.add(particles.get(at));
    }
    return picked;
  }
}
