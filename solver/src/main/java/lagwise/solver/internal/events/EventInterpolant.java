package lagwise.solver.internal.events;

import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** A reusable search for roots and maxima of one event function on one lane's dense output. */
public final class EventInterpolant {
  /** Twice the 1/8 of their second difference by which a parabola can exceed its samples. */
  static final double CURVATURE_FACTOR = 0.25;

  private static final int LAST = EventFunction.SAMPLES - 1;
  private static final double GOLDEN = 0.3819660112501051;
  private static final double PEAK_TOLERANCE = 1e-8;

  private final Tile tile;
  private final Rows rows;
  private final EventFunctions eventFunctions;
  private final double[] samples = new double[EventFunction.SAMPLES];
  private int index;
  private int lane;
  private double sign;
  private double spacing;

  /** Where a reversed function starts, or NaN. */
  private double reversedFrom;

  private double maxDeviation;
  private double peakValue;

  public EventInterpolant(Rows rows, EventFunctions eventFunctions) {
    tile = rows.tile;
    this.rows = rows;
    this.eventFunctions = eventFunctions;
  }

  /** Samples an event function, times a sign, from the step's start to a fraction of the step. */
  public void follow(int functionIndex, int inLane, double withSign, double extent) {
    index = functionIndex;
    lane = inLane;
    sign = withSign;
    spacing = extent / LAST;
    maxDeviation = 0;
    reversedFrom = Double.NaN;
    for (int i = 0; i <= LAST; i++) {
      samples[i] =
          extent == 1
              ? sign * tile.get(eventFunctions.all[index].samples[i], lane)
              : at(i * spacing);
      if (i > 1) {
        double secondDifference = samples[i] - 2 * samples[i - 1] + samples[i - 2];
        maxDeviation = Math.max(maxDeviation, CURVATURE_FACTOR * Math.abs(secondDifference));
      }
    }
  }

  /** Reverses the function that is followed, so that positions count back from its end. */
  public void reverse() {
    reversedFrom = position(LAST);
    for (int i = 0; i < LAST - i; i++) {
      double early = samples[i];
      samples[i] = samples[LAST - i];
      samples[LAST - i] = early;
    }
  }

  /** Returns whether the value rises throughout, and ends well above a level. */
  boolean clearlyRisesPast(double level) {
    for (int i = 1; i <= LAST; i++) {
      if (!(CURVATURE_FACTOR * (samples[i] - samples[i - 1]) > maxDeviation)) {
        return false;
      }
    }
    return samples[LAST] - level > 1e-3 * (samples[LAST] - samples[0]);
  }

  /** Returns where the straight line through the first and last samples reaches a level. */
  double estimate(double level) {
    return Math.min(1, (level - samples[0]) / (samples[LAST] - samples[0]));
  }

  public double sample(int number) {
    return samples[number];
  }

  public double position(int sample) {
    return sample * spacing;
  }

  double at(double position) {
    eventFunctions.evaluateAt(
        lane, Double.isNaN(reversedFrom) ? position : reversedFrom - position);
    return sign * eventFunctions.all[index].value(lane);
  }

  /** Returns the first position past the start at which the level is reached, or infinity. */
  public double firstReach(double level) {
    for (int i = 0; i <= LAST; i++) {
      int before = Math.max(0, i - 1);
      if (i > 0 && samples[i] >= level) {
        return root(level, position(before), samples[before], position(i), samples[i]);
      }
      if (mayPeakAbove(i, level)) {
        double peak = peakNear(i);
        if (peakValue >= level && peakValue > samples[0]) {
          return root(level, position(before), samples[before], peak, peakValue);
        }
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /** Returns whether there may be a peak beside a sample that reaches the level. */
  public boolean mayPeakAbove(int i, double level) {
    double value = samples[i];
    if (!(value + maxDeviation >= level && maxDeviation > 4 * Math.ulp(value))
        || (i > 0 && samples[i - 1] > value)
        || (i < LAST && samples[i + 1] > value)) {
      return false;
    }
    if (i > 0 && i < LAST) {
      return true;
    }
    // At an end there is no peak if the value clearly falls away from it.
    int inward = i == 0 ? 1 : -1;
    double first = samples[i + inward] - value;
    double second = samples[i + 2 * inward] - samples[i + inward] - first;
    return first - 0.5 * second + maxDeviation > 0;
  }

  /** Returns the value at the position that {@link #peakNear} last gave. */
  public double peakValue() {
    return peakValue;
  }

  /**
   * Finds the maximum between a sample's neighbours, by parabolic interpolation and golden sections
   * (Brent, Algorithms for Minimization without Derivatives, 1973, chapter 5).
   */
  public double peakNear(int i) {
    int before = Math.max(0, i - 1);
    int after = Math.min(LAST, i + 1);
    double left = position(before);
    double right = position(after);
    double x = position(i);
    double w = i == 0 ? right : left;
    double v = right;
    double atX = samples[i];
    double atW = samples[i == 0 ? after : before];
    double atV = samples[after];
    double move = right - left;
    double earlierMove = move;
    while (Math.max(x - left, right - x) > 2 * PEAK_TOLERANCE) {
      double r = (x - w) * (atX - atV);
      double q = (x - v) * (atX - atW);
      double vertex = ((x - w) * r - (x - v) * q) / (2 * (q - r));
      double wider = x - left > right - x ? left - x : right - x;
      boolean trusted =
          Math.abs(vertex) < 0.5 * Math.abs(earlierMove) && x + vertex > left && x + vertex < right;
      earlierMove = trusted ? move : wider;
      move = trusted ? vertex : GOLDEN * wider;
      double u =
          x + (Math.abs(move) < PEAK_TOLERANCE ? Math.copySign(PEAK_TOLERANCE, wider) : move);
      double atU = at(u);
      if (atU > atX) {
        left = u > x ? x : left;
        right = u > x ? right : x;
        v = w;
        atV = atW;
        w = x;
        atW = atX;
        x = u;
        atX = atU;
      } else {
        left = u < x ? u : left;
        right = u < x ? right : u;
        if (atU >= atW) {
          v = w;
          atV = atW;
          w = u;
          atW = atU;
        } else {
          v = u;
          atV = atU;
        }
      }
    }
    peakValue = atX;
    return x;
  }

  /**
   * Finds a root by the regula falsi of Anderson and Björck (BIT 13, 1973, 253-264). Returns the
   * end of the last bracket at which the level has been reached.
   */
  private double root(double level, double from, double atFrom, double to, double atTo) {
    double tolerance =
        Math.max(0x1p-52, Math.ulp(tile.get(rows.end, lane)) * tile.get(rows.inverseStep, lane));
    double left = from;
    double right = to;
    double below = atFrom - level;
    // A step may start a rounding error past the level, and move back from it before it returns.
    for (double x = to / 2; below >= 0 && x > tolerance; x /= 2) {
      left = x;
      below = at(x) - level;
    }
    if (below >= 0) {
      return Math.min(left, tolerance);
    }
    double above = atTo - level;
    int lastSide = 0;
    for (int round = 1; right - left > 2 * tolerance; round++) {
      double x = left + (right - left) * (below / (below - above));
      // Bisecting every other time bounds the work where the function is flat or discontinuous.
      x = Double.isNaN(x) || (round > 8 && round % 2 == 0) ? 0.5 * (left + right) : x;
      x = Math.max(left + tolerance, Math.min(x, right - tolerance));
      double value = at(x);
      if (value >= level) {
        right = x;
        below *= lastSide > 0 ? damping(value - level, above) : 1;
        above = value - level;
        lastSide = 1;
      } else {
        left = x;
        above *= lastSide < 0 ? damping(value - level, below) : 1;
        below = value - level;
        lastSide = -1;
      }
    }
    return right;
  }

  /** Returns Anderson and Björck's factor for the end of a bracket that was retained twice. */
  private static double damping(double latest, double previous) {
    double factor = 1 - latest / previous;
    return factor > 0 ? factor : 0.5;
  }
}
