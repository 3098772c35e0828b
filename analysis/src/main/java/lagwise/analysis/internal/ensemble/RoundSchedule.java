package lagwise.analysis.internal.ensemble;

import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;
import static lagwise.solver.BadInputException.require;

import lagwise.analysis.Design;
import lagwise.diagnostics.Setting;

/**
 * How many draws a run to a precision has after each round. They double, which keeps each
 * replicate's Sobol points a balanced net.
 *
 * @param min the fewest draws at which the run may stop, unless it has reached {@code max}
 */
public record RoundSchedule(long first, long min, long max) {
  /** Fewer members than this say too little about tails and steps. */
  private static final long MIN_MEMBERS = 1024;

  /**
   * Plans a run.
   *
   * @param design {@link Design#RANDOM} lets the last round be of any size
   * @param minPoints how many members each draw adds to the smallest group, and {@code maxPoints}
   *     to the largest
   * @param maxMembers the most that a group may have
   */
  public static RoundSchedule of(Design design, long minPoints, long maxPoints, long maxMembers) {
    require(
        design != Design.LHS,
        "{} adds members, and a Latin hypercube cannot grow; use the design sobol or random",
        Setting.PRECISION);
    long allowed = maxMembers / maxPoints;
    require(
        allowed >= REPLICATES,
        "{} compares 32 replicates{}, so it needs at least {}",
        Setting.PRECISION,
        maxPoints > 1 ? " of each row, grid point and list value" : "",
        Setting.MEMBERS.to(REPLICATES * maxPoints));
    long max =
        design == Design.RANDOM ? allowed - allowed % REPLICATES : Long.highestOneBit(allowed);
    long min = REPLICATES;
    while (min * minPoints < MIN_MEMBERS) {
      min *= 2;
    }
    return new RoundSchedule(Math.min(max, Math.max(REPLICATES, min / 2)), min, max);
  }

  /** Returns how many draws there are at the end of the round that starts with this many. */
  public long end(long start) {
    return start == 0 ? first : Math.min(2 * start, max);
  }

  /** Returns the first draw of the round that has this draw, or else of the last round. */
  public long start(long draw) {
    long start = 0;
    while (end(start) <= draw && end(start) < max) {
      start = end(start);
    }
    return start;
  }
}
