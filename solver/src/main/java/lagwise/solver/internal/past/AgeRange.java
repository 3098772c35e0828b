package lagwise.solver.internal.past;

import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Tile;

/**
 * The ages that an integral covers, in terms of rows. An age is a time back from the present.
 *
 * @param bulkFrom with {@code bulkUntil}, the range without a distribution's far tails
 * @param isDistribution whether the kernel is a distribution's density, which has a single peak
 * @param isCut whether that distribution goes on beyond {@code until}
 */
public record AgeRange(
    Bound from,
    Bound until,
    Bound bulkFrom,
    Bound bulkUntil,
    boolean isDistribution,
    Variable isCut) {
  /** The age {@code offset}, or if it moves, {@code t + offset}. */
  public record Bound(Variable offset, boolean moves) {
    double age(Tile tile, int lane, double time) {
      return tile.get(offset, lane) + (moves ? time : 0);
    }

    double pastTime(Tile tile, int lane, double time) {
      return (moves ? 0 : time) - tile.get(offset, lane);
    }
  }

  boolean moves() {
    return from.moves || until.moves;
  }

  double youngest(Tile tile, int lane, double time) {
    double first = from.age(tile, lane, time);
    return moves() ? Math.min(first, until.age(tile, lane, time)) : first;
  }

  double oldest(Tile tile, int lane, double time) {
    double last = until.age(tile, lane, time);
    return moves() ? Math.max(last, from.age(tile, lane, time)) : last;
  }

  double earliestTime(Tile tile, int lane, double time) {
    return Math.min(from.pastTime(tile, lane, time), until.pastTime(tile, lane, time));
  }
}
