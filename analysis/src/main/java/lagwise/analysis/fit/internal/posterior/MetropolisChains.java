package lagwise.analysis.fit.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Candidate;
import org.hipparchus.util.FastMath;

/**
 * Metropolis-Hastings chains that advance together, so that a generation is solved as one ensemble.
 * All random numbers are drawn on one thread, so the thread count changes nothing.
 */
final class MetropolisChains {
  private final PosteriorDensity target;
  private final Random random;
  private final Candidate[] states;
  private long randomWalks;
  private long failedRandomWalks;
  private double maxLogWeight = Double.NEGATIVE_INFINITY;

  /** The sum of the independence proposals' importance weights, relative to the greatest. */
  private double weightSum;

  MetropolisChains(PosteriorDensity target, List<Candidate> starts, Random random) {
    this.target = target;
    this.random = random;
    states = starts.toArray(Candidate[]::new);
  }

  List<Candidate> states() {
    return List.of(states);
  }

  /** Returns the fraction of random-walk proposals for which the model could not be solved. */
  double failedFraction() {
    return (double) failedRandomWalks / Math.max(1, randomWalks);
  }

  /**
   * Returns the greatest normalised importance weight of an independence proposal. A large one
   * marks a mode that the proposals hardly reach, which R-hat is slow to show.
   */
  double maxImportanceWeight() {
    return 1 / Math.max(1, weightSum);
  }

  /**
   * Makes one Metropolis-Hastings update of each chain, and returns how many were accepted.
   *
   * @param beta the inverse temperature, to which the density is raised: 1 for the posterior
   */
  int advance(MixtureProposal proposal, double beta) {
    MixtureProposal.Move[] moves = new MixtureProposal.Move[states.length];
    Arrays.setAll(moves, i -> proposal.propose(states[i].point(), random));
    int[] inside = IntStream.range(0, moves.length).filter(i -> isInside(moves[i].to())).toArray();
    double[][] points = Arrays.stream(inside).mapToObj(i -> moves[i].to()).toArray(double[][]::new);
    Candidate[] proposed = target.evaluateAll(points);
    int accepted = 0;
    for (int k = 0; k < inside.length; k++) {
      int chain = inside[k];
      MixtureProposal.Move move = moves[chain];
      record(move, proposed[k]);
      double logRatio = target.logDensity(proposed[k]) - target.logDensity(states[chain]);
      if (FastMath.log(random.nextDouble()) < beta * logRatio + move.logHastingsRatio()) {
        states[chain] = proposed[k];
        accepted++;
      }
    }
    return accepted;
  }

  private void record(MixtureProposal.Move move, Candidate proposed) {
    if (move.isRandomWalk()) {
      randomWalks++;
      failedRandomWalks += proposed.failed() ? 1 : 0;
    } else if (!proposed.failed()) {
      double logWeight = target.logDensity(proposed) - move.logDensity();
      double max = Math.max(maxLogWeight, logWeight);
      weightSum = weightSum * FastMath.exp(maxLogWeight - max) + FastMath.exp(logWeight - max);
      maxLogWeight = max;
    }
  }

  private static boolean isInside(double[] point) {
    return Arrays.stream(point).allMatch(unit -> unit > 0 && unit < 1);
  }
}
