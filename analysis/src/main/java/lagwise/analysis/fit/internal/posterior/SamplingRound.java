package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.internal.objective.Candidate;

/**
 * A run of the chains under a fixed proposal. The chains are then independent of each other and
 * have the posterior as their stationary distribution, as R-hat assumes.
 */
final class SamplingRound {
  static final double MAX_R_HAT = 1.01;

  private static final double MAX_IMPORTANCE_WEIGHT = 0.01;
  private static final int MIN_KEPT = 256;

  final List<Convergence> convergence;
  final MetropolisChains chains;
  private final int draws;
  private final List<List<Candidate>> kept = new ArrayList<>();

  /** Runs the generations, and keeps a thinned record for the draws and the diagnostics. */
  SamplingRound(
      MetropolisChains chains,
      MixtureProposal proposal,
      int generations,
      int draws,
      List<String> names) {
    this.chains = chains;
    this.draws = draws;
    int stride = Math.max(1, generations / Math.max(MIN_KEPT, 2 * draws / chains.states().size()));
    for (int generation = 1; generation <= generations; generation++) {
      chains.advance(proposal, 1);
      if (generation % stride == 0) {
        kept.add(chains.states());
      }
    }

    convergence =
        IntStream.range(0, names.size())
            .mapToObj(j -> ChainDiagnostics.of(names.get(j), axis(j)))
            .toList();
  }

  /** Estimates by what factor the round was too short. At most 1 means that it has converged. */
  double shortfall() {
    return convergence.stream().mapToDouble(this::shortfall).max().orElseThrow();
  }

  boolean hasUndersampledMode() {
    return chains.maxImportanceWeight() > MAX_IMPORTANCE_WEIGHT;
  }

  double shortfall(Convergence one) {
    return Math.max(
        (one.rHat() - 1) / (MAX_R_HAT - 1), draws / Math.min(one.bulkSize(), one.tailSize()));
  }

  /** Returns draws from each chain in turn, thinned as far as the record allows. */
  List<Candidate> thinned(int count) {
    int width = kept.get(0).size();
    int layers = (count + width - 1) / width;
    return IntStream.range(0, count)
        .mapToObj(i -> kept.get(kept.size() - 1 - i / width * kept.size() / layers).get(i % width))
        .toList();
  }

  private double[][] axis(int j) {
    double[][] values = new double[kept.get(0).size()][kept.size()];
    for (int generation = 0; generation < kept.size(); generation++) {
      for (int chain = 0; chain < values.length; chain++) {
        values[chain][generation] = kept.get(generation).get(chain).point()[j];
      }
    }
    return values;
  }
}
