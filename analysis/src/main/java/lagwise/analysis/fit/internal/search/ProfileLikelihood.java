package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.fit.Estimate;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;

/**
 * Profile-likelihood confidence intervals (Venzon and Moolgavkar 1988, Appl. Statist. 37, 87-94).
 * The interval of an input ends where the deviance, minimised over the other inputs, exceeds the
 * optimum's by that input's threshold.
 */
public final class ProfileLikelihood {
  private static final int MAX_TRIES = 80;

  /** After this many tries the profile is far from a parabola, and an open bracket doubles. */
  private static final int TRIES_FOR_PARABOLA = 8;

  private static final double TOLERANCE = 1e-3;

  public final Candidate best;
  public final ProfileThresholds thresholds;
  public final GaussNewtonModel gaussNewton;

  public final List<Estimate> estimates = new ArrayList<>();
  private final Objective objective;
  private Candidate lowestSeen;

  public ProfileLikelihood(Objective objective, Candidate best, double level) {
    this.objective = objective;
    this.best = best;
    lowestSeen = best;
    gaussNewton = new GaussNewtonModel(objective, best.point(), -1);
    thresholds =
        new ProfileThresholds(objective.likelihood(), gaussNewton, best.point().length, level);
    for (int j = 0; j < best.point().length; j++) {
      Range range = objective.ranges().get(j);
      double low = range.value(findEnd(j, -1));
      double high = range.value(findEnd(j, 1));
      estimates.add(new Estimate(range.name(), range.value(best.point()[j]), low, high));
    }
  }

  /** Returns the best point evaluated, which beats {@link #best} if that was no true optimum. */
  public Candidate lowestSeen() {
    return lowestSeen;
  }

  /**
   * Finds one end of an interval, on the side -1 or 1. The square root of the rise in deviance is
   * nearly linear in the distance, so the end is bracketed from the Wald estimate and then found by
   * regula falsi, with a bisection every third try.
   */
  private double findEnd(int input, int side) {
    double centre = best.point()[input];
    double toBound = side < 0 ? centre : 1 - centre;
    double[] direction = gaussNewton.covarianceColumn(input);
    double target = Math.sqrt(thresholds.rise(input));
    double distance =
        Math.min(0.1, direction[input] > 0 ? target * Math.sqrt(direction[input]) : 1);
    Candidate inside = best;
    double near = 0;
    double far = Double.POSITIVE_INFINITY;
    double farRise = Double.POSITIVE_INFINITY;
    for (int tries = 0; tries < MAX_TRIES && near < toBound; tries++) {
      distance = Math.min(distance, toBound);
      Candidate found = minimiseAt(inside, input, Range.clamp(centre + side * distance), direction);
      double rise = rootRise(found);
      if (Math.abs(rise - target) < 2 * TOLERANCE * target && distance < toBound) {
        return Range.clamp(centre + side * distance * target / rise);
      }
      if (rise < target) {
        Candidate before = inside;
        Arrays.setAll(direction, j -> side * (found.point()[j] - before.point()[j]));
        inside = found;
        near = distance;
      } else {
        far = distance;
        farRise = rise;
      }
      if (Double.isInfinite(far)) {
        distance *= Math.min(3, Math.max(tries < TRIES_FOR_PARABOLA ? 1.02 : 2, target / rise));
      } else if (far - near > TOLERANCE * far) {
        double fraction = (target - rootRise(inside)) / (farRise - rootRise(inside));
        distance = near + (far - near) * (tries % 3 == 2 ? 0.5 : Math.max(0.1, fraction));
      } else {
        // The profile jumps here, unless a long step led the other inputs into another basin. So
        // check by a short step from inside.
        double end = Range.clamp(centre + side * far);
        if (rootRise(minimiseAt(inside, input, end, direction)) >= target) {
          return end;
        }
        distance = 1.2 * far;
        far = Double.POSITIVE_INFINITY;
      }
    }
    return near >= toBound ? (side + 1) / 2.0 : Range.clamp(centre + side * Math.min(far, toBound));
  }

  private double rootRise(Candidate candidate) {
    return Math.sqrt(Math.max(0, candidate.deviance() - best.deviance()));
  }

  /**
   * Fixes one input at a coordinate and minimises over the others. They start from their previous
   * values or from a linear extrapolation of their path, whichever is better.
   */
  private Candidate minimiseAt(Candidate from, int input, double coordinate, double[] direction) {
    double[] unchanged = from.point().clone();
    double[] extrapolated = from.point().clone();
    if (direction[input] > 0) {
      double fraction = (coordinate - from.point()[input]) / direction[input];
      Arrays.setAll(extrapolated, j -> Range.clamp(from.point()[j] + fraction * direction[j]));
    }
    unchanged[input] = coordinate;
    extrapolated[input] = coordinate;
    Candidate[] starts = objective.evaluateAll(extrapolated, unchanged);
    double[] start = starts[0].deviance() <= starts[1].deviance() ? extrapolated : unchanged;
    Candidate found = LevenbergMarquardt.minimise(objective, start, input, TOLERANCE);
    lowestSeen = found.deviance() < lowestSeen.deviance() ? found : lowestSeen;
    return found;
  }
}
