package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.Design;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.analysis.internal.sampling.UnitDesign;
import org.hipparchus.util.MathArrays;

/**
 * The global search: differential evolution (Storn and Price 1997, J. Global Optim. 11, 341-359) on
 * islands without migration, since a single population tends to converge to the widest basin
 * instead of the deepest. A generation of all islands is solved as one ensemble. Trial vectors are
 * made on one thread, so the result does not depend on the thread count.
 */
public final class DifferentialEvolution {
  /** The initial sample is this many times the population. */
  private static final int SAMPLE_FACTOR = 4;

  private static final int MAX_ISLANDS = 8;
  private static final int MIN_ISLAND_SIZE = 16;

  private final Objective objective;
  private final List<Island> islands = new ArrayList<>();

  /** Starts each island with the best of its own Sobol sample. The first also gets a guess. */
  public DifferentialEvolution(Objective objective, int population, long seed, double[] guess) {
    this.objective = objective;
    int count = Math.max(1, Math.min(MAX_ISLANDS, population / MIN_ISLAND_SIZE));
    int size = population / count;
    int samplesPerIsland = size * SAMPLE_FACTOR;
    double[][] sample = new double[count * samplesPerIsland][guess.length];
    UnitDesign design = UnitDesign.of(Design.SOBOL, seed, samplesPerIsland, guess.length);
    for (int i = 0; i < sample.length; i++) {
      for (int j = 0; j < guess.length; j++) {
        double uniform = design.coordinate(i / samplesPerIsland, i % samplesPerIsland, j);
        sample[i][j] = objective.ranges().get(j).spread(uniform);
      }
    }
    sample[0] = guess;
    Candidate[] evaluated = objective.evaluateAll(sample);
    for (int i = 0; i < count; i++) {
      int first = i * samplesPerIsland;
      Arrays.sort(evaluated, first, first + samplesPerIsland, Candidate.BEST_FIRST);
      Candidate[] best = Arrays.copyOfRange(evaluated, first, first + size);
      if (!best[0].failed()) {
        islands.add(new Island(best, SplitMix64.of(SplitMix64.of(1, seed), i)));
      }
    }
  }

  /** Evolves until every island has converged, or the generations are used up. */
  public void run(int generations) {
    for (int generation = 0; generation < generations; generation++) {
      List<Island> active = islands.stream().filter(island -> !island.hasConverged()).toList();
      if (active.isEmpty()) {
        return;
      }
      Candidate[] evaluated =
          objective.evaluateAll(active.stream().flatMap(Island::trials).toArray(double[][]::new));
      int size = evaluated.length / active.size();
      for (int i = 0; i < active.size(); i++) {
        active.get(i).select(Arrays.copyOfRange(evaluated, i * size, (i + 1) * size));
      }
    }
  }

  /** Returns each island's best, or nothing if the whole sample failed. */
  public List<Candidate> islandBests() {
    return islands.stream().map(Island::best).toList();
  }

  /** Returns whether more than half of the islands have converged. */
  public boolean hasConverged() {
    return 2 * islands.stream().filter(Island::hasConverged).count() > islands.size();
  }

  /**
   * One population, sorted best first. It uses binomial crossover and the mutation
   * current-to-pbest/1, v = x + F (pbest - x + r1 - r2), of Zhang and Sanderson (2009), IEEE Trans.
   * Evol. Comput. 13, 945-958.
   */
  private static final class Island {
    private static final double CROSSOVER_RATE = 0.9;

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
              .allMatch(c -> MathArrays.distanceInf(c.point(), best().point()) < CONVERGED_WIDTH);
    }

    /** A coordinate that would leave the unit cube goes halfway to the bound instead. */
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
        if (j == forced || uniform() < CROSSOVER_RATE) {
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
}
