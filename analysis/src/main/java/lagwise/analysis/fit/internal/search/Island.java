package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.internal.sampling.Hash;

/**
 * One population of {@link Evolution}, sorted best first. It uses binomial crossover and the
 * mutation current-to-pbest/1, v = x + F (pbest - x + r1 - r2), of Zhang and Sanderson (2009), IEEE
 * Trans. Evol. Comput. 13, 945-958.
 */
final class Island {
  private static final double CROSSOVER = 0.9;

  /** If the better half is this close, in deviance or position, a local search can take over. */
  private static final double SETTLED_SCORES = 6;

  private static final double SETTLED_WIDTH = 1e-2;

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

  void select(Candidate[] challengers) {
    for (int i = 0; i < challengers.length; i++) {
      if (challengers[i].score() <= population[i].score()) {
        population[i] = challengers[i];
      }
    }
    Arrays.sort(population, Candidate.BEST_FIRST);
  }

  Candidate best() {
    return population[0];
  }

  boolean hasSettled() {
    int most = population.length / 2;
    return population[most].score() - best().score() < SETTLED_SCORES
        || Arrays.stream(population, 0, most).allMatch(c -> distanceFromBest(c) < SETTLED_WIDTH);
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
    double[] own = population[member].point();
    double[] leader = population[below(Math.max(2, population.length / 5))].point();
    int first = below(population.length);
    double[] plus = population[first].point();
    double[] minus =
        population[(first + 1 + below(population.length - 1)) % population.length].point();
    double weight = 0.3 + 0.6 * uniform();
    int forced = below(dimensions);
    double[] trial = own.clone();
    for (int j = 0; j < dimensions; j++) {
      if (j == forced || uniform() < CROSSOVER) {
        double moved = own[j] + weight * (leader[j] - own[j] + plus[j] - minus[j]);
        trial[j] = moved < 0 || moved > 1 ? (own[j] + Range.clamp(moved)) / 2 : moved;
      }
    }
    return trial;
  }

  private int below(int bound) {
    return (int) (uniform() * bound);
  }

  private double uniform() {
    return Hash.unit(Hash.of(key, draws++));
  }
}
