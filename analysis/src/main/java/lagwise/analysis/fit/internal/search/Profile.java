package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Estimate;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;

/**
 * Profile-likelihood confidence intervals (Venzon and Moolgavkar 1988, Appl. Statist. 37, 87-94).
 * The interval of an input ends where the deviance, minimised over the other inputs, exceeds the
 * optimum's by that input's threshold.
 */
public final class Profile {
  private static final int MAX_TRIES = 40;
  private static final double TOLERANCE = 1e-3;

  public final Candidate best;
  public final Thresholds thresholds;
  public final Quadratic quadratic;

  private final Objective objective;
  private final double[] lows;
  private final double[] highs;
  private Candidate lowestSeen;

  public Profile(Objective objective, Candidate best, double level) {
    this.objective = objective;
    this.best = best;
    lowestSeen = best;
    quadratic = new Quadratic(objective, best.point(), -1);
    thresholds = new Thresholds(objective.likelihood(), quadratic, best.point().length, level);
    lows = new double[best.point().length];
    highs = new double[lows.length];
    for (int j = 0; j < lows.length; j++) {
      lows[j] = end(j, -1);
      highs[j] = end(j, 1);
    }
  }

  /** Returns the best point evaluated, which beats {@link #best} if that was no true optimum. */
  public Candidate lowestSeen() {
    return lowestSeen;
  }

  public List<Estimate> estimates() {
    return IntStream.range(0, lows.length).mapToObj(this::estimate).toList();
  }

  public Estimate estimate(int input) {
    Range range = objective.ranges().get(input);
    return new Estimate(
        range.name(),
        range.value(best.point()[input]),
        range.value(lows[input]),
        range.value(highs[input]));
  }

  /**
   * Finds one end of an interval, on the side -1 or 1. The square root of the rise in deviance is
   * nearly linear in the distance, so the end is bracketed from the Wald estimate and then found by
   * regula falsi, with a bisection every third try.
   */
  private double end(int input, int side) {
    double centre = best.point()[input];
    double room = side < 0 ? centre : 1 - centre;
    double[] trend = quadratic.covariances(input);
    double goal = Math.sqrt(thresholds.rise(input));
    double distance = Math.min(0.1, trend[input] > 0 ? goal * Math.sqrt(trend[input]) : 1);
    Candidate inside = best;
    double near = 0;
    double far = Double.POSITIVE_INFINITY;
    double farRise = Double.POSITIVE_INFINITY;
    for (int tries = 0; tries < MAX_TRIES && near < room; tries++) {
      distance = Math.min(distance, room);
      Candidate found = follow(inside, input, Range.clamp(centre + side * distance), trend);
      double rise = rise(found);
      if (Math.abs(rise - goal) < 2 * TOLERANCE * goal && distance < room) {
        return Range.clamp(centre + side * distance * goal / rise);
      }
      if (rise < goal) {
        Candidate before = inside;
        Arrays.setAll(trend, j -> side * (found.point()[j] - before.point()[j]));
        inside = found;
        near = distance;
      } else {
        far = distance;
        farRise = rise;
      }
      if (Double.isInfinite(far)) {
        distance *= Math.min(3, Math.max(1.02, goal / rise));
      } else if (far - near > TOLERANCE * far) {
        double share = (goal - rise(inside)) / (farRise - rise(inside));
        distance = near + (far - near) * (tries % 3 == 2 ? 0.5 : Math.max(0.1, share));
      } else {
        // The profile jumps here, unless a long step led the other inputs into another basin. So
        // check by a short step from inside.
        if (rise(follow(inside, input, Range.clamp(centre + side * far), trend)) >= goal) {
          return Range.clamp(centre + side * far);
        }
        distance = 1.2 * far;
        far = Double.POSITIVE_INFINITY;
      }
    }
    return near >= room ? (side + 1) / 2.0 : Range.clamp(centre + side * Math.min(far, room));
  }

  private double rise(Candidate candidate) {
    return Math.sqrt(Math.max(0, candidate.score() - best.score()));
  }

  /**
   * Fixes one input at a coordinate and minimises over the others. They start from their previous
   * values or from a linear extrapolation of their path, whichever is better.
   */
  private Candidate follow(Candidate from, int input, double place, double[] trend) {
    double[] plain = from.point().clone();
    double[] led = from.point().clone();
    if (trend[input] > 0) {
      double share = (place - from.point()[input]) / trend[input];
      Arrays.setAll(led, j -> Range.clamp(from.point()[j] + share * trend[j]));
    }
    plain[input] = place;
    led[input] = place;
    Candidate[] starts = objective.scoreAll(new double[][] {led, plain});
    Candidate found =
        Polish.from(
            objective, starts[0].score() <= starts[1].score() ? led : plain, input, TOLERANCE);
    lowestSeen = found.score() < lowestSeen.score() ? found : lowestSeen;
    return found;
  }
}
