package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.internal.sampling.SplitMix64;

/**
 * One population of {@link DifferentialEvolution}, sorted best first. It uses binomial crossover
 * and the mutation current-to-pbest/1, v = x + F (pbest - x + r1 - r2), of Zhang and Sanderson
 * (2009), IEEE Trans. Evol. Comput. 13, 945-958.
 */
final class Island {
  private static final double CROSSOVER = 0.9;

  /** If the better half is this close, in deviance or position, a local search can take over. */
  private static final double CONVERGED_DEVIANCE = 6;

  private static final double CONVERGED_WIDTH = 1e-2;

  private final Candidate[] population;
  private final int dimensions;
  private final long key;
  private long draws;

  Island(Candidate[] population, long key) {
    this.population = population;
    this.key = key;
    dimensions = population[0].point().length;
  }

  /** Returns a trial vector for each member. */
  Stream<double[]> trials() {
    return IntStream.range(0, population.length).mapToObj(this::trial);
  }

  void select(Candidate[] trials) {
    for (int i = 0; i < trials.length; i++) {
      if (trials[i].deviance() <= population[i].deviance()) {
        population[i] = trials[i];
      }
    }
    Arrays.sort(population, Candidate.BEST_FIRST);
  }

  Candidate best() {
    return population[0];
  }

  boolean hasConverged() {
    int median = population.length / 2;
    return population[median].deviance() - best().deviance() < CONVERGED_DEVIANCE
        || Arrays.stream(population, 0, median)
            .allMatch(c -> distanceFromBest(c) < CONVERGED_WIDTH);
  }

  private double distanceFromBest(Candidate other) {
    double distance = 0;
    for (int j = 0; j < dimensions; j++) {
      distance = Math.max(distance, Math.abs(other.point()[j] - best().point()[j]));
    }
    return distance;
  }

  /** A coordinate that would leave the cube goes halfway to the bound instead. */
  private double[] trial(int member) {
    double[] x = population[member].point();
    double[] pbest = population[randomIndex(Math.max(2, population.length / 5))].point();
    int first = randomIndex(population.length);
    double[] r1 = population[first].point();
    double[] r2 =
        population[(first + 1 + randomIndex(population.length - 1)) % population.length].point();
    double scaleFactor = 0.3 + 0.6 * uniform();
    int forced = randomIndex(dimensions);
    double[] trial = x.clone();
    for (int j = 0; j < dimensions; j++) {
      if (j == forced || uniform() < CROSSOVER) {
        double mutant = x[j] + scaleFactor * (pbest[j] - x[j] + r1[j] - r2[j]);
        trial[j] = mutant < 0 || mutant > 1 ? (x[j] + Range.clamp(mutant)) / 2 : mutant;
      }
    }
    return trial;
  }

  private int randomIndex(int bound) {
    return (int) (uniform() * bound);
  }

  private double uniform() {
    return SplitMix64.toUnitInterval(SplitMix64.of(key, draws++));
  }
}
