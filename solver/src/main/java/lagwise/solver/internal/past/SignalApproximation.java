package lagwise.solver.internal.past;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.internal.tile.Rows;

/**
 * Approximates a signal over the past. Each accepted step adds <em>final</em> pieces, which are
 * kept while the integral reaches them, and merged where the signal is smooth. Beyond those, an
 * attempt that overlaps itself has provisional pieces from its iterate.
 */
final class SignalApproximation extends Approximation {
  /** Pieces merge within about the accuracy of the solution that they come from. */
  private static final double MERGING_TOLERANCES = 4;

  private final OverlapIteration overlap;

  /** For each lane: the time to which the solution is final, and the end of the attempted step. */
  private final double[] solvedUntil;

  private final double[] stepEnds;

  /** Where its final pieces end, and where the provisional ones do. */
  private final double[] finalUntil;

  private final double[] coveredUntil;

  SignalApproximation(
      Rows rows, SegmentRing ring, OverlapIteration overlap, Expr signal, AgeRange range) {
    super(rows, ring, new Factor(rows, ring, signal, false, false), range);
    this.overlap = overlap;
    solvedUntil = new double[tile.lanes];
    stepEnds = new double[tile.lanes];
    finalUntil = new double[tile.lanes];
    coveredUntil = new double[tile.lanes];
  }

  double finalUntil(int lane) {
    return finalUntil[lane];
  }

  /** Drops the provisional pieces, before an attempt that ends at this time. */
  void beginStep(int lane, double end) {
    stepEnds[lane] = end;
    pieces[lane].truncate(finalUntil[lane]);
    coveredUntil[lane] = finalUntil[lane];
  }

  /** Says that a lane's solution ends at this time, and drops what was found beyond it. */
  void endAt(int lane, double time) {
    solvedUntil[lane] = time;
    finalUntil[lane] = Math.min(finalUntil[lane], time + lead(lane));
    versions[lane]++;
    beginStep(lane, time);
  }

  /** Makes the attempted step final. It must be in the ring's open slot. */
  void accept(int lane) {
    double time = tile.get(rows.time, lane);
    double end = tile.get(rows.end, lane);
    update(lane, time);
    beginStep(lane, end);
    pieces[lane].dropBefore(range.earliestTime(tile, lane, time));
    Pieces past = pieces[lane];
    if (past.end > 2 * Pieces.STRIDE) {
      past.mergeLast(MERGING_TOLERANCES * tolerance(lane));
    }
    solvedUntil[lane] = end;
    versions[lane]++;
    finish(lane, finalUntil[lane]);
  }

  /** Approximates the whole past anew if its inputs have changed. It is read from this time on. */
  void update(int lane, double time) {
    if (clearIfStale(lane)) {
      double from = range.earliestTime(tile, lane, Math.min(time, tile.get(rows.time, lane)));
      for (DelayedStates read : factor.reads) {
        from = Math.max(from, ring.oldestTime(lane) + read.offset(lane));
      }
      finish(lane, Double.isFinite(from) ? from : solvedUntil[lane]);
    }
  }

  /** Adds provisional pieces for the attempt, if a stage at this time needs them. */
  void cover(int lane, double time) {
    if (time - range.youngest(tile, lane, time) > coveredUntil[lane]) {
      double end = Math.max(time, stepEnds[lane]);
      double until = end - range.youngest(tile, lane, end);
      append(lane, coveredUntil[lane], until);
      coveredUntil[lane] = Math.max(coveredUntil[lane], until);
    }
  }

  /** The history is left coarse, since only a part of it may ever matter. */
  private void finish(int lane, double from) {
    double until = Math.max(from, solvedUntil[lane] + lead(lane));
    double start = Math.min(until, Math.max(from, tile.get(rows.from, lane)));
    append(lane, from, start);
    append(lane, start, until);
    resolve(lane, start, until);
    finalUntil[lane] = until;
    coveredUntil[lane] = until;
  }

  /** Returns how far the final pieces end after the solution, which is 0 or less. */
  private double lead(int lane) {
    double lead = 0;
    for (DelayedStates read : factor.reads) {
      lead = Math.min(lead, read.offset(lane));
    }
    return lead;
  }

  @Override
  int openSegment(int lane, double time) {
    boolean isFinal = stepEnds[lane] == solvedUntil[lane];
    return isFinal ? ring.open(lane) : overlap.guess(lane, time, true);
  }

  @Override
  void boundRest(Pieces changed, int first) {
    changed.boundEarlier(first);
  }
}
