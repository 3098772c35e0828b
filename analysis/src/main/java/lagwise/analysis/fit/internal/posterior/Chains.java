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
final class Chains {
  private final Target target;
  private final Random random;
  private final Candidate[] members;
  private long steps;
  private long failedSteps;
  private double greatestLogWeight = Double.NEGATIVE_INFINITY;

  /** The sum of the independence proposals' importance weights, relative to the greatest. */
  private double weights;

  Chains(Target target, List<Candidate> starts, Random random) {
    this.target = target;
    this.random = random;
    members = starts.toArray(Candidate[]::new);
  }

  List<Candidate> members() {
    return List.of(members);
  }

  /** Returns the fraction of random-walk proposals for which the model could not be solved. */
  double failedShare() {
    return (double) failedSteps / Math.max(1, steps);
  }

  /**
   * Returns the greatest normalised importance weight of an independence proposal. A large one
   * marks a mode that the proposals hardly reach, which R-hat is slow to show.
   */
  double greatestShare() {
    return 1 / Math.max(1, weights);
  }

  /**
   * Makes one Metropolis-Hastings update of each chain, and returns how many were accepted.
   *
   * @param power the inverse temperature, to which the density is raised: 1 for the posterior
   */
  int advance(Proposals proposals, double power) {
    Proposals.Move[] moves = new Proposals.Move[members.length];
    Arrays.setAll(moves, i -> proposals.from(members[i].point(), random));
    int[] inside = IntStream.range(0, moves.length).filter(i -> isInside(moves[i].to())).toArray();
    Candidate[] offers =
        target.scoreAll(
            Arrays.stream(inside).mapToObj(i -> moves[i].to()).toArray(double[][]::new));
    int taken = 0;
    for (int k = 0; k < inside.length; k++) {
      int chain = inside[k];
      Proposals.Move move = moves[chain];
      record(move, offers[k]);
      double gain = target.logDensity(offers[k]) - target.logDensity(members[chain]);
      if (FastMath.log(random.nextDouble()) < power * gain + move.logOdds()) {
        members[chain] = offers[k];
        taken++;
      }
    }
    return taken;
  }

  private void record(Proposals.Move move, Candidate offer) {
    if (move.isStep()) {
      steps++;
      failedSteps += offer.failed() ? 1 : 0;
    } else if (!offer.failed()) {
      double logWeight = target.logDensity(offer) - move.logDensity();
      double greatest = Math.max(greatestLogWeight, logWeight);
      weights =
          weights * FastMath.exp(greatestLogWeight - greatest) + FastMath.exp(logWeight - greatest);
      greatestLogWeight = greatest;
    }
  }

  private static boolean isInside(double[] point) {
    for (double unit : point) {
      if (!(unit > 0 && unit < 1)) {
        return false;
      }
    }
    return true;
  }
}
