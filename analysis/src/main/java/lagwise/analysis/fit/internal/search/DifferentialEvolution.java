package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.analysis.internal.sampling.UnitDesign;

/**
 * The global search: differential evolution (Storn and Price 1997, J. Global Optim. 11, 341-359) on
 * islands without migration, since a single population tends to converge to the widest basin
 * instead of the deepest. A generation of all islands is solved as one ensemble. Trial vectors are
 * made on one thread, so the result does not depend on the thread count.
 */
public final class DifferentialEvolution {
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
        sample[i][j] =
            i == 0 ? guess[j] : design.coordinate(i / samplesPerIsland, i % samplesPerIsland, j);
      }
    }
    Candidate[] evaluated = objective.evaluateAll(sample);
    for (int i = 0; i < count; i++) {
      Arrays.sort(
          evaluated, i * samplesPerIsland, (i + 1) * samplesPerIsland, Candidate.BEST_FIRST);
      Candidate[] best =
          Arrays.copyOfRange(evaluated, i * samplesPerIsland, i * samplesPerIsland + size);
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
}
