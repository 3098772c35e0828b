package lagwise.solver.internal.past;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.internal.tile.Rows;

/**
 * Approximates a kernel over the ages of its integral. That is done once for a member, unless the
 * kernel depends on the time or the states.
 */
final class KernelApproximation extends Approximation {
  private final OverlapIteration overlap;
  private final double[] masses;
  private final long[] massVersions;

  KernelApproximation(
      Rows rows, SegmentRing ring, OverlapIteration overlap, Expr kernel, AgeRange range) {
    super(rows, ring, new Factor(rows, ring, kernel, true, range.isDistribution()), range);
    this.overlap = overlap;
    masses = new double[tile.lanes];
    massVersions = new long[tile.lanes];
  }

  /** Makes a lane's pieces those of the kernel at the point, whose time this is. */
  void update(int lane, double time) {
    boolean readsPast = factor.reads.length > 0;
    if (readsPast) {
      forget(lane);
    }
    if (!clearIfStale(lane)) {
      return;
    }
    // A range that moves is widest at one end of the span.
    double first = readsPast ? time : tile.get(rows.from, lane);
    double last = readsPast ? time : tile.get(rows.until, lane);
    double from = Math.min(range.youngest(tile, lane, first), range.youngest(tile, lane, last));
    double until = Math.max(range.oldest(tile, lane, first), range.oldest(tile, lane, last));
    if (range.isDistribution()) {
      double bulkFrom = range.bulkFrom().age(tile, lane, time);
      double bulkUntil = range.bulkUntil().age(tile, lane, time);
      append(lane, from, bulkFrom);
      append(lane, bulkFrom, bulkUntil);
      from = bulkUntil;
    }
    append(lane, from, until);
  }

  /** Resolves the kernel by itself, and returns the integral of its magnitude at a time. */
  double mass(int lane, double time) {
    if (range.moves() || massVersions[lane] != versions[lane]) {
      double young = range.youngest(tile, lane, time);
      double old = range.oldest(tile, lane, time);
      resolve(lane, young, old);
      masses[lane] = pieces[lane].mass(young, old);
      massVersions[lane] = versions[lane];
    }
    return masses[lane];
  }

  @Override
  int openSegment(int lane, double time) {
    return overlap.guess(lane, time, false);
  }

  @Override
  void boundRest(Pieces changed, int first) {
    changed.boundLater();
  }
}
