package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;

/**
 * A run of the chains under a fixed proposal. The chains are then independent of each other and
 * have the posterior as their stationary distribution, as R-hat assumes.
 */
final class SamplingRound {
  private static final double MAX_R_HAT = 1.01;

  private static final double MAX_IMPORTANCE_WEIGHT = 0.01;
  private static final int MIN_KEPT = 256;
  private static final double MAX_FAILED_FRACTION = 0.005;
  private static final double MIN_IMPROVEMENT = 1;
  private static final int DRAWS_COMPARED = 2048;

  final List<Convergence> convergence;
  private final MetropolisChains chains;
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

  private double shortfall(Convergence one) {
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

  /** Returns one coordinate of the kept states, as {@code values[chain][generation]}. */
  private double[][] axis(int j) {
    return IntStream.range(0, kept.get(0).size())
        .mapToObj(chain -> kept.stream().mapToDouble(all -> all.get(chain).point()[j]).toArray())
        .toArray(double[][]::new);
  }

  /**
   * Warns of chains that have not mixed, of failed solves, and of draws that contradict the fit.
   */
  List<Diagnostic> warnings(Objective objective, Candidate best) {
    List<Diagnostic> warnings = new ArrayList<>();
    if (shortfall() > 1) {
      warnings.add(poorMixing());
    } else if (hasUndersampledMode()) {
      warnings.add(
          Code.CHAINS_NOT_MIXED.of(
              "the sampler met a part of the posterior that its chains seldom reach, so the draws"
                  + " may give that part too little weight; narrow the ranges, or raise {}",
              Setting.POPULATION));
    }
    if (chains.failedFraction() > MAX_FAILED_FRACTION) {
      warnings.add(
          Code.UNSOLVABLE_DRAWS.of(
              "the model cannot be solved for some values close to the draws ({percent:2}% of those"
                  + " tried), and the draws leave such values out as impossible",
              100 * chains.failedFraction()));
    }
    if (objective.slowSolves() > 0) {
      warnings.add(
          Code.UNSOLVABLE_DRAWS.of(
              "{count} of the sampler's solves needed too many steps, and the draws leave such"
                  + " values out as impossible; {} raises the limit",
              objective.slowSolves(),
              Setting.MAX_STEPS));
    }
    compareWithBest(objective, best, warnings);
    return List.copyOf(warnings);
  }

  private Diagnostic poorMixing() {
    Convergence worst =
        convergence.stream().max(Comparator.comparingDouble(this::shortfall)).orElseThrow();
    return Code.CHAINS_NOT_MIXED.of(
        "the sampler's chains have not mixed, so the draws and bands may be wrong: {input} has an"
            + " R-hat of {rHat:4} (at most {} is good) and {effectiveSize} effective draws; narrow"
            + " the ranges, or fix a value that the data do not determine",
        worst.name(),
        worst.rHat(),
        MAX_R_HAT,
        Math.round(Math.min(worst.bulkSize(), worst.tailSize())));
  }

  private void compareWithBest(Objective objective, Candidate best, List<Diagnostic> warnings) {
    List<Candidate> draws = thinned(DRAWS_COMPARED).stream().sorted(Candidate.BEST_FIRST).toList();

    double bestDeviance = objective.evaluate(best.point()).deviance();
    if (draws.get(0).deviance() < bestDeviance - MIN_IMPROVEMENT) {
      warnings.add(
          Code.BETTER_FIT_FOUND.of(
              "the sampler met a better fit than the estimates, at {point}; raise {} or narrow the"
                  + " ranges",
              objective.describe(draws.get(0).point()),
              Setting.POPULATION));
    }
    // Around a single mode, a draw's deviance exceeds the optimum's by about 1 for each axis.
    int axes = convergence.size();
    double expectedExcess =
        objective.likelihood().threshold(0.99, objective.ranges().size()) + 2 * axes;
    if (draws.get(3 * draws.size() / 4).deviance() > bestDeviance + expectedExcess) {
      warnings.add(
          Code.POOR_DRAWS.of(
              "many draws fit much worse than the estimates, since the priors give a wide"
                  + " region of poor fits much weight; the draws depend on the ranges, so make"
                  + " those plausible"));
    }
  }
}
