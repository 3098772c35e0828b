package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.Status;

/** Finds the reasons to doubt a posterior's draws. */
final class DrawChecks {
  private static final double NOTABLE_FAILURES = 0.005;
  private static final double NOTABLE_GAIN = 1;
  private static final int LOOKED_AT = 2048;

  private DrawChecks() {}

  static List<String> of(
      Objective objective, Round round, Candidate best, Map<Status, Long> solves) {
    List<String> warnings = new ArrayList<>();
    if (round.shortfall() > 1) {
      warnings.add(poorMixing(round));
    } else if (round.hasMetNeglectedMode()) {
      warnings.add(
          "the sampler met a part of the posterior that its chains seldom reach, so the draws may"
              + " give that part too little weight; narrow the ranges, or raise Fit.population");
    }
    if (round.failedShare > NOTABLE_FAILURES) {
      warnings.add(
          ("the model cannot be solved for some values close to the draws (%s%% of those tried),"
                  + " and the draws leave such values out as impossible")
              .formatted(MessageFormats.rounded(100 * round.failedShare, 2)));
    }
    long slow =
        solves.getOrDefault(Status.TOO_MANY_STEPS, 0L) + solves.getOrDefault(Status.STIFF, 0L);
    if (slow > 0) {
      warnings.add(
          ("%s of the sampler's solves needed too many steps, and the draws leave such values out"
                  + " as impossible; SolverSettings.withMaxSteps raises the limit")
              .formatted(slow));
    }
    compareWithBest(objective, round, best, warnings);
    return List.copyOf(warnings);
  }

  private static String poorMixing(Round round) {
    Convergence worst =
        round.convergence.stream().max(Comparator.comparingDouble(round::shortfall)).orElseThrow();
    return ("the sampler's chains have not mixed, so the draws and bands may be wrong: %s has an"
            + " R-hat of %s (at most %s is good) and %s effective draws; narrow the ranges, or fix"
            + " a value that the data do not determine")
        .formatted(
            worst.name(),
            MessageFormats.rounded(worst.rHat(), 4),
            Round.MAX_R_HAT,
            Math.round(Math.min(worst.bulkSize(), worst.tailSize())));
  }

  private static void compareWithBest(
      Objective objective, Round round, Candidate best, List<String> warnings) {
    List<Candidate> draws = round.spaced(LOOKED_AT).stream().sorted(Candidate.BEST_FIRST).toList();
    List<String> names = objective.ranges().stream().map(Range::name).toList();
    double bestScore = objective.score(best.point()).score();
    if (draws.get(0).score() < bestScore - NOTABLE_GAIN) {
      warnings.add(
          "the sampler met a better fit than the estimates, at "
              + MessageFormats.values(names, objective.values(draws.get(0).point()))
              + "; raise Fit.population or narrow the ranges");
    }
    // Round one mode, each axis adds about 1 to a draw's score.
    int axes = round.convergence.size();
    double usual = objective.likelihood().threshold(0.99, names.size()) + 2 * axes;
    if (draws.get(3 * draws.size() / 4).score() > bestScore + usual) {
      warnings.add(
          "many draws fit much worse than the estimates, since the flat priors give a wide region"
              + " of poor fits much weight; the draws depend on the ranges, so make those plausible");
    }
  }
}
