package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;

/** Warns of chains that have not mixed, of failed solves, and of draws that contradict the fit. */
final class DrawChecks {
  private static final double MAX_FAILED_FRACTION = 0.005;
  private static final double MIN_IMPROVEMENT = 1;
  private static final int DRAWS_COMPARED = 2048;

  private DrawChecks() {}

  static List<Diagnostic> check(Objective objective, SamplingRound round, Candidate best) {
    List<Diagnostic> warnings = new ArrayList<>();
    if (round.shortfall() > 1) {
      warnings.add(poorMixing(round));
    } else if (round.hasUndersampledMode()) {
      warnings.add(
          Code.CHAINS_NOT_MIXED.of(
              "the sampler met a part of the posterior that its chains seldom reach, so the draws"
                  + " may give that part too little weight; narrow the ranges, or raise {}",
              Setting.POPULATION));
    }
    if (round.chains.failedFraction() > MAX_FAILED_FRACTION) {
      warnings.add(
          Code.UNSOLVABLE_DRAWS.of(
              "the model cannot be solved for some values close to the draws ({percent:2}% of those"
                  + " tried), and the draws leave such values out as impossible",
              100 * round.chains.failedFraction()));
    }
    if (objective.slowSolves() > 0) {
      warnings.add(
          Code.UNSOLVABLE_DRAWS.of(
              "{count} of the sampler's solves needed too many steps, and the draws leave such"
                  + " values out as impossible; {} raises the limit",
              objective.slowSolves(),
              Setting.MAX_STEPS));
    }
    compareWithBest(objective, round, best, warnings);
    return List.copyOf(warnings);
  }

  private static Diagnostic poorMixing(SamplingRound round) {
    Convergence worst =
        round.convergence.stream().max(Comparator.comparingDouble(round::shortfall)).orElseThrow();
    return Code.CHAINS_NOT_MIXED.of(
        "the sampler's chains have not mixed, so the draws and bands may be wrong: {input} has an"
            + " R-hat of {rHat:4} (at most {} is good) and {effectiveSize} effective draws; narrow"
            + " the ranges, or fix a value that the data do not determine",
        worst.name(),
        worst.rHat(),
        SamplingRound.MAX_R_HAT,
        Math.round(Math.min(worst.bulkSize(), worst.tailSize())));
  }

  private static void compareWithBest(
      Objective objective, SamplingRound round, Candidate best, List<Diagnostic> warnings) {
    List<Candidate> draws =
        round.thinned(DRAWS_COMPARED).stream().sorted(Candidate.BEST_FIRST).toList();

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
    int axes = round.convergence.size();
    double expectedExcess =
        objective.likelihood().threshold(0.99, objective.ranges().size()) + 2 * axes;
    if (draws.get(3 * draws.size() / 4).deviance() > bestDeviance + expectedExcess) {
      warnings.add(
          Code.POOR_DRAWS.of(
              "many draws fit much worse than the estimates, since the flat priors give a wide"
                  + " region of poor fits much weight; the draws depend on the ranges, so make"
                  + " those plausible"));
    }
  }
}
